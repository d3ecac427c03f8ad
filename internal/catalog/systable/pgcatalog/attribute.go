package pgcatalog

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/oid"
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
	"github.com/solidgo/solidgo/internal/value"
)

func fillAttribute(r *reader.Reader) {
	for _, t := range r.SystemTables() {
		for place, c := range r.Columns(&t.Relation) {
			addAttribute(r, t.ClassOID, place, c.Name, c.Type)
		}
	}
	for _, o := range relations(r) {
		of := oid.Of(o.Head().ID)
		for place, c := range r.Columns(o) {
			w := addAttribute(r, of, place, c.Name, c.Type).Bool("attnotnull", c.NotNull).Bool("atthasdef", hasDefault(c)).
				Set("attacl", accessList(r, o, c.ID))
			if setTuning(w, c.Tuning); c.Generated != nil {
				w.Text("attgenerated", "s")
			} else if c.Identity != catalog.NoID && !c.Serial {
				w.Text("attidentity", reader.Either(c.IdentityAlways, "a", "d"))
			}
		}
		switch o := o.(type) {
		case *catalog.Table:
			addIndexAttributes(r, o)
		case *catalog.Sequence:
			for i, c := range SequenceColumns() {
				addAttribute(r, of, i+1, c.Name, c.Type).Bool("attnotnull", true)
			}
		}
	}
}

func addAttribute(r *reader.Reader, relation oid.OID, place int, name string, t value.Type) reader.Row {
	layout := layoutOf(t)
	return r.Add().OID("attrelid", relation).Text("attname", name).OID("atttypid", oid.OfType(t)).Int("attnum", place).
		Int("attlen", int(layout.Length)).Flag("attndims", t.Kind == value.Array && !t.IsVector()).Int("atttypmod", int(oid.Modifier(t))).
		Bool("attbyval", isByValue(layout)).Text("attalign", string(layout.Alignment)).Text("attstorage", string(layout.Storage)).
		OID("attcollation", collationOf(t))
}

var storageLetters = map[string]string{"plain": "p", "external": "e", "extended": "x", "main": "m"}

func setTuning(w reader.Row, t *catalog.ColumnTuning) {
	if t == nil {
		return
	}
	if w.Set("attoptions", options(t.Options)); t.Statistics != nil {
		w.Int("attstattarget", *t.Statistics)
	}
	if t.Storage != "" {
		w.Text("attstorage", storageLetters[t.Storage])
	}
	if t.Compression != "" {
		w.Text("attcompression", t.Compression[:1])
	}
}

func hasDefault(c *catalog.Column) bool {
	return reader.KeepsDefault(c) || c.Generated != nil || c.Serial
}

func defaultOID(r *reader.Reader, t *catalog.Table, c *catalog.Column) oid.OID {
	return r.Host.Directory().OfPart(oid.Part{Owner: t.ID, Kind: oid.Default, Number: int64(c.ID)})
}

func fillAttrdef(r *reader.Reader) {
	for _, t := range r.Tables() {
		for place, c := range r.Columns(t) {
			if hasDefault(c) {
				o := defaultOID(r, t, c)
				r.Add().OID("oid", o).OID("adrelid", oid.Of(t.ID)).Int("adnum", place).Text("adbin", nodeTree(defaultNode, o))
			}
		}
	}
}
