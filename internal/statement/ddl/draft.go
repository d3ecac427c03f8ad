package ddl

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/store/lock"
)

// A draft is a private copy of a table's definition, changed in step with the table's storage.
type draft struct {
	*Statement
	t *catalog.Table
	// isNew says that the statement made the table, which so has no rows to validate.
	isNew bool
}

// changeTable locks a table against all others, and saves what change makes of its definition.
func (s *Statement) changeTable(t *catalog.Table, change func(*draft) error) error {
	if err := s.lockToChange(t, lock.Exclusive); err != nil {
		return err
	}
	d := &draft{Statement: s, t: s.Schema().Table(t.ID).Copy().(*catalog.Table)}
	if err := change(d); err != nil {
		return err
	}
	return d.save()
}

// save ends the draft.
func (d *draft) save() error {
	if err := d.indexForeignKeys(); err != nil {
		return err
	}
	return d.Put(d.t)
}

// replaced puts a copy of old in its place in list, and returns the copy to be changed.
func replaced[T any](list []*T, old *T) *T {
	fresh := new(*old)
	list[slices.Index(list, old)] = fresh
	return fresh
}

func (d *draft) changeIndex(old *catalog.Index) *catalog.Index { return replaced(d.t.Indexes, old) }

func without[T comparable](list []T, item T) []T {
	return slices.DeleteFunc(list, func(other T) bool { return other == item })
}
