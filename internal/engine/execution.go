package engine

import (
	"context"
	"runtime"
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/ddl"
	"github.com/solidgo/solidgo/internal/query/exec"
	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/query/write"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/table"
	"github.com/solidgo/solidgo/internal/value"
)

// execution is a compiled plan with all that one run of it needs. It is reused, by
// any session, and while it runs it is the host that the executor and functions call.
type execution struct {
	plan      *cachedPlan
	program   *exec.Program
	writes    *write.Statement // nil unless the plan writes or locks rows
	env       exec.Env
	functions function.Context
	args      []value.Value

	session *Session
	scope   scope
	result  Result
	status  function.Status // as the statement found it, however late its rows are read
	// locking says that the run takes locks as it reads.
	locking bool
}

// compile makes an execution of a plan.
func compile(p *cachedPlan, analyze bool) (*execution, error) {
	x := &execution{plan: p, args: make([]value.Value, len(p.Params))}
	options := exec.Options{Analyze: analyze}
	if p.Writes || p.Locks {
		x.writes = write.NewStatement(p.key.schema, p.Statement)
		if p.followed {
			follow(x.writes)
		}
		options.Writer = x.writes.Build
	}
	var err error
	x.program, err = exec.Compile(p.Statement, options)
	return x, err
}

func (p *cachedPlan) execution() (*execution, error) {
	if x := p.spares.Take(); x != nil {
		return x, nil
	}
	return compile(p, false)
}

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
	if s.settings.ImplicitTransactions && len(p.Tables) > 0 {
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
	return s.lockReach(ctx, &p.reach)
}

// changesOnlyTemporary reports whether all that the plan writes or locks is in temporary tables.
func (s *Session) changesOnlyTemporary(p *cachedPlan) bool {
	shared := func(t *catalog.Table) bool { return !ddl.HasPrivateRows(t) && !s.editor.IsTemporary(t) }
	return !slices.ContainsFunc(p.reach.Written, shared) && !(p.Locks && slices.ContainsFunc(p.reach.Consulted, shared))
}

// beginImplicitly turns the transaction of a top-level statement into one that the program must end.
func (s *Session) beginImplicitly() error {
	if s.control.Explicit() || s.running != nil || s.routine != nil {
		return nil
	}
	return s.control.Begin(&ast.Begin{})
}

// enter makes x the host of a run in a session.
func (x *execution) enter(ctx context.Context, s *Session, snapshot *table.Snapshot) {
	x.session, x.scope, x.result, x.locking = s, x.plan.key.scope, Result{}, false
	x.functions.Context, x.functions.Zone, x.functions.Session = ctx, s.settings.Zone, (*functionHost)(x)
	x.status = s.status
	x.status.TransactionCount = int64(s.control.Count())
	began := s.control.Began()
	if began.IsZero() && s.running != nil {
		began = s.running.functions.TransactionTime()
	}
	x.functions.Start(began)
	x.env = exec.Env{
		Context: ctx, Functions: &x.functions, Tx: s.control.Tx, Snapshot: snapshot, Catalog: x.plan.key.schema,
		Host: x, WorkMemory: s.settings.WorkMemoryBytes, TempFiles: s.db.fs,
	}
}

// start takes over the snapshot. If it fails, x is closed.
func (x *execution) start(ctx context.Context, s *Session, snapshot *table.Snapshot, args []value.Value) (err error) {
	x.enter(ctx, s, snapshot)
	for i := copy(x.args, args[:x.plan.variables]); i < len(x.args) && err == nil; i++ {
		x.args[i], err = value.CoerceArgument(args[i], x.plan.Params[i].Type, s.settings.Zone)
	}
	if err == nil {
		outer := s.running
		s.running = x
		err = x.program.Start(&x.env, x.args)
		s.running = outer
	}
	if err != nil {
		x.Close()
	}
	return err
}

// Next moves to the next row.
func (x *execution) Next() (bool, error) {
	s := x.session
	outer := s.running
	s.running = x
	more, err := x.program.Next()
	s.running = outer
	return more, err
}

// Row appends the values of the current row.
func (x *execution) Row(dst []value.Value) []value.Value { return x.program.Row(dst) }

// Close ends the run and leaves x for the next.
func (x *execution) Close() Result {
	x.program.Close()
	x.env.Snapshot.Release()
	clear(x.args)
	x.env, x.session, x.functions.Context = exec.Env{}, nil, nil
	result := x.result
	if x.writes != nil {
		result.RowsAffected = x.writes.RowsAffected()
	}
	x.plan.spares.Leave(x)
	return result
}

// Table returns the rows of a table.
func (x *execution) Table(t *catalog.Table) (stored *table.Table, pessimistic bool, err error) {
	if stored, err = x.session.storageOf(x.env.Context, t); err != nil {
		return nil, false, err
	}
	// A table's first storage is rightly empty to an older snapshot. A later one holds rows that such a snapshot should see.
	if t.Storage != t.ID && stored.CreatedAt() > x.env.Snapshot.Timestamp() {
		return nil, false, sqlerr.New(sqlerr.SerializationFailure, "could not serialize access: table %q was rewritten after this transaction began", t.Name)
	}
	pessimistic = x.env.Catalog.IsPessimistic(t)
	x.locking = x.locking || x.env.Snapshot.Locking(pessimistic)
	return stored, pessimistic, nil
}

// Index returns the entries of an index.
func (x *execution) Index(t *catalog.Table, index *catalog.Index) (*table.Index, error) {
	return x.session.indexOf(x.env.Context, t, index)
}

// NextValue draws from a sequence.
func (x *execution) NextValue(sequence *catalog.Sequence, identity bool) (int64, error) {
	s := x.session
	if x.env.Tx.Options().ReadOnly && !s.editor.IsTemporary(sequence) {
		return 0, s.control.CheckWritable("nextval()")
	}
	n, err := s.sequences.Next(x.env.Context, sequence)
	if identity && err == nil {
		x.result.LastInsertID, x.result.HasInsertID = n, true
	}
	return n, err
}

// CurrentValue returns what the session last drew from a sequence.
func (x *execution) CurrentValue(sequence *catalog.Sequence) (int64, error) {
	return x.session.sequences.Current(sequence)
}
