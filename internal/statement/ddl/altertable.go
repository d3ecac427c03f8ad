package ddl

import (
	"slices"
	"time"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
)

// alterTableInPasses carries out the actions of one ALTER TABLE in PostgreSQL's order (passOf). The new
// types are one step and the new columns another, so that none sees the table half changed. With
// a rename among them, which PostgreSQL does not allow, the actions run in the order given.
func (s *Statement) alterTableInPasses(id catalog.ID, actions []ast.AlterAction) (err error) {
	before, ordered := s.Schema(), !slices.ContainsFunc(actions, isRename)
	for len(actions) > 0 && err == nil {
		t, original := s.Schema().Table(id), before.Table(id)
		if !ordered {
			original = t
		} else if !slices.IsSortedFunc(actions, byPass) {
			actions = slices.SortedStableFunc(slices.Values(actions), byPass)
		}
		types, columns := leading[*ast.SetColumnType](actions), leading[*ast.AddColumn](actions)
		switch {
		case types != nil:
			actions = actions[len(types):]
			err = s.changeTable(t, func(d *draft) error { return d.setColumnTypes(types, original) })
		case columns != nil:
			err = s.changeTable(t, func(d *draft) error {
				constraints, err := d.addColumns(columns)
				actions = slices.Concat(constraints, actions[len(columns):])
				return err
			})
		default:
			actions, err = actions[1:], s.alterObject(t, actions[0])
		}
	}
	if err != nil {
		return err
	}
	return s.newDropper(false).dropUsersOfPrimaryKey(before, id)
}

// leading returns the actions of one kind that a list starts with.
func leading[Action ast.AlterAction](actions []ast.AlterAction) (run []Action) {
	for _, action := range actions {
		next, ok := action.(Action)
		if !ok {
			break
		}
		run = append(run, next)
	}
	return run
}

func byPass(a, b ast.AlterAction) int { return passOf(a) - passOf(b) }

func isRename(action ast.AlterAction) bool {
	switch action.(type) {
	case *ast.RenameColumn, *ast.RenameConstraint:
		return true
	}
	return false
}

// passOf ranks an action: drops, new types, new columns, keys, other constraints and defaults, and the rest.
func passOf(action ast.AlterAction) int {
	const drops, types, columns, keys, rules, rest = 0, 1, 2, 3, 4, 5
	switch action := action.(type) {
	case *ast.DropColumn, *ast.DropConstraint, *ast.DropIdentity, *ast.DropExpression:
		return drops
	case *ast.SetColumnDefault:
		if action.Default == nil {
			return drops
		}
		return rules
	case *ast.AddIdentity:
		return rules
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
		return rules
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
	case *ast.SetColumnDefault:
		return d.setDefault(action)
	case *ast.SetNotNull:
		return d.changeNotNull(action)
	case *ast.AddIdentity:
		return d.makeIdentity(action)
	case *ast.AlterIdentity:
		return d.alterIdentity(action)
	case *ast.SetExpression:
		return d.setExpression(action)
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
		d.noteModeChange()
		if d.t.Concurrency = catalog.Optimistic; action.Pessimistic {
			d.t.Concurrency = catalog.Pessimistic
		}
		return nil
	case *ast.SetStore:
		d.noteModeChange()
		d.t.InMemory = action.Store == ast.StoreMemory
		return d.Control.Tx.SetStayInMemory(d.Context, d.storageOf(d.t), d.t.InMemory)
	}
	return doesNotApply(action, describe(d.t))
}

func (d *draft) noteModeChange() {
	d.t.ModeChange = &catalog.ModeChange{Time: time.Now().Unix(), User: d.Schema().NameOf(d.Scope.User)}
}
