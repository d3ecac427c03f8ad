package matview

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/query/continuous"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement/ddl"
	"github.com/solidgo/solidgo/internal/store/table"
)

// Create defines a materialized view, inside s.Edit, and returns it with no rows: the
// caller has it recomputed or refreshed. It returns nil if IF NOT EXISTS finds the name taken.
func Create(s *ddl.Statement, node *ast.CreateView) (_ *catalog.Table, err error) {
	switch {
	case node.OrReplace:
		return nil, sqlerr.At(node.Offset(), sqlerr.FeatureNotSupported, "a materialized view cannot be replaced; drop it and create it again")
	case node.Temporary:
		return nil, sqlerr.At(node.Offset(), sqlerr.FeatureNotSupported, "a materialized view cannot be temporary")
	case node.Check != ast.CheckNone:
		return nil, sqlerr.At(node.Offset(), sqlerr.FeatureNotSupported, "WITH CHECK OPTION is supported only on updatable views")
	}
	t := &catalog.Table{Query: new(catalog.Source)}
	if *t.Query, t.Columns, err = binder.DefineView(s.Env(), &node.Query, node.Columns); err != nil {
		return nil, err
	}
	for _, c := range t.Columns {
		if err := binder.CheckColumnName(s.Scope.Dialect, c.Name, node.Name.Offset()); err != nil {
			return nil, err
		}
	}
	if err := ddl.SetTableOptions(t, node.Options); err != nil {
		return nil, err
	}
	if t.Header, err = s.Declare(catalog.Relations, node.Name); err != nil {
		if node.IfNotExists && sqlerr.Is(err, sqlerr.DuplicateTable) {
			s.Control.Notices.SkipExisting(sqlerr.DuplicateTable, "relation", node.Name.Object().Name)
			err = nil
		}
		return nil, err
	}
	if t.LastColumn = catalog.ColumnID(len(t.Columns)); !t.IsMaintained() {
		t.Storage, t.Fields, t.Unpopulated = t.ID, len(t.Columns), true
		if err := s.CreateStorage(t); err != nil {
			return nil, err
		}
		return t, s.Put(t)
	}
	if err := s.Schema().MayMaterialize(t.Owner, t.Query); err != nil {
		return nil, err
	}
	if err := s.StopWritersOf(t.Query.Dependencies()); err != nil {
		return nil, err
	}
	if err := Admit(s.Env(), t); err != nil {
		return nil, err
	}
	return t, install(s, t)
}

// maxDepth bounds a chain of materialized views, all of which a write to its table must visit.
const maxDepth = 256

// Admit fails if a view's query could change without a write that would have it maintained.
func Admit(env *binder.Env, t *catalog.Table) error {
	bound, err := binder.BindStoredQuery(env, t.Query)
	if err != nil {
		return err
	}
	if depthOf(env.Catalog, t, map[catalog.ID]int{}) > maxDepth {
		return sqlerr.New(sqlerr.StatementTooComplex, "materialized views are nested more than %d levels deep", maxDepth)
	}
	return continuous.Admit(bound, "a materialized view")
}

// install gives a view new, empty storage and saves its definition. The storage does not
// have the view's own id, so a snapshot from before it was filled fails rather than finds it empty.
func install(s *ddl.Statement, t *catalog.Table) (err error) {
	for i := range t.Columns {
		t.Columns[i].Field = firstColumnField + i
	}
	t.Fields = firstColumnField + len(t.Columns)
	if t.Storage, err = s.Editor.NewID(); err != nil {
		return err
	}
	for i, old := range t.Indexes {
		t.Indexes[i] = new(*old)
		if t.Indexes[i].ID, err = s.Editor.NewID(); err != nil {
			return err
		}
	}
	if err := s.CreateStorage(withKey(t)); err != nil {
		return err
	}
	return s.Put(t)
}

// Reinstall replaces the storage of a view that has been rewritten like a table, and so has lost its keys.
func Reinstall(s *ddl.Statement, t *catalog.Table) error {
	if err := s.Control.Tx.DropTable(s.Context, s.Store.Table(table.ID(t.Storage))); err != nil {
		return err
	}
	return install(s, t.Copy().(*catalog.Table))
}

// Find returns the view that REFRESH names.
func Find(s *ddl.Statement, name ast.Name) (*catalog.Table, error) {
	o, err := s.Find(ast.ObjectMaterializedView, name, nil)
	if err != nil {
		return nil, err
	}
	t, ok := o.(*catalog.Table)
	if !ok || t.Query == nil {
		return nil, sqlerr.At(name.Offset(), sqlerr.WrongObjectType, "%q is not a materialized view", o.Head().Name)
	}
	return t, s.RequireOwner(t)
}

// CheckOwners fails if a view among the tables has an owner who may no longer run its query.
// Being always current, it would go on showing what that user may not read.
func CheckOwners(env *binder.Env, tables []*catalog.Table) error {
	checked := map[catalog.ID]bool{}
	for tables = slices.Clone(tables); len(tables) > 0; tables = tables[1:] {
		t := tables[0]
		if !t.IsMaintained() || t.Owner == catalog.Administrator || checked[t.ID] {
			continue
		}
		checked[t.ID] = true
		asOwner := *env
		asOwner.User = t.Owner
		bound, err := binder.BindStoredQuery(&asOwner, t.Query)
		if err != nil {
			return err
		}
		tables = append(tables, bound.Tables...)
	}
	return nil
}
