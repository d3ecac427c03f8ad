package reader

import (
	"iter"
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/render"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/value"
)

// TableType names the kind of a relation as the standard does.
func TableType(o catalog.Object) string {
	t, isTable := o.(*catalog.Table)
	switch {
	case !isTable:
		return "VIEW"
	case t.Query != nil:
		return "MATERIALIZED VIEW"
	case t.Persistence == catalog.Temporary:
		return "LOCAL TEMPORARY"
	case t.Persistence == catalog.GlobalTemporary:
		return "GLOBAL TEMPORARY"
	}
	return "BASE TABLE"
}

// IsDomain reports whether t is a domain, and not an array of one.
func IsDomain(t value.Type) bool {
	return t.Kind != value.Array && t.User != nil && t.User.Class == value.DomainClass
}

// IsNullable reports whether both the column and its domain allow NULL.
func (r *Reader) IsNullable(c *catalog.Column) bool {
	return !c.NotNull && !(IsDomain(c.Type) && r.Schema.Get(catalog.ID(c.Type.User.ID)).(*catalog.Type).NotNull)
}

// CheckOptions spells the check options of views.
var CheckOptions = [...]string{catalog.NoCheckOption: "NONE", catalog.LocalCheckOption: "LOCAL", catalog.CascadedCheckOption: "CASCADED"}

// IsIdentity reports whether a sequence is the inner part of an identity column that is not SERIAL.
func (r *Reader) IsIdentity(s *catalog.Sequence) bool {
	t := r.Schema.Table(s.OwnedBy.Object)
	return t != nil && t.Column(s.OwnedBy.Column).Identity == s.ID && !t.Column(s.OwnedBy.Column).Serial
}

// IsSystem reports whether o is the Relation of a system table.
func IsSystem(o catalog.Object) bool {
	return firstTableID <= o.Head().ID && o.Head().ID < catalog.FirstUserObjectID
}

// IsMaterialized reports whether o is a materialized view.
func IsMaterialized(o catalog.Object) bool {
	t, ok := o.(*catalog.Table)
	return ok && t.Query != nil
}

// Columns yields the columns of a relation that the reader has a privilege on, each with its place from 1.
func (r *Reader) Columns(o catalog.Object) iter.Seq2[int, *catalog.Column] {
	return func(yield func(int, *catalog.Column) bool) {
		all, place := catalog.ColumnsOf(o), 0
		for i := range all {
			if c := &all[i]; !c.Hidden {
				if place++; r.Rights.SeesColumn(o, c.ID) && !yield(place, c) {
					return
				}
			}
		}
	}
}

// PlaceOf counts a column of a relation from 1, as Columns does. A hidden column has the place 0.
func PlaceOf(o catalog.Object, id catalog.ColumnID) (place int) {
	columns := catalog.ColumnsOf(o)
	for i := range columns {
		if c := &columns[i]; !c.Hidden {
			if place++; c.ID == id {
				return place
			}
		}
	}
	return 0
}

// SeesColumns reports whether the reader has a privilege on each of the columns. Only one on the whole table covers a hidden column.
func (r *Reader) SeesColumns(t *catalog.Table, ids []catalog.ColumnID) bool {
	return !slices.ContainsFunc(ids, func(id catalog.ColumnID) bool { return !r.Rights.SeesColumn(t, id) })
}

// IsUpdatable reports whether rows can be written to or through a relation.
func (r *Reader) IsUpdatable(o catalog.Object) bool {
	v, isView := o.(*catalog.View)
	if !isView || IsSystem(o) {
		return !isView && !IsMaterialized(o)
	}
	_, updatable := r.Host.WritableColumns(v)
	return updatable
}

// Writability returns a test of whether a column of a relation takes a value. One that a view computes does not.
func (r *Reader) Writability(o catalog.Object) func(catalog.ColumnID) bool {
	if v, isView := o.(*catalog.View); isView && !IsSystem(o) {
		writable, _ := r.Host.WritableColumns(v)
		return func(id catalog.ColumnID) bool { return slices.Contains(writable, id) }
	}
	return func(catalog.ColumnID) bool { return r.IsUpdatable(o) }
}

// MayCount reports whether the reader could count the rows of t itself. For a materialized
// view that depends on its owner's rights too, so only administrators may.
func (r *Reader) MayCount(t *catalog.Table) bool {
	return r.Rights.Allows(t, catalog.Select, catalog.AnyColumn) && (t.Query == nil || r.Rights.IsAdmin())
}

// QueryText returns the query of a view or a materialized view for its owner, spelled as the dialect has it.
func (r *Reader) QueryText(o catalog.Object) string {
	if !r.Rights.Owns(o) {
		return ""
	}
	return r.Expression(Stored{Source: catalog.QueryOf(o), Holder: o})
}

// SerialDefault spells the default of a serial column.
func (r *Reader) SerialDefault(c *catalog.Column) string {
	return "nextval(" + ast.QuoteString(render.PostgresName(r.Schema, r.Path, r.Schema.Get(c.Identity))) + "::regclass)"
}
