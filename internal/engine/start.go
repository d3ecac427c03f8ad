package engine

import (
	"context"
	"runtime"
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/explain"
	"github.com/solidgo/solidgo/internal/session"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// runPlanned starts a query or a write.
func (r *request) runPlanned() error {
	s, c := r.session, (*cursor)(r)
	x, err := c.startRestartable()
	if err != nil {
		return err
	}
	c.source, c.columns, c.rowsOf = x, x.plan.Columns, x.plan.RowsOf
	if s.admin.WantsPlans() && !c.stmt.expression {
		p := x.plan
		s.admin.TracePlan(c.stmt.script.text, func(estimates bool) []string {
			return explain.Tree(p.Statement, p.spell, explain.Format{NoEstimates: !estimates})
		})
	}
	switch {
	case !x.plan.effects && !x.locking:
		if c.leave(nil); c.err != nil {
			return c.err
		}
	case c != &s.executing && !c.stmt.runsOnDemand() && (x.plan.Writes || x.plan.Locks):
		c.buffer()
	}
	return nil
}

// startStatement plans a query or write and starts it, inside the running transaction.
func (s *Session) startStatement(ctx context.Context, stmt *prepared, args []value.Value) (*execution, error) {
	return s.startPlanned(ctx, args, func(schema *catalog.Snapshot) (*execution, error) {
		if stmt.shaped != nil {
			if x, err := s.sharedExecution(ctx, stmt, schema); x != nil || err != nil {
				return x, err
			}
		}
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
		schema, err := s.state.Schema()
		if err != nil {
			return nil, err
		}
		x, err := prepare(schema)
		if err != nil {
			return nil, err
		}
		if err = s.lockForPlan(ctx, x.plan); err != nil {
			if s.state.Editor.Snapshot() != schema && !transactionOrWaitEnded(err) {
				continue
			}
			return nil, err
		}
		if x.plan.readsNoTable {
			return x, x.start(ctx, s, s.state.Control.Tx.Latest(ctx), args)
		}
		snapshot := s.state.Control.Tx.Snapshot(ctx)
		if err := s.state.LockPessimistic(ctx, snapshot, x.plan.pessimistic); err != nil {
			snapshot.Release()
			return nil, err
		}
		if s.state.Editor.Snapshot() == schema && !s.state.AwaitsSchemaCommit(snapshot) {
			if _, kept := s.state.Control.Tx.KeptSnapshot(); kept {
				if x, err = s.suitSnapshot(x, prepare); err != nil {
					snapshot.Release()
					return nil, err
				}
			}
			return x, x.start(ctx, s, snapshot, args)
		}
		snapshot.Release()
		runtime.Gosched()
	}
}

// suitSnapshot returns x, or a new execution that trusts no constraint which is newer than the transaction's snapshot.
func (s *Session) suitSnapshot(x *execution, prepare func(*catalog.Snapshot) (*execution, error)) (*execution, error) {
	p := x.plan
	relaxed, err := s.state.SchemaForSnapshot(p.key.schema, p.Statement, p.Writes || p.Locks)
	if relaxed == nil {
		return x, err
	}
	if x, err = prepare(relaxed); sqlerr.Is(err, sqlerr.GroupingError) {
		err = session.NewerConstraintError()
	}
	return x, err
}

func transactionOrWaitEnded(err error) bool {
	return sqlerr.Is(err, sqlerr.DeadlockDetected) || sqlerr.Is(err, sqlerr.LockNotAvailable) || sqlerr.Is(err, sqlerr.QueryCanceled)
}

// lockForPlan checks that the transaction may run the plan, and locks the tables that it may write against DDL.
func (s *Session) lockForPlan(ctx context.Context, p *cachedPlan) error {
	if len(p.Tables) > 0 {
		if err := s.state.BeginImplicitly(); err != nil {
			return err
		}
	}
	if !p.Writes && !p.Locks {
		return nil
	}
	tx := s.state.Control.Tx
	if tx.Options().ReadOnly && !s.changesOnlyTemporary(p) {
		return s.state.Control.CheckWritable("a statement that writes or locks rows")
	}
	return s.state.LockAffected(ctx, &p.affected)
}

// changesOnlyTemporary reports whether all that the plan writes or locks is in temporary tables.
func (s *Session) changesOnlyTemporary(p *cachedPlan) bool {
	shared := func(t *catalog.Table) bool { return !t.HasPrivateRows() && !s.state.Editor.IsTemporary(t) }
	return !slices.ContainsFunc(p.affected.Written, shared) && !(p.Locks && slices.ContainsFunc(p.affected.Consulted, shared))
}
