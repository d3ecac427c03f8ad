package solidgo

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/ddltext"
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
	"github.com/solidgo/solidgo/internal/value"
)

// fillObjects lists whatever has a name of its own: the catalogs, the user's roles, and what the current catalog holds.
func fillObjects(r *reader.Reader) {
	searched := slices.Collect(r.Schema.Searched(r.Path, nil))
	add := func(parent catalog.ID, name, kind, comment string) reader.Row {
		return r.Add().Text("object_schema", r.Schema.NameOf(parent)).Text("object_name", name).Text("kind", kind).
			Text("comment", comment).Bool("is_searched", slices.Contains(searched, parent))
	}
	for o := range r.Schema.All() {
		if !isListed(r, o) {
			continue
		}
		h := o.Head()
		w := add(h.Parent, h.Name, o.Kind(), h.Comment).Role("owner", h.Owner)
		if columns := ddltext.Columns(o); columns != nil {
			var names []value.Value
			for _, c := range columns {
				if r.Rights.SeesColumn(o, c.ID) {
					names = append(names, value.NewText(c.Name))
				}
			}
			w.Set("column_names", value.NewArray(names))
		}
		if t, isTable := o.(*catalog.Table); isTable {
			for _, index := range t.Indexes {
				if !ddltext.IsInternal(t, index) {
					add(h.Parent, index.Name, "index", index.Comment).Text("indexed_table", t.Name)
				}
			}
		}
	}
}

func isListed(r *reader.Reader, o catalog.Object) bool {
	switch o := o.(type) {
	case *catalog.Catalog:
		return true
	case *catalog.Role:
		return r.Rights.Has(o.ID)
	case *catalog.Schema:
		return o.Parent == r.Path.Catalog
	}
	return r.InCatalog(o) && r.Sees(o)
}
