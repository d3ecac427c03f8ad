package systable

import (
	"slices"
	"strings"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
)

// constraint is a key, a foreign key or a check of a table: one of the last three fields is set.
type constraint struct {
	name, kind, comment string
	timing              catalog.Timing
	columns             []catalog.ColumnID

	index   *catalog.Index
	foreign *catalog.ForeignKey
	check   *catalog.Check
}

func keyColumns(index *catalog.Index) []catalog.ColumnID {
	ids := make([]catalog.ColumnID, len(index.Keys))
	for i, key := range index.Keys {
		ids[i] = key.Column
	}
	return ids
}

// indexes lists the indexes of t whose columns are all in sight.
func (r *Reader) indexes(t *catalog.Table) []*catalog.Index {
	return slices.DeleteFunc(slices.Clone(t.Indexes), func(index *catalog.Index) bool {
		return !r.seesColumns(t, append(keyColumns(index), index.Include...)) || index.Predicate != 0 && !r.rights.SeesColumn(t, index.Predicate)
	})
}

// constraints lists the constraints of t whose columns are all in sight.
func (r *Reader) constraints(t *catalog.Table) (all []constraint) {
	for _, index := range t.Indexes {
		if index.Origin == catalog.PrimaryKey || index.Origin == catalog.UniqueConstraint {
			kind := either(index.Origin == catalog.PrimaryKey, "PRIMARY KEY", "UNIQUE")
			all = append(all, constraint{name: index.Name, kind: kind, comment: index.Comment, timing: index.Timing, columns: keyColumns(index), index: index})
		}
	}
	for _, key := range t.ForeignKeys {
		all = append(all, constraint{name: key.Name, kind: "FOREIGN KEY", comment: key.Comment, timing: key.Timing, columns: key.Columns, foreign: key})
	}
	for _, check := range t.Checks {
		c := constraint{name: check.Name, kind: "CHECK", comment: check.Comment, timing: check.Timing, check: check}
		for _, used := range check.Condition.Dependencies() {
			if used.Object == t.ID && used.Column != 0 && !slices.Contains(c.columns, used.Column) {
				c.columns = append(c.columns, used.Column)
			}
		}
		all = append(all, c)
	}
	return slices.DeleteFunc(all, func(c constraint) bool { return !r.seesColumns(t, c.columns) })
}

// parentKey returns the table and the unique index that a foreign key refers to, or nils if they are out of sight.
func (r *Reader) parentKey(key *catalog.ForeignKey) (*catalog.Table, *catalog.Index) {
	parent := r.Schema.Table(key.Parent)
	if !r.seesColumns(parent, key.ParentColumns) {
		return nil, nil
	}
	return parent, parent.IndexOn(key.ParentColumns, true)
}

var actionNames = [...]string{
	catalog.NoAction: "NO ACTION", catalog.Restrict: "RESTRICT", catalog.Cascade: "CASCADE",
	catalog.SetNull: "SET NULL", catalog.SetDefault: "SET DEFAULT",
}

func columnList(t *catalog.Table, ids []catalog.ColumnID) string {
	names := make([]string, len(ids))
	for i, id := range ids {
		names[i] = ast.QuoteIdent(t.Column(id).Name)
	}
	return "(" + strings.Join(names, ", ") + ")"
}

func (r *Reader) indexPredicate(t *catalog.Table, index *catalog.Index) string {
	if index.Predicate == 0 {
		return ""
	}
	return r.sql(t.Column(index.Predicate).Generated)
}

// indexDefinition spells the CREATE INDEX statement of an index as PostgreSQL does.
func (r *Reader) indexDefinition(t *catalog.Table, index *catalog.Index) string {
	keys := make([]string, len(index.Keys))
	for i, key := range index.Keys {
		if c := t.Column(key.Column); c.Hidden {
			keys[i] = "(" + r.sql(c.Generated) + ")"
		} else {
			keys[i] = ast.QuoteIdent(c.Name)
		}
		if key.Descending {
			keys[i] += " DESC"
		}
		if key.NullsFirst != key.Descending {
			keys[i] += either(key.NullsFirst, " NULLS FIRST", " NULLS LAST")
		}
	}
	text := either(index.Unique, "CREATE UNIQUE INDEX ", "CREATE INDEX ") + ast.QuoteIdent(index.Name) + " ON " +
		ast.QuoteIdent(r.schemaName(t.Parent)) + "." + ast.QuoteIdent(t.Name) + " USING btree (" + strings.Join(keys, ", ") + ")"
	if len(index.Include) > 0 {
		text += " INCLUDE " + columnList(t, index.Include)
	}
	if index.NullsNotDistinct {
		text += " NULLS NOT DISTINCT"
	}
	if index.Predicate != 0 {
		text += " WHERE (" + r.indexPredicate(t, index) + ")"
	}
	return text
}
