package engine

import (
	"context"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/exec"
	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/query/write"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/store/table"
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
	env := &x.env
	env.Context, env.Functions, env.Tx, env.Snapshot = ctx, &x.functions, s.control.Tx, snapshot
	env.Catalog, env.Host, env.WorkMemory, env.TempFiles = x.plan.key.schema, x, s.settings.WorkMemoryBytes, s.db.fs
}

// start takes over the snapshot. If it fails, x is closed.
func (x *execution) start(ctx context.Context, s *Session, snapshot *table.Snapshot, args []value.Value) (err error) {
	x.enter(ctx, s, snapshot)
	for i := copy(x.args, args[:x.plan.variables]); i < len(x.args) && err == nil; i++ {
		if t := &x.plan.Params[i].Type; args[i].NeedsNoCoercion(t) {
			x.args[i] = args[i]
		} else {
			x.args[i], err = value.CoerceArgument(args[i], *t, s.settings.Zone)
		}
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
