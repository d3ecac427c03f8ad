package ddl

import (
	"fmt"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/lock"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

func (s *Statement) alter(node *ast.Alter) error {
	find := s.findKind
	if node.Kind == ast.ObjectTable {
		find = s.Find
	}
	o, err := find(node.Kind, node.Name, node.Table)
	if node.IfExists && isMissing(err) {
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
	for _, action := range inPasses(node.Actions) {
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
		return s.giveAway(o, action.Owner)
	case *ast.RenameColumn:
		return s.renameColumn(o, action)
	}
	switch o := o.(type) {
	case *catalog.Table:
		if o.Query == nil {
			return s.alterTable(o, action)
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
	// A name may change its case alone.
	if h := o.Head(); to.Key != ast.Fold(h.Name) || to.Name == h.Name {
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
	if other := t.ColumnNamed(action.To.Key); other != nil && (other != c || c.Name == action.To.Name) {
		return duplicateColumn(t, action.To)
	}
	c.Name = action.To.Name
	return s.Put(changed)
}

func (s *Statement) setSchema(o catalog.Object, action *ast.SetSchema) error {
	from, ok := s.Schema().Get(o.Head().Parent).(*catalog.Schema)
	if !ok {
		return doesNotApply(action, describe(o))
	}
	if from.Temporary || action.Schema.Key == temporarySchemaName {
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
	if err := s.RequireFree(schema, o.Namespace(), ast.NewIdent(at, o.Head().Name)); err != nil {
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
				index.Name = d.supportName(keyColumns(index))
			} else if err := d.claimIndexName(ast.NewIdent(at, index.Name)); err != nil {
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

// giveAway carries out OWNER TO. The user must have the new owner's rights, since views and routines run with them.
func (s *Statement) giveAway(o catalog.Object, to ast.RoleSpec) error {
	owner, err := s.findOwner(to)
	if err != nil || owner == o.Head().Owner {
		return err
	}
	if err := s.requireUnowned(o); err != nil {
		return err
	}
	return s.setOwner(o, owner)
}

func (s *Statement) findOwner(spec ast.RoleSpec) (catalog.ID, error) {
	role, err := s.FindRole(spec)
	switch {
	case err != nil:
		return catalog.NoID, err
	case role.Head().ID == catalog.Public:
		return catalog.NoID, sqlerr.At(spec.Offset(), sqlerr.UndefinedObject, "PUBLIC cannot own an object")
	}
	return role.Head().ID, s.requireRole(role.Head().ID)
}

func (s *Statement) requireRole(role catalog.ID) error {
	if s.Rights().Has(role) {
		return nil
	}
	return sqlerr.New(sqlerr.InsufficientPrivilege, "must be member of role %q", s.Schema().NameOf(role))
}

// setOwner fails if a restraint would be left to an owner without the privileges for it.
func (s *Statement) setOwner(o catalog.Object, owner catalog.ID) error {
	before := s.Schema()
	if err := s.requireRole(owner); err != nil {
		return err
	}
	if err := s.handOver(o, owner); err != nil {
		return err
	}
	for r := range s.Schema().Undermined(before) {
		err := sqlerr.New(sqlerr.DependentObjectsExist, "cannot change the owner of %s", describe(o))
		err.Detail = fmt.Sprintf("%q would lack the privileges that %s needs", s.Schema().NameOf(r.Object.Head().Owner), describe(r.Object))
		return sqlerr.Hinted(err, "drop that, or first give it to a user who will have them")
	}
	return nil
}

// handOver also moves the grants that the old owner made, and a table's sequences and own triggers.
func (s *Statement) handOver(o catalog.Object, owner catalog.ID) error {
	changed := o.Copy()
	h := changed.Head()
	for i := range h.Grants {
		if h.Grants[i].Grantor == h.Owner {
			h.Grants[i].Grantor = owner
		}
	}
	h.Owner = owner
	if err := s.Put(changed); err != nil {
		return err
	}
	for _, sequence := range s.ownedSequences(h.ID) {
		if err := s.handOver(sequence, owner); err != nil {
			return err
		}
	}
	for _, trigger := range s.Schema().TriggersOn(h.ID) {
		if !trigger.Guest {
			if err := s.handOver(trigger, owner); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *Statement) alterIndex(t *catalog.Table, name ast.Ident, action ast.AlterAction) error {
	rename, ok := action.(*ast.Rename)
	if !ok {
		return doesNotApply(action, "an index, which has the schema and the owner of its table")
	}
	return s.changeTable(t, func(d *draft) error { return d.renameIndex(d.t.IndexNamed(name.Key), rename.To) })
}

func (s *Statement) enableTrigger(trigger *catalog.Trigger, enable bool) error {
	if err := s.StopWritersOf([]catalog.Dependency{{Object: trigger.Parent}}); err != nil {
		return err
	}
	changed := trigger.Copy().(*catalog.Trigger)
	changed.Disabled = !enable
	return s.Put(changed)
}
