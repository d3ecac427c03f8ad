package ddl

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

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
	if action.All && t.KeysDisabled == action.Enable && (action.Enable || s.Follows(dialect.KeysAreTriggers)) {
		return s.enableKeys(t, action.Enable)
	}
	return nil
}

// enableKeys stops or restarts the foreign keys of a table, and those that refer to it.
func (s *Statement) enableKeys(t *catalog.Table, enable bool) error {
	references := s.Schema().ReferencesTo(t.ID)
	for _, key := range t.ForeignKeys {
		if key.Parent != t.ID {
			references = append(references, catalog.Reference{Child: t, Key: key})
		}
	}
	if !enable && references == nil {
		return nil
	}
	if !s.Rights().IsAdmin() {
		err := sqlerr.New(sqlerr.InsufficientPrivilege, "permission denied: only an administrator may stop or restart the foreign keys of %s", describe(t))
		return sqlerr.Hinted(err, "TRIGGER USER leaves them alone")
	}
	err := s.changeTable(t, func(d *draft) error {
		d.t.KeysDisabled = !enable
		return nil
	})
	for i := 0; err == nil && i < len(references); i++ {
		err = s.revalidate(references[i].Child.ID, references[i].Key)
	}
	return err
}

// revalidate makes a foreign key NOT VALID while it is stopped at either end. Once it runs
// again it becomes valid, unless it was not before or rows that break it were written meanwhile.
func (s *Statement) revalidate(childID catalog.ID, key *catalog.ForeignKey) error {
	child, parent := s.Schema().Table(childID), s.Schema().Table(key.Parent)
	stopped := child.KeysDisabled || parent.KeysDisabled
	if stopped && key.NotValid || !stopped && !key.Suspended {
		return nil
	}
	return s.changeTable(child, func(d *draft) error {
		changed := replaced(d.t.ForeignKeys, key)
		if changed.NotValid, changed.Suspended = true, stopped; stopped {
			return nil
		}
		err := s.StopWriters(parent)
		if err == nil {
			err = s.validateForeignKey(child, parent, key)
		}
		if changed.NotValid = sqlerr.Is(err, sqlerr.ForeignKeyViolation); changed.NotValid {
			return nil
		}
		return err
	})
}
