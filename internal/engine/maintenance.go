package engine

import (
	"context"
	"runtime"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/session"
	"github.com/solidgo/solidgo/internal/session/transaction"
	"github.com/solidgo/solidgo/internal/statement/integrity"
	"github.com/solidgo/solidgo/internal/statement/upkeep"
)

// Backup writes the committed state to a new file, if the session's user is an administrator.
func (s *Session) Backup(ctx context.Context, path string) error {
	if err := s.exclusively(func() error { return s.state.RequireAdmin("back the database up") }); err != nil {
		return err
	}
	return s.db.Backup(ctx, path)
}

// Check verifies the whole database, if the session's user is an administrator.
func (s *Session) Check(ctx context.Context) error {
	if err := s.exclusively(func() error { return s.state.RequireAdmin("check the database") }); err != nil {
		return err
	}
	return s.db.check(ctx, s.state.Functions)
}

// Backup writes the committed state to a new file.
func (db *Database) Backup(ctx context.Context, path string) error {
	return db.server.Backup(ctx, path)
}

// Check verifies the storage, the catalog and the constraints, and reports the first fault.
func (db *Database) Check(ctx context.Context) error { return db.check(ctx, nil) }

// check reads through a session of its own, and so sees only what is committed.
func (db *Database) check(ctx context.Context, functions *session.GoFunctions) (err error) {
	defer catch(&err)
	if err := db.store.Check(ctx); err != nil {
		return err
	}
	s := db.newSession(&session.Options{Login: catalog.Administrator, Path: catalog.NewPath(catalog.DefaultCatalog, "public"), ReadOnly: true, Functions: functions}, nil)
	defer s.state.Control.Tx.Close()
	s.state.Control.Enter(new(transaction.Mark))
	saved := db.catalog.Saving()
	for {
		schema, snapshot := s.state.Editor.Snapshot(), s.state.Control.Tx.Latest(ctx)
		if s.state.Editor.Snapshot() != schema || s.state.AwaitsSchemaCommit(snapshot) {
			snapshot.Release()
			runtime.Gosched()
			continue
		}
		if saved {
			if err := db.catalog.Verify(schema, snapshot); err != nil {
				return err
			}
		}
		x := &execution{plan: &cachedPlan{key: s.planKey(schema)}}
		x.enter(ctx, s, snapshot)
		if err := integrity.Check(db.store, &x.env); err != nil || db.store.HasOlderFormat() {
			return err
		}
		return upkeep.RequireUpToDate(schema)
	}
}
