package pgcatalog

import (
	"cmp"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/oid"
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
	"github.com/solidgo/solidgo/internal/value"
)

func relationViews() []reader.Table {
	return []reader.Table{
		{Name: "pg_tables", Fill: fillTables, Columns: `schemaname:name tablename:name tableowner:name tablespace:name hasindexes:bool
			hasrules:bool=f hastriggers:bool rowsecurity:bool=f`},
		{Name: "pg_indexes", Fill: fillIndexes, Columns: `schemaname:name tablename:name indexname:name* tablespace:name indexdef`},
		{Name: "pg_views", Fill: fillViews, Columns: `schemaname:name viewname:name* viewowner:name definition`},
		{Name: "pg_matviews", Fill: fillMatviews, Columns: `schemaname:name matviewname:name* matviewowner:name tablespace:name
			hasindexes:bool ispopulated:bool definition`},
		{Name: "pg_sequences", Fill: fillSequences, Columns: `schemaname:name sequencename:name* sequenceowner:name data_type
			start_value:bigint min_value:bigint max_value:bigint increment_by:bigint cycle:bool cache_size:bigint=1 last_value:bigint`},
	}
}

// setOwned sets schemaname, and the columns that are kind followed by name and by owner.
func setOwned(w reader.Row, kind string, h *catalog.Header) reader.Row {
	return w.Text("schemaname", w.Reader.SchemaName(h.Parent)).Text(kind+"name", h.Name).Role(kind+"owner", h.Owner)
}

func fillTables(r *reader.Reader) {
	for _, t := range r.Tables() {
		if t.Query == nil {
			setOwned(r.Add(), "table", &t.Header).Bool("hasindexes", reader.Either(r.AsPostgres(), len(indexes(r, t)), len(t.Indexes)) > 0).
				Bool("hastriggers", len(r.Schema.TriggersOn(t.ID)) > 0 || r.AsPostgres() && hasTriggers(r, t))
		}
	}
}

func fillIndexes(r *reader.Reader) {
	speller := r.InDialect()
	for _, t := range r.Tables() {
		for _, index := range indexes(r, t) {
			r.Add().Text("schemaname", r.SchemaName(t.Parent)).Text("tablename", t.Name).Text("indexname", index.Name).Text("indexdef", speller.Index(t, index))
		}
	}
}

func fillViews(r *reader.Reader) {
	for _, v := range reader.Objects[*catalog.View](r, catalog.Relations) {
		setOwned(r.Add(), "view", &v.Header).Text("definition", r.QueryText(v))
	}
}

func fillMatviews(r *reader.Reader) {
	for _, t := range r.Tables() {
		if t.Query != nil {
			setOwned(r.Add(), "matview", &t.Header).Bool("hasindexes", reader.Either(r.AsPostgres(), len(indexes(r, t)), len(t.Indexes)) > 0).
				Bool("ispopulated", !t.Unpopulated).Text("definition", r.QueryText(t))
		}
	}
}

func fillSequences(r *reader.Reader) {
	for _, s := range reader.Objects[*catalog.Sequence](r, catalog.Relations) {
		w := setOwned(r.Add(), "sequence", &s.Header).Text("data_type", s.Integer.String()).Int64("start_value", s.Start).
			Int64("min_value", s.Min).Int64("max_value", s.Max).Int64("increment_by", s.Increment).Bool("cycle", s.Cycle)
		last, err := LastValue(r, oid.Of(s.ID))
		w.Set("last_value", last)
		r.Err = cmp.Or(r.Err, err)
	}
}

// LastValue returns the number last drawn from a sequence. It is NULL if there is none, or the reader may not know it.
func LastValue(r *reader.Reader, o oid.OID) (value.Value, error) {
	s, ok := o.Object(r.Schema).(*catalog.Sequence)
	if !ok || !r.InCatalog(s) || !r.Rights.Allows(s, catalog.Select, 0) && !r.Rights.Allows(s, catalog.Usage, 0) {
		return value.Value{}, nil
	}
	n, used, err := r.Host.SequenceState(s)
	return reader.Either(used, value.NewInt(n), value.Value{}), err
}
