package ddl

import (
	"cmp"
	"slices"
	"strings"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// This file keeps in the catalog what only tunes PostgreSQL's storage or planner.

// SetTableOptions gives a new table or materialized view its storage parameters.
func SetTableOptions(t *catalog.Table, options []ast.Option) error {
	if options == nil {
		return nil
	}
	return setOptions(t, &ast.SetOptions{Options: options})
}

// tune carries out an action on a table, a view or a materialized view, which is locked.
func (s *Statement) tune(o catalog.Object, action ast.AlterAction) (err error) {
	changed := o.Copy()
	v, isView := changed.(*catalog.View)
	if set, ok := action.(*ast.SetOptions); ok && isView && set.Column.IsZero() {
		if i := slices.IndexFunc(set.Options, func(o ast.Option) bool { return o.Name == "check_option" }); i >= 0 {
			return sqlerr.Hinted(sqlerr.Unsupported("changing the check_option of a view"), "use CREATE OR REPLACE VIEW")
		}
		v.Options, err = changedOptions(v.Options, set.Options, set.Reset, viewOptions)
	} else if t, ok := changed.(*catalog.Table); ok {
		err = tuneTable(t, action)
	} else {
		err = doesNotApply(action, describe(o))
	}
	if err != nil {
		return err
	}
	return s.Put(changed)
}

func tuneTable(t *catalog.Table, action ast.AlterAction) error {
	switch action := action.(type) {
	case *ast.SetOptions:
		return setOptions(t, action)
	case *ast.TuneColumn:
		c, err := FindColumn(t, action.Column)
		if err == nil {
			tuneColumn(c, action)
		}
		return err
	case *ast.ClusterOn:
		return markIndex(t, action.Index, func(index *catalog.Index, marked bool) { index.Clustered = marked })
	}
	identity := action.(*ast.SetReplicaIdentity)
	if index := t.IndexOf(identity.Index); index != nil && (!index.Unique || index.Predicate != 0) {
		return sqlerr.At(identity.Index.Offset(), sqlerr.WrongObjectType, "index %q does not identify every row", index.Name)
	}
	t.Tuning = copyOrNew(t.Tuning)
	t.Tuning.ReplicaIdentity = unlessDefault(identity.Kind)
	return markIndex(t, identity.Index, func(index *catalog.Index, marked bool) { index.ReplicaIdentity = marked })
}

func copyOrNew[T any](tuning *T) *T {
	if tuning == nil {
		return new(T)
	}
	return new(*tuning)
}

func unlessDefault(word string) string { return strings.TrimPrefix(word, "default") }

func setOptions(t *catalog.Table, action *ast.SetOptions) (err error) {
	if action.Column.IsZero() {
		t.Tuning = copyOrNew(t.Tuning)
		t.Tuning.Options, err = changedOptions(t.Tuning.Options, action.Options, action.Reset, tableOptions)
		return err
	}
	c, err := FindColumn(t, action.Column)
	if err == nil {
		c.Tuning = copyOrNew(c.Tuning)
		c.Tuning.Options, err = changedOptions(c.Tuning.Options, action.Options, action.Reset, columnOptions)
	}
	return err
}

func tuneColumn(c *catalog.Column, action *ast.TuneColumn) {
	c.Tuning = copyOrNew(c.Tuning)
	if n := action.Statistics; n != nil {
		if c.Tuning.Statistics = n; *n < 0 {
			c.Tuning.Statistics = nil
		}
	}
	c.Tuning.Storage = unlessDefault(cmp.Or(action.Storage, c.Tuning.Storage))
	c.Tuning.Compression = unlessDefault(cmp.Or(action.Compression, c.Tuning.Compression))
}

// markIndex puts a mark on the named index of t, and takes it off the others. A zero name marks none.
func markIndex(t *catalog.Table, name ast.Ident, mark func(index *catalog.Index, marked bool)) error {
	named := t.IndexOf(name)
	if named == nil && !name.IsZero() {
		return sqlerr.At(name.Offset(), sqlerr.UndefinedObject, "index %q does not exist on %s", name.Name, describe(t))
	}
	for i, index := range t.Indexes {
		t.Indexes[i] = new(*index)
		mark(t.Indexes[i], index == named)
	}
	return nil
}

func (s *Statement) setIndexOptions(t *catalog.Table, name ast.Ident, action *ast.SetOptions) error {
	return s.changeTable(t, func(d *draft) (err error) {
		index := d.changeIndex(d.t.IndexOf(name))
		index.Options, err = changedOptions(index.Options, action.Options, action.Reset, indexOptions)
		return err
	})
}

// refuseInTransaction fails, under dialect.StrictQueries, for a statement that PostgreSQL runs only outside a transaction.
func (s *Statement) refuseInTransaction(concurrently bool, statement string) error {
	if concurrently && s.Control.Explicit() && s.Follows(dialect.StrictQueries) {
		return sqlerr.New(sqlerr.ActiveTransaction, "%s CONCURRENTLY cannot run inside a transaction block", statement)
	}
	return nil
}
