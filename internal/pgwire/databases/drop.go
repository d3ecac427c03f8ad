package databases

import (
	"context"
	"errors"
	"time"

	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// leavingTime is how long a database's clients are waited for. One that has just closed its connection may not have been noticed yet.
const leavingTime = 5 * time.Second

// drop carries out DROP DATABASE.
func (l *Login) drop(ctx context.Context, node *ast.Drop) error {
	if len(node.Names) > 1 {
		return sqlerr.Unsupported("dropping several databases in one statement")
	}
	name := node.Names[0].Object().Name
	m, _ := l.set.find(name)
	err := errUnknown(name)
	switch {
	case m == l.set.first && m != l.member:
		return sqlerr.New(sqlerr.ObjectInUse, "cannot drop database %q: it is the server's first", name)
	case m != nil:
		err = l.alone(ctx, m, "drop", node.Force, func() error { return l.set.destroy(m) })
	}
	if node.IfExists && sqlerr.Is(err, sqlerr.InvalidCatalogName) {
		l.Notice("database %q does not exist, skipping", name)
		return nil
	}
	return err
}

// rename carries out ALTER DATABASE RENAME.
func (l *Login) rename(ctx context.Context, old *member, name string) error {
	s := l.set
	return l.alone(ctx, old, "rename", false, func() error {
		m, err := s.reserve(name)
		if err != nil {
			return err
		}
		defer m.mu.Unlock()
		if s.folder == "" {
			m.db, old.db = old.db, nil
			m.opened.Store(m.db.Admin())
		} else if err := s.moveFile(old, m); err != nil {
			return errors.Join(err, s.retire(m))
		}
		if err := s.retire(old); err != nil {
			return err
		}
		if m.db == nil {
			if err := s.openFile(m, true); err != nil {
				return err
			}
		}
		return s.christen(context.WithoutCancel(ctx), m, "")
	})
}

// alone does work under a member's lock once its clients have left. With force they are thrown out.
func (l *Login) alone(ctx context.Context, m *member, verb string, force bool, work func() error) error {
	if m == l.member {
		return sqlerr.New(sqlerr.ObjectInUse, "cannot %s the currently open database", verb)
	}
	patience := time.NewTimer(leavingTime)
	defer patience.Stop()
	for {
		remaining, err := m.whenVacant(force, work)
		if remaining == nil {
			return err
		}
		select {
		case <-remaining.ended:
		case <-ctx.Done():
			return sqlerr.Canceled(ctx)
		case <-patience.C:
			err := sqlerr.New(sqlerr.ObjectInUse, "database %q is being accessed by other users", m.name)
			return sqlerr.Hinted(err, "close their connections; DROP DATABASE does so WITH (FORCE)")
		}
	}
}

// whenVacant does work if the member has no client, and otherwise returns one.
func (m *member) whenVacant(evict bool, work func() error) (remaining *Login, err error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	for l := range m.logins {
		if remaining = l; evict {
			l.Interrupt(sqlerr.New(sqlerr.AdminShutdown, "terminating connection because its database is being dropped"))
		}
	}
	switch {
	case remaining != nil:
		return remaining, nil
	case m.gone:
		return nil, errUnknown(m.name)
	}
	return nil, work()
}
