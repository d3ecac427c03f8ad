package ddl

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/store/table"
	"github.com/solidgo/solidgo/internal/value"
)

const maxIndexKeys = 64

func (s *Statement) createIndex(node *ast.CreateIndex) error {
	t, err := s.FindTable(node.Table)
	if err == nil {
		err = s.RequireOwner(t)
	}
	if err != nil {
		return err
	}
	if node.IfNotExists {
		holder, taken := s.Schema().Named(t.Parent, catalog.Indexes, node.Name).(*catalog.Table)
		if taken && holder.IndexOf(node.Name).Origin != catalog.ForeignKeySupport {
			s.Control.Notices.SkipExisting(sqlerr.DuplicateTable, "relation", node.Name.Name)
			return nil
		}
	}
	if err := s.lockToChange(t, noWriters); err != nil {
		return err
	}
	// An index at most adds columns, so the draft can share those that there are.
	d := &draft{Statement: s, t: new(*s.Schema().Table(t.ID))}
	d.t.Columns, d.t.Indexes = slices.Clip(d.t.Columns), append(make([]*catalog.Index, 0, len(d.t.Indexes)+1), d.t.Indexes...)
	if err := d.defineIndex(node); err != nil {
		return err
	}
	return d.save()
}

func (d *draft) defineIndex(node *ast.CreateIndex) (err error) {
	if !node.Name.IsZero() {
		if err := d.claimIndexName(node.Name); err != nil {
			return err
		}
	}
	index := &catalog.Index{Name: node.Name.Name, Keys: make([]catalog.IndexKey, len(node.Keys)), Unique: node.Unique, Dialect: d.Scope.Dialect, NullsNotDistinct: node.NullsNotDistinct}
	if index.Options, err = changedOptions(nil, node.Options, false, indexOptions); err != nil {
		return err
	}
	firstHidden := len(d.t.Columns)
	for i, key := range node.Keys {
		if index.Keys[i], err = d.defineKey(key); err != nil {
			return err
		}
	}
	if node.Include != nil {
		if index.Include, err = findColumns(d.t, node.Include); err != nil {
			return err
		}
	}
	if node.Where != nil {
		if index.Predicate, err = d.defineHidden("predicate", node.Where, value.TypeOf(value.Bool)); err != nil {
			return err
		}
	}
	if index.Name == "" {
		var parts []string
		for _, id := range append(keyColumns(index), index.Include...) {
			parts = append(parts, d.t.Column(id).Name)
		}
		index.Name = d.indexName(parts, "idx")
	}
	if len(d.t.Columns) > firstHidden {
		if err := d.rewrite(func() error { return d.fillHidden(firstHidden) }); err != nil {
			return err
		}
	}
	if d.adoptForeignKeyIndex(index) {
		return nil
	}
	return d.addIndex(index)
}

func (d *draft) defineKey(key ast.IndexKey) (defined catalog.IndexKey, err error) {
	defined.Descending = key.Desc
	defined.NullsFirst = key.Nulls == ast.NullsFirst || key.Desc && key.Nulls != ast.NullsLast
	var c *catalog.Column
	if key.Expr != nil {
		defined.Column, err = d.defineHidden(expressionName(key.Expr.Expr), key.Expr, value.Type{})
	} else if c, err = FindColumn(d.t, key.Column); err == nil {
		defined.Column = c.ID
	}
	if err != nil {
		return defined, err
	}
	return defined, d.checkCollation(key.Collation, d.t.Column(defined.Column).Type)
}

func (d *draft) defineHidden(name string, e *ast.StoredExpr, want value.Type) (catalog.ColumnID, error) {
	source, t, err := binder.DefineGenerated(d.Env(), d.t, e, want)
	if err != nil {
		return 0, err
	}
	return d.newHiddenColumn(name, &source, t)
}

// fillHidden computes the hidden columns from a position on. Updating the rows in place would
// not do: the index must also serve the older versions that running transactions read.
func (d *draft) fillHidden(from int) error {
	for _, c := range d.t.Columns[from:] {
		if err := d.fillFrom(c.ID, c.Generated, c.Type); err != nil {
			return err
		}
	}
	return nil
}

// addIndex numbers an index and builds it.
func (d *draft) addIndex(index *catalog.Index) (err error) {
	if err := d.checkRoom(len(d.t.Indexes), "indexes"); err != nil {
		return err
	}
	if len(index.Keys) > maxIndexKeys {
		return sqlerr.New(sqlerr.TooManyColumns, "an index can have at most %d keys", maxIndexKeys)
	}
	for _, key := range index.Keys {
		if t := d.t.Column(key.Column).Type; !t.Comparable() {
			return sqlerr.Hinted(sqlerr.New(sqlerr.UndefinedObject, "values of type %s have no order, so they cannot be indexed", t.Name()), "use jsonb")
		}
	}
	if index.ID, err = d.Editor.NewID(); err != nil {
		return err
	}
	d.t.Indexes = append(d.t.Indexes, index)
	return d.buildIndex(d.t, index)
}

// dropIndex removes an index and its hidden columns. The caller has dealt with foreign keys that refer to it.
func (d *draft) dropIndex(index *catalog.Index) error {
	if err := d.stopRelatedWriters(d.t); err != nil {
		return err
	}
	d.t.Indexes = without(d.t.Indexes, index)
	d.t.Columns = slices.DeleteFunc(d.t.Columns, func(c catalog.Column) bool { return c.Hidden && c.Generated != nil && indexUses(index, c.ID) })
	return d.Control.Tx.DropIndex(d.Context, d.Store.Index(table.IndexID(index.ID)))
}

func indexUses(index *catalog.Index, column catalog.ColumnID) bool {
	return index.Predicate == column || slices.Contains(index.Include, column) ||
		slices.ContainsFunc(index.Keys, func(key catalog.IndexKey) bool { return key.Column == column })
}
