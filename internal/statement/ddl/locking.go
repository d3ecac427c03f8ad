package ddl

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/store/lock"
	"github.com/solidgo/solidgo/internal/store/table"
)

// noWriters is the lock mode that admits readers but no other writer, and no second holder who might then want to write.
const noWriters = lock.SharedIntentExclusive

// lockStorage locks the rows of a table. It comes before the lock on the definition, so that a transaction that has
// written a table can go on to alter it while another waits. If the storage is gone,
// the definition has changed, and locking that restarts the statement.
func (s *Statement) lockStorage(t *catalog.Table, mode lock.Mode) error {
	stored := s.Store.Table(table.ID(t.Storage))
	if stored == nil {
		return nil
	}
	tx := s.Control.Tx
	return tx.LockTable(s.Context, stored, mode, lock.Savepoint, tx.LockTimeout)
}

func (s *Statement) lockToChange(t *catalog.Table, mode lock.Mode) error {
	if err := s.lockStorage(t, mode); err != nil {
		return err
	}
	return s.Editor.Lock(s.Context, t.ID)
}

// StopWriters waits for the writers of a table. Until the transaction ends, no other
// writes the table or changes its definition.
func (s *Statement) StopWriters(t *catalog.Table) error {
	if err := s.lockStorage(t, noWriters); err != nil {
		return err
	}
	return s.Editor.Hold(s.Context, t.ID)
}

// StopWritersOf is StopWriters for each table among the dependencies, or behind a view among them.
func (s *Statement) StopWritersOf(dependencies []catalog.Dependency) error {
	return s.stopWritersOf(dependencies, make(map[catalog.ID]bool))
}

func (s *Statement) stopWritersOf(dependencies []catalog.Dependency, seen map[catalog.ID]bool) (err error) {
	for _, d := range dependencies {
		if seen[d.Object] {
			continue
		}
		seen[d.Object] = true
		switch o := s.Schema().Get(d.Object).(type) {
		case *catalog.Table:
			if err = s.StopWriters(o); err == nil {
				err = s.stopWritersOf(o.Query.Dependencies(), seen)
			}
		case *catalog.View:
			if err = s.Editor.Hold(s.Context, o.ID); err == nil {
				err = s.stopWritersOf(o.Query.Dependencies(), seen)
			}
		case nil:
			err = s.Editor.Hold(s.Context, d.Object)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// stopRelatedWriters stops the writers of every table whose rules read t or its indexes, before those are dropped.
func (s *Statement) stopRelatedWriters(t *catalog.Table) error {
	related := t.Dependencies()
	for _, reference := range s.Schema().ReferencesTo(t.ID) {
		related = append(related, catalog.Dependency{Object: reference.Child.ID})
	}
	for _, o := range s.watchers(t.ID) {
		related = append(append(related, catalog.Dependency{Object: o.Head().ID}), o.Dependencies()...)
	}
	return s.stopWritersOf(related, map[catalog.ID]bool{t.ID: true})
}

// watchers lists the assertions, materialized views and tables with a subquery in a check
// that read a table or view, directly or through views.
func (s *Statement) watchers(id catalog.ID) []catalog.Object {
	var found []catalog.Object
	schema, seen := s.Schema(), make(map[catalog.ID]bool)
	for queue := []catalog.ID{id}; len(queue) > 0; queue = queue[1:] {
		id := queue[0]
		for o := range schema.Dependents(id) {
			if seen[o.Head().ID] {
				continue
			}
			switch o := o.(type) {
			case *catalog.View:
				seen[o.ID], queue = true, append(queue, o.ID)
			case *catalog.Assertion:
				seen[o.ID], found = true, append(found, o)
			case *catalog.Table:
				if watches(o, id) {
					seen[o.ID], found = true, append(found, o)
				}
			}
		}
	}
	return found
}

func watches(t *catalog.Table, id catalog.ID) bool {
	whole := catalog.Dependency{Object: id}
	for _, check := range t.Checks {
		if check.Subqueries && uses(check.Condition.Dependencies(), whole) {
			return true
		}
	}
	return uses(t.Query.Dependencies(), whole)
}

// uses reports whether the list has target: a column, or with Column 0 any part of an object.
func uses(list []catalog.Dependency, target catalog.Dependency) bool {
	for _, d := range list {
		if d.Object == target.Object && (target.Column == 0 || d.Column == target.Column) {
			return true
		}
	}
	return false
}
