package ddl

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/session/notice"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/store/lock"
)

// truncate gives tables new, empty storage. It fires no trigger.
func (s *Statement) truncate(node *ast.Truncate) error {
	var tables []*catalog.Table
	listed := func(t *catalog.Table) bool {
		return slices.ContainsFunc(tables, func(other *catalog.Table) bool { return other.ID == t.ID })
	}
	for _, name := range node.Tables {
		o, err := s.findKind(ast.ObjectTable, name, nil)
		if err != nil {
			return err
		}
		if t := o.(*catalog.Table); !listed(t) {
			tables = append(tables, t)
		}
	}
	for i := 0; i < len(tables); i++ {
		t := tables[i]
		if err := s.lockToTruncate(t, node.RestartIdentity); err != nil {
			return err
		}
		for _, r := range s.Schema().ReferencesTo(t.ID) {
			if listed(r.Child) {
				continue
			}
			if !node.Cascade {
				err := sqlerr.New(sqlerr.FeatureNotSupported, "cannot truncate table %q, which table %q references in a foreign key", t.Name, r.Child.Name)
				return sqlerr.Hinted(err, "truncate both in one statement, or use CASCADE")
			}
			s.Control.Notices.Raise(notice.Ordinary, sqlerr.Success, "truncate cascades to table %q", r.Child.Name)
			tables = append(tables, r.Child)
		}
	}
	for _, t := range tables {
		if err := s.empty(t); err != nil {
			return err
		}
		if node.RestartIdentity {
			for _, sequence := range s.ownedSequences(t.ID) {
				if err := s.reconfigure(sequence.Copy().(*catalog.Sequence), &ast.SequenceOptions{Restart: true}); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

func (s *Statement) lockToTruncate(t *catalog.Table, restart bool) error {
	if !s.Rights().Allows(t, catalog.Truncate, 0) {
		return catalog.Denied(t)
	}
	if restart && s.ownedSequences(t.ID) != nil {
		if err := s.RequireOwner(t); err != nil {
			return err
		}
	}
	if t.HasPrivateRows() {
		return s.Editor.Hold(s.Context, t.ID)
	}
	return s.lockToChange(t, lock.Exclusive)
}

func (s *Statement) empty(t *catalog.Table) error {
	if t.HasPrivateRows() {
		return s.Host.DropPrivateRows(s.Context, t)
	}
	return s.changeTable(t, func(d *draft) error {
		return d.rewrite(func() error {
			old, err := d.replaceStorage()
			if err != nil {
				return err
			}
			return d.dropStorage(old)
		})
	})
}
