package ddl

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// inPasses orders the actions of one ALTER TABLE as PostgreSQL does: drops, new types, new
// columns, keys, then the rest. With a rename among them they run in the order given.
func inPasses(actions []ast.AlterAction) []ast.AlterAction {
	if len(actions) == 1 || slices.ContainsFunc(actions, isRename) {
		return actions
	}
	actions = slices.Clone(actions)
	slices.SortStableFunc(actions, func(a, b ast.AlterAction) int { return passOf(a) - passOf(b) })
	return actions
}

func isRename(action ast.AlterAction) bool {
	switch action.(type) {
	case *ast.RenameColumn, *ast.RenameConstraint:
		return true
	}
	return false
}

func passOf(action ast.AlterAction) int {
	const drops, types, columns, keys, rest = 0, 1, 2, 3, 4
	switch action := action.(type) {
	case *ast.DropColumn, *ast.DropConstraint, *ast.DropIdentity, *ast.DropExpression:
		return drops
	case *ast.SetColumnDefault:
		if action.Default == nil {
			return drops
		}
	case *ast.SetNotNull:
		if !action.NotNull {
			return drops
		}
		return keys
	case *ast.SetColumnType:
		return types
	case *ast.AddColumn:
		return columns
	case *ast.AddConstraint:
		if kind := action.Constraint.Kind; kind == ast.PrimaryKey || kind == ast.Unique {
			return keys
		}
	}
	return rest
}

func (s *Statement) alterTable(t *catalog.Table, action ast.AlterAction) error {
	switch action := action.(type) {
	case *ast.DropColumn:
		return s.dropColumn(t, action)
	case *ast.DropConstraint:
		return s.dropConstraint(t, action)
	case *ast.DropIdentity:
		return s.dropIdentity(t, action)
	case *ast.EnableTrigger:
		return s.enableTriggers(t, action)
	}
	return s.changeTable(t, func(d *draft) error { return d.apply(action) })
}

// apply carries out an action that drops no other object.
func (d *draft) apply(action ast.AlterAction) error {
	switch action := action.(type) {
	case *ast.AddColumn:
		return d.addColumn(action)
	case *ast.SetColumnType:
		return d.setColumnType(action)
	case *ast.SetColumnDefault:
		return d.setDefault(action)
	case *ast.SetNotNull:
		return d.changeNotNull(action)
	case *ast.AddIdentity:
		return d.makeIdentity(action)
	case *ast.AlterIdentity:
		return d.alterIdentity(action)
	case *ast.DropExpression:
		return d.dropExpression(action)
	case *ast.AddConstraint:
		return d.addConstraint(action.Constraint)
	case *ast.RenameConstraint:
		return d.renameConstraint(action)
	case *ast.AlterConstraint:
		return d.setTiming(action)
	case *ast.ValidateConstraint:
		return d.validateConstraint(action.Name)
	case *ast.SetLocking:
		if d.t.Concurrency = catalog.Optimistic; action.Pessimistic {
			d.t.Concurrency = catalog.Pessimistic
		}
		return nil
	case *ast.SetStore:
		d.t.InMemory = action.Store == ast.StoreMemory
		return d.Control.Tx.SetStayInMemory(d.Context, d.storageOf(d.t), d.t.InMemory)
	}
	return doesNotApply(action, describe(d.t))
}

func (s *Statement) enableTriggers(t *catalog.Table, action *ast.EnableTrigger) error {
	found := action.Trigger.IsZero()
	for _, trigger := range s.Schema().TriggersOn(t.ID) {
		if action.Trigger.IsZero() || action.Trigger.Means(trigger.Name) {
			found = true
			if err := s.enableTrigger(trigger, action.Enable); err != nil {
				return err
			}
		}
	}
	if !found {
		return sqlerr.At(action.Trigger.Offset(), sqlerr.UndefinedObject, "trigger %q of %s does not exist", action.Trigger.Name, describe(t))
	}
	return nil
}
