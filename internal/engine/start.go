package engine

import (
	"context"
	"runtime"
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement/ddl"
	"github.com/solidgo/solidgo/internal/store/table"
	"github.com/solidgo/solidgo/internal/value"
)

// startStatement plans a query or write and starts it, inside the running transaction.
func (s *Session) startStatement(ctx context.Context, stmt *statement, args []value.Value) (*execution, error) {
	return s.startPlanned(ctx, args, func(schema *catalog.Snapshot) (*execution, error) {
		p, err := s.planFor(ctx, stmt, schema, args)
		if err != nil {
			return nil, err
		}
		return p.execution()
	})
}

// startPlanned starts the execution that prepare makes for the schema, asking again if the
// schema changes before the statement has its locks and its snapshot. From then on its
// tables keep their shape: DDL waits for writers, and what it drops outlives readers.
func (s *Session) startPlanned(ctx context.Context, args []value.Value, prepare func(*catalog.Snapshot) (*execution, error)) (*execution, error) {
	for {
		schema, err := s.schema()
		if err != nil {
			return nil, err
		}
		x, err := prepare(schema)
		if err != nil {
			return nil, err
		}
		if err = s.admit(ctx, x.plan); err != nil {
			if s.editor.Snapshot() != schema && !transactionOrWaitEnded(err) {
				continue
			}
			return nil, err
		}
		if x.plan.timeless {
			return x, x.start(ctx, s, s.control.Tx.Latest(ctx), args)
		}
		snapshot := s.control.Tx.Snapshot(ctx)
		if err := s.lockPessimistic(ctx, snapshot, x.plan.pessimistic); err != nil {
			snapshot.Release()
			return nil, err
		}
		if s.editor.Snapshot() == schema && !s.awaitsSchemaCommit(snapshot) {
			return x, x.start(ctx, s, snapshot, args)
		}
		snapshot.Release()
		runtime.Gosched()
	}
}

func transactionOrWaitEnded(err error) bool {
	return sqlerr.Is(err, sqlerr.DeadlockDetected) || sqlerr.Is(err, sqlerr.LockNotAvailable) || sqlerr.Is(err, sqlerr.QueryCanceled)
}

// awaitsSchemaCommit reports whether the schema comes from a commit that a new snapshot would see, or very soon, and this one does not.
func (s *Session) awaitsSchemaCommit(snapshot *table.Snapshot) bool {
	if s.editor.Since() <= snapshot.Timestamp() {
		return false
	}
	level := s.control.Tx.Options().Isolation
	return level == table.ReadCommitted || level == table.ReadUncommitted
}

// admit checks that the transaction may run the plan, and locks the tables that it may write against DDL.
func (s *Session) admit(ctx context.Context, p *cachedPlan) error {
	if len(p.Tables) > 0 {
		if err := s.beginImplicitly(); err != nil {
			return err
		}
	}
	if !p.Writes && !p.Locks {
		return nil
	}
	tx := s.control.Tx
	if tx.Options().ReadOnly && !s.changesOnlyTemporary(p) {
		return s.control.CheckWritable("a statement that writes or locks rows")
	}
	return s.lockAffected(ctx, &p.affected)
}

// changesOnlyTemporary reports whether all that the plan writes or locks is in temporary tables.
func (s *Session) changesOnlyTemporary(p *cachedPlan) bool {
	shared := func(t *catalog.Table) bool { return !ddl.HasPrivateRows(t) && !s.editor.IsTemporary(t) }
	return !slices.ContainsFunc(p.affected.Written, shared) && !(p.Locks && slices.ContainsFunc(p.affected.Consulted, shared))
}

// schemaToWorkIn is schema for a statement that counts as work, and so may begin a transaction implicitly.
func (s *Session) schemaToWorkIn() (*catalog.Snapshot, error) {
	schema, err := s.schema()
	if err != nil {
		return nil, err
	}
	return schema, s.beginImplicitly()
}

// beginImplicitly turns the transaction of a top-level statement into one that the program must end, if the session asks for that.
func (s *Session) beginImplicitly() error {
	if !s.settings.ImplicitTransactions || s.control.Explicit() || s.running != nil || s.routine != nil {
		return nil
	}
	return s.control.Begin(&ast.Begin{})
}
