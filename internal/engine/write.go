package engine

import (
	"context"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/exec"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/query/write"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/store/lock"
)

// lockAffected keeps DDL away from the tables that a statement writes or consults.
func (s *Session) lockAffected(ctx context.Context, affected *write.AffectedTables) error {
	if err := s.lockTables(ctx, affected.Written, lock.IntentExclusive); err != nil {
		return err
	}
	return s.lockTables(ctx, affected.Consulted, lock.IntentShared)
}

func (s *Session) lockTables(ctx context.Context, tables []*catalog.Table, mode lock.Mode) error {
	tx := s.control.Tx
	for _, t := range tables {
		stored, err := s.sharedStorageOf(t)
		if err == nil {
			err = tx.LockTable(ctx, stored, mode, lock.Savepoint, tx.LockTimeout)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// within calls work outside any plan, with the session's present schema and the latest rows.
func (s *Session) within(ctx context.Context, work func(*exec.Env) error) error {
	schema := s.editor.Snapshot()
	snapshot := s.control.Tx.Latest(ctx)
	defer snapshot.Release()
	x := &execution{plan: &cachedPlan{key: s.planKey(schema)}}
	x.enter(ctx, s, snapshot)
	return work(&x.env)
}

func (s *Session) setConstraints(ctx context.Context, stmt *ast.SetConstraints) error {
	if err := s.deferred.Set(ctx, stmt, s.editor.Snapshot(), s.scope().path); err != nil {
		return err
	}
	return s.checker.TestImmediate(ctx)
}

// Rules returns what every write to a table obeys.
func (x *execution) Rules(t *catalog.Table) (*plan.Rules, error) {
	return x.session.rulesOf(x.env.Catalog, t)
}

// User returns who will see the statement's errors, also from inside a routine that has its owner's rights.
func (x *execution) User() catalog.ID { return x.session.settings.User() }

// SkipPast moves an identity column's sequence past a value inserted by hand.
func (x *execution) SkipPast(sequence *catalog.Sequence, n int64) error {
	return x.session.sequences.SkipPast(sequence, n)
}

// Deferred returns the checks that the transaction has put off.
func (x *execution) Deferred() *write.Deferred { return x.session.deferred }
