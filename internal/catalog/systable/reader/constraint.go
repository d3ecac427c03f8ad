package reader

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/dialect"
)

// Constraint is a key, a foreign key or a check of a table: one of the last three fields is set.
type Constraint struct {
	Name, Kind, Comment string
	Timing              catalog.Timing
	Columns             []catalog.ColumnID

	Index   *catalog.Index
	Foreign *catalog.ForeignKey
	Check   *catalog.Check
}

// KeyColumns lists the columns of an index, without those that it only includes.
func KeyColumns(index *catalog.Index) []catalog.ColumnID {
	ids := make([]catalog.ColumnID, len(index.Keys))
	for i, key := range index.Keys {
		ids[i] = key.Column
	}
	return ids
}

// Indexes lists the indexes of t that the dialect shows, and whose columns are all in sight.
func (r *Reader) Indexes(t *catalog.Table) []*catalog.Index {
	return slices.DeleteFunc(slices.Clone(t.Indexes), func(index *catalog.Index) bool {
		return index.Origin == catalog.ForeignKeySupport && r.Dialect.Has(dialect.HiddenForeignKeyIndex) ||
			!r.SeesColumns(t, append(KeyColumns(index), index.Include...)) || index.Predicate != 0 && !r.Rights.SeesColumn(t, index.Predicate)
	})
}

// Constraints lists the constraints of t whose columns are all in sight.
func (r *Reader) Constraints(t *catalog.Table) (all []Constraint) {
	for _, index := range t.Indexes {
		if index.Origin == catalog.PrimaryKey || index.Origin == catalog.UniqueConstraint {
			kind := Either(index.Origin == catalog.PrimaryKey, "PRIMARY KEY", "UNIQUE")
			all = append(all, Constraint{Name: index.Name, Kind: kind, Comment: index.Comment, Timing: index.Timing, Columns: KeyColumns(index), Index: index})
		}
	}
	for _, key := range t.ForeignKeys {
		all = append(all, Constraint{Name: key.Name, Kind: "FOREIGN KEY", Comment: key.Comment, Timing: key.Timing, Columns: key.Columns, Foreign: key})
	}
	for _, check := range t.Checks {
		c := Constraint{Name: check.Name, Kind: "CHECK", Comment: check.Comment, Timing: check.Timing, Check: check}
		for _, used := range check.Condition.Dependencies() {
			if used.Object == t.ID && used.Column != 0 && !slices.Contains(c.Columns, used.Column) {
				c.Columns = append(c.Columns, used.Column)
			}
		}
		all = append(all, c)
	}
	return slices.DeleteFunc(all, func(c Constraint) bool { return !r.SeesColumns(t, c.Columns) })
}

// ParentKey returns the table and the unique index that a foreign key refers to, or nils if they are out of sight.
func (r *Reader) ParentKey(key *catalog.ForeignKey) (*catalog.Table, *catalog.Index) {
	parent := r.Schema.Table(key.Parent)
	if !r.SeesColumns(parent, key.ParentColumns) {
		return nil, nil
	}
	return parent, parent.IndexOn(key.ParentColumns, true)
}

// ActionNames spells the referential actions.
var ActionNames = [...]string{
	catalog.NoAction: "NO ACTION", catalog.Restrict: "RESTRICT", catalog.Cascade: "CASCADE",
	catalog.SetNull: "SET NULL", catalog.SetDefault: "SET DEFAULT",
}
