package ddl

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/store/lock"
)

var otherRelationKinds = map[ast.ObjectKind]ast.ObjectKind{ast.ObjectTable: ast.ObjectIndex, ast.ObjectIndex: ast.ObjectTable}

func (s *Statement) alter(node *ast.Alter) error {
	find := s.findKind
	if node.Kind == ast.ObjectTable {
		find = s.Find
	}
	o, err := find(node.Kind, node.Name, node.Table)
	if _, renames := node.Actions[0].(*ast.Rename); isMissing(err) && renames && s.Follows(dialect.StrictQueries) {
		// PostgreSQL has one namespace for tables and indexes, and RENAME takes either word for either.
		other := *node
		if other.Kind = otherRelationKinds[node.Kind]; other.Kind != ast.ObjectUnspecified {
			if _, missing := s.Find(other.Kind, other.Name, nil); missing == nil {
				return s.alter(&other)
			}
		}
	}
	if node.IfExists && isMissing(err) {
		s.Control.Notices.SkipMissing(err)
		return nil
	}
	if err == nil {
		err = s.RequireOwner(o)
	}
	if err == nil {
		err = s.lockObject(o)
	}
	if err != nil {
		return err
	}
	if node.Kind == ast.ObjectIndex {
		return s.alterIndex(o.(*catalog.Table), node.Name.Object(), node.Actions[0])
	}
	if t, ok := o.(*catalog.Table); ok && t.Query == nil {
		return s.alterTableInPasses(t.ID, node.Actions)
	}
	for _, action := range node.Actions {
		if err := s.alterObject(s.Schema().Get(o.Head().ID), action); err != nil {
			return err
		}
	}
	return nil
}

func (s *Statement) lockObject(o catalog.Object) error {
	if t, ok := o.(*catalog.Table); ok {
		return s.lockToChange(t, lock.Exclusive)
	}
	return s.Editor.Lock(s.Context, o.Head().ID)
}

func (s *Statement) alterObject(o catalog.Object, action ast.AlterAction) error {
	switch action := action.(type) {
	case *ast.Rename:
		return s.rename(o, action.To)
	case *ast.SetSchema:
		return s.setSchema(o, action)
	case *ast.SetOwner:
		return s.alterOwner(o, action.Owner)
	case *ast.RenameColumn:
		return s.renameColumn(o, action)
	case *ast.SetOptions, *ast.TuneColumn, *ast.ClusterOn, *ast.SetReplicaIdentity:
		return s.tune(o, action)
	case *ast.ReplaceView:
		return s.alterView(o.(*catalog.View), action.Definition)
	case *ast.RebuildIndex:
		if t, ok := o.(*catalog.Table); ok {
			return s.rebuildIndexes(t, t.Indexes...)
		}
	}
	switch o := o.(type) {
	case *catalog.Table:
		if o.Query == nil {
			return s.alterTable(o, action)
		}
	case *catalog.View:
		if _, ok := action.(*ast.SetColumnDefault); ok && s.Follows(dialect.StrictQueries) {
			return sqlerr.At(action.Offset(), sqlerr.FeatureNotSupported, "a default on a column of a view is not supported")
		}
	case *catalog.Type:
		return s.alterType(o, action)
	case *catalog.Sequence:
		if action, ok := action.(*ast.AlterSequence); ok {
			return s.alterSequence(o, &action.Options)
		}
	case *catalog.Trigger:
		if action, ok := action.(*ast.EnableTrigger); ok {
			return s.enableTrigger(o, action.Enable)
		}
	}
	return doesNotApply(action, describe(o))
}

func doesNotApply(action ast.AlterAction, subject string) error {
	return sqlerr.At(action.Offset(), sqlerr.WrongObjectType, "this change does not apply to %s", subject)
}

func (s *Statement) rename(o catalog.Object, to ast.Ident) error {
	if h := o.Head(); !changesCase(h.Name, to) || s.Schema().Named(h.Parent, o.Namespace(), to).Head().ID != h.ID {
		if err := s.RequireFree(h.Parent, o.Namespace(), to); err != nil {
			return err
		}
	}
	changed := o.Copy()
	changed.Head().Name = to.Name
	switch changed := changed.(type) {
	case *catalog.Schema:
		if err := s.checkSchemaName(to); err != nil {
			return err
		}
	case *catalog.Type:
		changed.Type.User = new(*changed.Type.User)
		changed.Type.User.Name = to.Name
		return s.putType(changed)
	}
	return s.Put(changed)
}

