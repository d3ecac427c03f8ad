package pgcatalog

import (
	"cmp"
	"slices"
	"strings"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/oid"
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
	"github.com/solidgo/solidgo/internal/value"
)

func classTables() []reader.Table {
	return []reader.Table{
		{Name: "pg_class", OID: classCatalog, Fill: fillClass, Columns: `oid:oid* relname:name* relnamespace:oid reltype:oid*?
			reloftype:oid relowner:oid relam:oid relfilenode:oid reltablespace:oid relpages:int reltuples:real=-1 relallvisible:int
			reltoastrelid:oid relhasindex:bool relisshared:bool relpersistence:char=p relkind:char relnatts:smallint relchecks:smallint
			relhasrules:bool relhastriggers:bool relhassubclass:bool relrowsecurity:bool relforcerowsecurity:bool relispopulated:bool=t
			relreplident:char=n relispartition:bool relrewrite:oid relfrozenxid:xid relminmxid:xid relacl:aclitem[] reloptions:text[]
			relpartbound:pg_node_tree`},
		{Name: "pg_attribute", OID: 1249, Fill: fillAttribute, Columns: `attrelid:oid* attname:name atttypid:oid attstattarget:int=-1
			attlen:smallint attnum:smallint attndims:int attcacheoff:int=-1 atttypmod:int attbyval:bool attalign:char attstorage:char
			attcompression:char attnotnull:bool atthasdef:bool atthasmissing:bool attidentity:char attgenerated:char attisdropped:bool
			attislocal:bool=t attinhcount:int attcollation:oid attacl:aclitem[] attoptions:text[] attfdwoptions:text[] attmissingval`},
		{Name: "pg_attrdef", OID: attrdefCatalog, Fill: fillAttrdef, Columns: `oid:oid* adrelid:oid* adnum:smallint adbin:pg_node_tree`},
		{Name: "pg_sequence", OID: 2224, Fill: fillSequence, Columns: `seqrelid:oid* seqtypid:oid seqstart:bigint seqincrement:bigint
			seqmax:bigint seqmin:bigint seqcache:bigint=1 seqcycle:bool`},
		{Name: "pg_rewrite", OID: rewriteCatalog, Fill: fillRewrite, Columns: `oid:oid* rulename:name=_RETURN ev_class:oid*
			ev_type:char=1 ev_enabled:char=O is_instead:bool=t ev_qual:pg_node_tree=<> ev_action:pg_node_tree`},
	}
}

func relations(r *reader.Reader) []catalog.Object {
	return reader.Objects[catalog.Object](r, catalog.Relations)
}

func fillClass(r *reader.Reader) {
	for _, t := range r.SystemTables() {
		setHeader(r.Add(), "rel", t.ClassOID, t.Name, &t.Relation.Header).
			Text("relkind", reader.Either(t.OID == 0, "v", "r")).Int("relnatts", len(t.Described.Columns))
	}
	for _, o := range relations(r) {
		h := o.Head()
		w := addClass(r, o, h.ID, h.Name).Set("relacl", accessList(r, o, 0))
		switch o := o.(type) {
		case *catalog.Table:
			rows := rowCount(r, o)
			setTableClass(w.Set("reltuples", rows), o)
			for _, index := range indexes(r, o) {
				addClass(r, o, index.ID, index.Name).Set("reltuples", rows).Text("relkind", "i").OID("relam", btreeMethod).OID("relfilenode", oid.Of(index.ID)).
					Int("relnatts", len(index.Keys)+len(index.Include)).Set("reloptions", options(index.Options))
			}
		case *catalog.View:
			w.Text("relkind", "v").OID("reltype", oid.FacetOf(h.ID, oid.RowType)).Int("relnatts", len(o.Columns)).Bool("relhasrules", true)
			list := slices.Clip(o.Options)
			if o.CheckOption != catalog.NoCheckOption {
				list = append(list, "check_option="+strings.ToLower(reader.CheckOptions[o.CheckOption]))
			}
			w.Set("reloptions", options(list))
		case *catalog.Sequence:
			w.Text("relkind", "S").OID("relfilenode", oid.Of(h.ID)).Int("relnatts", len(SequenceColumns())).Set("reltuples", value.NewFloat(1))
		}
	}
}

