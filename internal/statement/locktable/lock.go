// Package locktable carries out LOCK TABLE and UNLOCK TABLE. It takes the same locks
// on a table's storage that writers and DDL take, so all wait in one queue.
package locktable

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/session"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/store/lock"
)

// Locks has the table locks that one connection has asked for.
type Locks struct {
	Session *session.State

	long map[catalog.ID]longLock // by table
}

// A part is one of a table's lock keys. Statements lock only its rows; the other
// parts express the conflicts among LOCK TABLE's modes that one key cannot.
type part uint64

const (
	rows part = iota
	maintenance
	access
)

func (p part) of(storage catalog.ID) lock.Key {
	return lock.Key{Class: lock.Table, A: uint64(storage), B: uint64(p)}
}

type claim struct {
	part part
	mode lock.Mode
}

var claims = [...][]claim{
	ast.LockShared:               {{rows, lock.IntentShared}},
	ast.LockAccessShare:          {{access, lock.Shared}},
	ast.LockRowShare:             {{rows, lock.IntentShared}},
	ast.LockRowExclusive:         {{rows, lock.IntentExclusive}},
	ast.LockShareUpdateExclusive: {{maintenance, lock.Exclusive}, {rows, lock.IntentExclusive}},
	ast.LockShare:                {{rows, lock.Shared}},
	ast.LockShareRowExclusive:    {{rows, lock.SharedIntentExclusive}},
	ast.LockExclusive:            {{rows, lock.Exclusive}},
	ast.LockAccessExclusive:      {{rows, lock.Exclusive}, {access, lock.Exclusive}},
}

// Lock carries out LOCK TABLE. If it fails, undoing the statement frees what it took.
// alone says that the transaction ends with the statement. It takes no snapshot, so
// the transaction's first query sees all that was committed while it waited.
func (locks *Locks) Lock(ctx context.Context, stmt *ast.LockTables, alone bool) error {
	if _, err := locks.Session.SchemaToWorkIn(); err != nil {
		return err
	}
	in, alone := locks.Session.Scope(), alone && !locks.Session.Control.Explicit()
	for _, l := range stmt.Locks {
		if l.Long && l.Mode != ast.LockExclusive {
			return sqlerr.At(l.Table.Offset(), sqlerr.FeatureNotSupported, "only an EXCLUSIVE lock can be LONG")
		}
		if alone && !l.Long {
			err := sqlerr.New(sqlerr.NoActiveTransaction, "LOCK TABLE can only be used in a transaction")
			return sqlerr.Hinted(err, "begin one, or lock the table IN LONG EXCLUSIVE MODE")
		}
	}
	waitTimeout := locks.waitTimeout(stmt.Wait)
	for mark := locks.Session.Control.Mark(); ; locks.Session.Control.RollbackTo(mark) {
		wanted, err := resolveAll(locks.Session.Editor.Snapshot(), in, stmt.Locks)
		if err != nil {
			return err
		}
		for _, r := range wanted {
			if err := locks.take(ctx, r, waitTimeout); err != nil {
				return lockError(err, r.table)
			}
		}
		// DDL that was waited for may have given a name to another table, or a table new storage.
		present, err := resolveAll(locks.Session.Editor.Snapshot(), in, stmt.Locks)
		if err != nil || slices.EqualFunc(wanted, present, request.sameStorage) {
			return err
		}
	}
}

// waitTimeout returns a function that gives how long the next wait may last. WAIT n bounds them all together.
func (locks *Locks) waitTimeout(wait *time.Duration) func() time.Duration {
	if wait == nil {
		tx := locks.Session.Control.Tx
		return func() time.Duration { return *cmp.Or(tx.TableLockTimeout, &tx.LockTimeout) }
	}
	began := time.Now()
	return func() time.Duration { return max(*wait-time.Since(began), 0) }
}

func (locks *Locks) take(ctx context.Context, r request, waitTimeout func() time.Duration) error {
	for _, c := range claims[r.Mode] {
		if err := locks.Session.Control.Tx.Lock(ctx, c.part.of(r.table.Storage), c.mode, lock.Savepoint, waitTimeout()); err != nil {
			return err
		}
	}
	switch {
	case r.Long:
		locks.keep(r.table)
	case r.Mode == ast.LockAccessShare:
		return locks.holdDefinition(ctx, r.table, waitTimeout())
	}
	return nil
}

// holdDefinition keeps DDL away from a table without locking its rows.
func (locks *Locks) holdDefinition(ctx context.Context, t *catalog.Table, timeout time.Duration) error {
	tx := locks.Session.Control.Tx
	defer func(usual time.Duration) { tx.LockTimeout = usual }(tx.LockTimeout)
	tx.LockTimeout = timeout
	return locks.Session.Editor.Edit(func() error { return locks.Session.Editor.Hold(ctx, t.ID) })
}

func lockError(err error, t *catalog.Table) error {
	if !sqlerr.Is(err, sqlerr.LockNotAvailable) {
		return err
	}
	refused := sqlerr.New(sqlerr.LockNotAvailable, "could not obtain lock on table %q", t.Name)
	refused.Table = t.Name
	return refused
}
