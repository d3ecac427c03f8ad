package reader

import (
	"slices"
	"strings"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/oid"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/value"
)

// narrowing is what the conditions of a statement say about the objects that its rows come from.
type narrowing struct {
	wanted     []value.Value
	schemaName string // folded, or empty for any
	name       string // of the object or of its index, or empty for any
	// among, if not nil, lists the only objects that matter.
	among []catalog.Object
	oid   oid.OID
}

func (r *Reader) narrow(wanted []value.Value) {
	r.narrowing = narrowing{wanted: wanted}
	if wanted == nil {
		return
	}
	for _, column := range []string{"table_schema", "schemaname"} {
		if v := r.Wanted(column); !v.IsNull() {
			r.schemaName = ast.Fold(v.Text())
		}
	}
	for _, key := range r.table.Keys {
		switch v := wanted[key]; {
		case v.Kind() == value.Text:
			r.name = v.Text()
		case v.Int() != 0 || !v.IsNull() && !slices.Contains(r.table.optionalKeys, key):
			r.oid, r.among = oid.OID(v.Int()), []catalog.Object{}
			if o := r.Holder(r.oid); o != nil {
				r.among = append(r.among, o)
			}
		}
	}
}

// Wanted returns the value that the statement requires in a column, or NULL.
func (r *Reader) Wanted(column string) value.Value {
	if i, has := r.table.positions[column]; has && r.wanted != nil {
		return r.wanted[i]
	}
	return value.Value{}
}

// IncludeDependents serves a key that holds the OID of what a row's object uses, and not of that object.
func (r *Reader) IncludeDependents(key string) {
	if len(r.among) == 1 && r.Wanted(key).Int() != 0 {
		r.among = slices.AppendSeq(r.among, r.Schema.Dependents(r.among[0].Head().ID))
		if s, ok := r.among[0].(*catalog.Sequence); ok && s.OwnedBy.Object != catalog.NoID {
			r.among = append(r.among, r.Schema.Get(s.OwnedBy.Object))
		}
		slices.SortFunc(r.among, func(a, b catalog.Object) int { return int(a.Head().ID) - int(b.Head().ID) })
		r.among = slices.Compact(r.among)
	}
	if len(r.among) == 1 && r.among[0].Namespace() == catalog.Schemas {
		r.among = nil
	}
}

// MayWant reports whether the statement may want the rows of something built in.
func (r *Reader) MayWant(o oid.OID, name string) bool {
	return (r.among == nil || o == r.oid) && (r.name == "" || strings.EqualFold(r.name, name))
}

// Holder returns the object that has the OID, or whose facet, index, part or trigger has. It may be out of sight.
func (r *Reader) Holder(o oid.OID) catalog.Object {
	id, _ := o.Split()
	found := r.Schema.Get(id)
	if found == nil && o >= oid.FirstUser {
		return r.Schema.Get(r.Host.Directory().Holder(o))
	}
	if trigger, ok := found.(*catalog.Trigger); ok {
		return r.Schema.Get(trigger.Parent)
	}
	return found
}

// named lists the objects of a schema that a row with the wanted name may come from.
func (r *Reader) named(schema catalog.ID, space catalog.Namespace) []catalog.Object {
	all := []catalog.Object{r.Schema.Find(schema, space, r.name)}
	if element, ok := strings.CutPrefix(r.name, "_"); ok { // the name of a type of arrays
		all = append(all, r.Schema.Find(schema, space, element))
	}
	if space == catalog.Relations {
		if table := r.Schema.Find(schema, catalog.Indexes, r.name); !slices.Contains(all, table) {
			all = append(all, table)
		}
	}
	return all
}