// options is NULL for none.
func options(list catalog.Options) value.Value {
	return reader.Either(len(list) == 0, value.Value{}, arrayOf(list, value.NewText))
}

// addClass adds the row of a relation, or of its index.
func addClass(r *reader.Reader, o catalog.Object, id catalog.ID, name string) reader.Row {
	w := setHeader(r.Add(), "rel", oid.Of(id), name, o.Head())
	if o.Head().Parent == r.Path.Temporary {
		return w.Text("relpersistence", "t")
	}
	if t, ok := o.(*catalog.Table); ok && t.Persistence != catalog.Durable {
		return w.Text("relpersistence", "u")
	}
	return w
}

func setTableClass(w reader.Row, t *catalog.Table) {
	r, columns, checks := w.Reader, 0, 0
	for i := range t.Columns {
		columns += reader.Either(t.Columns[i].Hidden, 0, 1)
	}
	if r.Rights.Owns(t) {
		checks = len(t.Checks)
	}
	w.Text("relkind", reader.Either(t.Query == nil, "r", "m")).OID("reltype", oid.FacetOf(t.ID, oid.RowType)).OID("relam", heapMethod).
		OID("relfilenode", oid.Of(t.Storage)).Bool("relhasindex", len(indexes(r, t)) > 0).Int("relnatts", columns).Int("relchecks", checks).
		Bool("relhasrules", t.Query != nil).Bool("relhastriggers", hasTriggers(r, t)).Text("relreplident", "d").Bool("relispopulated", !t.Unpopulated)
	if t.Tuning != nil {
		w.Set("reloptions", options(t.Tuning.Options)).Text("relreplident", cmp.Or(t.Tuning.ReplicaIdentity, "default")[:1])
	}
}

// rowCount is -1 where the number is not known, or not to be shown.
func rowCount(r *reader.Reader, t *catalog.Table) value.Value {
	count := int64(-1)
	if r.MayCount(t) && !t.HasPrivateRows() && r.Err == nil {
		count, r.Err = r.Host.RowCount(t)
	}
	return value.NewFloat(float64(float32(count)))
}

// hasTriggers counts foreign keys too, which are triggers in PostgreSQL: psql looks for them only where this is true.
func hasTriggers(r *reader.Reader, t *catalog.Table) bool {
	return len(t.ForeignKeys) > 0 || len(r.Schema.TriggersOn(t.ID)) > 0 || len(r.Schema.ReferencesTo(t.ID)) > 0
}

// SequenceColumns lists the columns that a sequence has when it is read as a table.
func SequenceColumns() []catalog.Column {
	return []catalog.Column{
		{Name: "last_value", Type: value.TypeOf(value.BigInt), NotNull: true},
		{Name: "log_cnt", Type: value.TypeOf(value.BigInt), NotNull: true},
		{Name: "is_called", Type: value.TypeOf(value.Bool), NotNull: true},
	}
}

func fillSequence(r *reader.Reader) {
	for _, s := range reader.Objects[*catalog.Sequence](r, catalog.Relations) {
		r.Add().OID("seqrelid", oid.Of(s.ID)).OID("seqtypid", oid.OfType(value.TypeOf(s.Integer))).Int64("seqstart", s.Start).
			Int64("seqincrement", s.Increment).Int64("seqmax", s.Max).Int64("seqmin", s.Min).Bool("seqcycle", s.Cycle)
	}
}

func fillRewrite(r *reader.Reader) {
	for _, o := range relations(r) {
		if id := o.Head().ID; catalog.QueryOf(o) != nil {
			r.Add().OID("oid", oid.FacetOf(id, oid.Rule)).OID("ev_class", oid.Of(id)).Text("ev_action", nodeTree(queryNode, oid.Of(id)))
		}
	}
}