func (s *Statement) renameColumn(o catalog.Object, action *ast.RenameColumn) error {
	changed := o.Copy()
	t := asTable(changed) // shares its columns with changed
	if t == nil {
		return doesNotApply(action, describe(o))
	}
	c, err := FindColumn(t, action.Column)
	if err != nil {
		return err
	}
	if holder := t.ColumnOf(action.To); holder != nil && (holder != c || !changesCase(c.Name, action.To)) {
		return duplicateColumn(t, action.To)
	}
	if _, stored := o.(*catalog.Table); stored {
		// The column's own dialect counts too, since a dump makes the column again in that one.
		for _, d := range []dialect.Dialect{s.Scope.Dialect, c.Dialect} {
			if err := binder.CheckColumnName(d, action.To.Name, action.To.Offset()); err != nil {
				return err
			}
		}
	}
	c.Name = action.To.Name
	return s.Put(changed)
}

func (s *Statement) setSchema(o catalog.Object, action *ast.SetSchema) error {
	from, ok := s.Schema().Get(o.Head().Parent).(*catalog.Schema)
	if !ok {
		return doesNotApply(action, describe(o))
	}
	if from.Temporary || action.Schema.Key == catalog.TemporarySchemaName {
		return sqlerr.At(action.Offset(), sqlerr.FeatureNotSupported, "cannot move objects into or out of the temporary schema")
	}
	if err := s.requireUnowned(o); err != nil {
		return err
	}
	to, err := s.schemaToCreateIn(from.Parent, action.Schema.Name)
	if err == nil && to == nil {
		err = noSuchSchema(action.Schema)
	}
	if err != nil {
		return err
	}
	if to.ID != from.ID {
		if err := s.move(o, to.ID, action.Pos); err != nil {
			return err
		}
	}
	if action.Modify {
		return s.setOwner(s.Schema().Get(o.Head().ID), to.Owner)
	}
	return nil
}

// requireUnowned refuses a sequence that follows its table.
func (s *Statement) requireUnowned(o catalog.Object) error {
	if sequence, ok := o.(*catalog.Sequence); ok && sequence.OwnedBy.Object != catalog.NoID {
		return sqlerr.New(sqlerr.FeatureNotSupported, "%s keeps the schema and the owner of table %q", describe(o), s.Schema().NameOf(sequence.OwnedBy.Object))
	}
	return nil
}

// move puts an object in another schema; a table takes its indexes and sequences along.
func (s *Statement) move(o catalog.Object, schema catalog.ID, at ast.Pos) error {
	if err := s.RequireFree(schema, o.Namespace(), s.ident(at, o.Head().Name)); err != nil {
		return err
	}
	moved := o.Copy()
	moved.Head().Parent = schema
	if t, ok := moved.(*catalog.Table); ok {
		d, indexes := &draft{Statement: s, t: t}, t.Indexes
		t.Indexes = nil
		for _, index := range indexes {
			if index.Origin == catalog.ForeignKeySupport {
				index = new(*index)
				index.Name = d.foreignKeyIndexName(keyColumns(index))
			} else if err := d.claimIndexName(s.ident(at, index.Name)); err != nil {
				return err
			}
			t.Indexes = append(t.Indexes, index)
		}
	}
	if err := s.Put(moved); err != nil {
		return err
	}
	for _, sequence := range s.ownedSequences(o.Head().ID) {
		if err := s.move(sequence, schema, at); err != nil {
			return err
		}
	}
	return nil
}

func (s *Statement) alterIndex(t *catalog.Table, name ast.Ident, action ast.AlterAction) error {
	if _, ok := action.(*ast.RebuildIndex); ok {
		return s.rebuildIndexes(t, t.IndexOf(name))
	}
	if set, ok := action.(*ast.SetOptions); ok {
		return s.setIndexOptions(t, name, set)
	}
	rename, ok := action.(*ast.Rename)
	if !ok {
		return doesNotApply(action, "an index, which has the schema and the owner of its table")
	}
	return s.changeTable(t, func(d *draft) error { return d.renameIndex(d.t.IndexOf(name), rename.To) })
}

func (s *Statement) enableTrigger(trigger *catalog.Trigger, enable bool) error {
	if err := s.StopWritersOf([]catalog.Dependency{{Object: trigger.Parent}}); err != nil {
		return err
	}
	changed := trigger.Copy().(*catalog.Trigger)
	changed.Disabled = !enable
	return s.Put(changed)
}
