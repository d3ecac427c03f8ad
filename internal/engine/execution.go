package engine

import (
	"context"
	"fmt"
	"time"

	"github.com/solidgo/solidgo/internal/query/exec"
	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/query/write"
	"github.com/solidgo/solidgo/internal/session"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement/upkeep"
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
	host    session.FunctionHost
	result  Result
	// locking says that the run takes locks as it reads.
	locking bool
}

// compile makes an execution of a plan.
func compile(p *cachedPlan, analyze bool) (*execution, error) {
	x := &execution{plan: p, args: make([]value.Value, len(p.Params)+len(p.Literals))}
	options := exec.Options{Analyze: analyze}
	if p.Writes || p.Locks {
		x.writes = write.NewStatement(p.key.schema, p.Statement)
		if p.followed {
			upkeep.Follow(x.writes)
		}
		options.Writer = x.writes.Build
	}
	var err error
	x.program, err = exec.Compile(p.Statement, options)
	return x, err
}

func (p *cachedPlan) execution() (*execution, error) {
	if x := p.idle.Take(); x != nil {
		return x, nil
	}
	return compile(p, false)
}

// enter makes x the host of a run in a session.
func (x *execution) enter(ctx context.Context, s *Session, snapshot *table.Snapshot) {
	x.session, x.result, x.locking = s, Result{}, false
	x.functions.Context, x.functions.Zone, x.functions.Session = ctx, s.state.Settings.Zone, &x.host
	x.host.State, x.host.Scope, x.host.Env, x.host.Found = &s.state, x.plan.key.Scope, &x.env, s.state.Status
	x.host.Found.TransactionCount = int64(s.state.Control.Count())
	began := s.state.Control.Began()
	if began.IsZero() && s.running != nil {
		began = s.running.functions.TransactionTime()
	}
	x.functions.Start(began)
	env := &x.env
	env.Context, env.Functions, env.Tx, env.Snapshot = ctx, &x.functions, s.state.Control.Tx, snapshot
	env.Catalog, env.Host, env.WorkMemory, env.TempFiles = x.plan.key.schema, x, s.state.Settings.WorkMemoryBytes, s.db.fs
	env.SortRows = s.state.Settings.SortRows
}

// start takes over the snapshot. If it fails, x is closed.
func (x *execution) start(ctx context.Context, s *Session, snapshot *table.Snapshot, args []value.Value) (err error) {
	if view := s.routines.CallersView(); view != nil {
		snapshot.SeeAs(view)
	}
	x.enter(ctx, s, snapshot)
	d := x.plan.key.Dialect
	for i := copy(x.args, args[:x.plan.variables]); i < len(x.plan.Params) && err == nil; i++ {
		if t := &x.plan.Params[i].Type; d.Has(dialect.WireValues | dialect.Microseconds | dialect.NoNulInText) {
			x.args[i], err = conformArgument(d, args[i], t, s.state.Settings.Zone)
		} else if args[i].NeedsNoCoercion(t) {
			x.args[i] = args[i]
		} else if x.args[i], err = value.CoerceArgument(args[i], *t, s.state.Settings.Zone); err != nil {
			err = namingArgument(err, i-x.plan.variables+1)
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

// namingArgument says which argument it is that does not suit its place.
func namingArgument(err error, number int) error {
	named := *sqlerr.From(err)
	if named.Code != sqlerr.DatatypeMismatch {
		return err
	}
	named.Message = fmt.Sprintf("argument %d: %s", number, named.Message)
	return &named
}

// conformArgument is value.CoerceArgument under the rules of a dialect. PostgreSQL's drivers give a TIMESTAMP
// what the clock of a time.Time shows, whatever its zone.
func conformArgument(d dialect.Dialect, v value.Value, t *value.Type, zone *time.Location) (_ value.Value, err error) {
	if d.Has(dialect.WireValues) && (t.Kind == value.Timestamp || t.Elem == value.Timestamp) {
		v, err = value.WallClockArgument(v)
	}
	if err == nil && !v.NeedsNoCoercion(t) {
		v, err = value.CoerceArgument(v, *t, zone)
	}
	if err != nil {
		return v, err
	}
	return function.Conform(d, v)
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
	x.env, x.session, x.host.State, x.functions.Context = exec.Env{}, nil, nil, nil
	result := x.result
	if x.writes != nil {
		result.RowsAffected = x.writes.RowsAffected()
	}
	x.plan.idle.Leave(x)
	return result
}

// within calls work outside any plan, with the session's present schema and the latest rows.
func (s *Session) within(ctx context.Context, work func(*exec.Env) error) error {
	schema := s.state.Editor.Snapshot()
	snapshot := s.state.Control.Tx.Latest(ctx)
	defer snapshot.Release()
	x := &execution{plan: &cachedPlan{key: s.planKey(schema)}}
	x.enter(ctx, s, snapshot)
	return work(&x.env)
}
