package routine

import (
	"cmp"
	"context"
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/session"
	"github.com/solidgo/solidgo/internal/session/settings"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement"
	"github.com/solidgo/solidgo/internal/statement/event"
	"github.com/solidgo/solidgo/internal/store/table"
	"github.com/solidgo/solidgo/internal/value"
)

// Machine runs the routines and triggers of one connection.
type Machine struct {
	session *session.State
	runner  statement.Runner
	events  *event.Queue
	tracer  Tracer
	cache   *Cache
	// stack holds the activations that are carrying out a step, the outermost first.
	// One that waits for its caller to ask for another row is not among them.
	stack []*Activation
	// suspended are the statements that wait for a trigger or function, the outermost first.
	suspended    []Caller
	atomicBlocks int // how many BEGIN ATOMIC blocks are running
	callerCount  int // @@TRANCOUNT as the outermost CALL found it
}

// Tracer takes the traces of a connection's routines and triggers.
type Tracer interface {
	// WriteTrace carries out WRITETRACE.
	WriteTrace(writer catalog.Object, text string)
	// Tracer returns what takes a line for each step and assignment of a routine or trigger about to start, or nil.
	Tracer(traced catalog.Object) func(line string)
}

// NewMachine returns the machine of a connection, which waits for events in a queue.
func NewMachine(s *session.State, runner statement.Runner, events *event.Queue, tracer Tracer, cache *Cache) Machine {
	return Machine{session: s, runner: runner, events: events, tracer: tracer, cache: cache}
}

// World is the state of a connection that gives a routine its meaning.
type World struct {
	Schema    *catalog.Snapshot
	User      catalog.ID
	Functions *session.GoFunctions
}

func (m *Machine) world() (World, error) {
	schema, err := m.session.Schema()
	return World{Schema: schema, User: m.session.Scope().User, Functions: m.session.Functions}, err
}

// env returns the binder's environment for the connection's current World.
func (m *Machine) env() (*binder.Env, error) {
	schema, err := m.session.Schema()
	if err != nil {
		return nil, err
	}
	return m.session.Env(schema), nil
}

// load returns an activation of a routine or trigger as the connection now sees it. Its caller is the present user, unless one is given.
func (m *Machine) load(ctx context.Context, o catalog.Object, caller catalog.ID) (*Activation, error) {
	if ctx.Err() != nil {
		return nil, sqlerr.Canceled(ctx)
	}
	world, err := m.world()
	if err != nil {
		return nil, err
	}
	world.User = cmp.Or(caller, world.User)
	p, err := m.cache.get(m.runner, world.Schema, o)
	if err != nil {
		return nil, err
	}
	return m.activate(ctx, p, world)
}

func (m *Machine) push(a *Activation) error {
	trigger, limits := a.program.kind == triggerKind, &m.session.Settings.Parameters
	what, limit := "procedures and functions", limits.MaxNestedProcedures
	if trigger {
		what, limit = "triggers", limits.MaxNestedTriggers
	}
	if limit = cmp.Or(limit, settings.DefaultMaxNesting); len(m.stack) >= limit && len(m.running(trigger)) >= limit {
		return sqlerr.New(sqlerr.StatementTooComplex, "too many nested %s: the limit is %d", what, limit)
	}
	m.stack = append(m.stack, a)
	return nil
}

func (m *Machine) pop() {
	last := len(m.stack) - 1
	m.stack[last], m.stack = nil, m.stack[:last]
}

// Procedures returns the procedures and functions now running, the outermost first.
func (m *Machine) Procedures() []function.Routine { return m.running(false) }

// Triggers returns the triggers now running, the outermost first.
func (m *Machine) Triggers() []function.Routine { return m.running(true) }

func (m *Machine) running(triggers bool) (list []function.Routine) {
	for _, a := range m.stack {
		if (a.program.kind == triggerKind) == triggers {
			list = append(list, function.Routine{Schema: a.scope.Path.SchemaNames()[0], Name: a.program.object.Head().Name})
		}
	}
	return list
}

// insideStatement reports whether a trigger or function is running, and so the statement that set it off.
func (m *Machine) insideStatement() bool {
	return slices.ContainsFunc(m.stack, func(a *Activation) bool { return a.program.kind != procedureKind })
}

func (m *Machine) checkMayWrite() error {
	for _, a := range m.stack {
		if a.program.readsOnly {
			return sqlerr.Hinted(sqlerr.New(sqlerr.ModifyingNotPermitted, "%s is declared not to change the database", describe(a.program.object)),
				"only a routine that is VOLATILE and MODIFIES SQL DATA may, as is the default")
		}
	}
	return nil
}

// CallersView returns the snapshot of the statement that called the innermost running routine, if that is
// a function under dialect.StableSnapshots. Otherwise it returns nil.
func (m *Machine) CallersView() *table.Snapshot {
	if len(m.stack) == 0 {
		return nil
	}
	return m.stack[len(m.stack)-1].callersView
}

// CallFunction runs a function made by CREATE FUNCTION. The arguments have the types of its parameters.
func (m *Machine) CallFunction(ctx context.Context, caller Caller, r *catalog.Routine, user catalog.ID, args []value.Value) (value.Value, error) {
	m.suspend(caller)
	defer m.resumeCaller()
	a, err := m.load(ctx, r, user)
	if err != nil {
		return null, err
	}
	defer a.release()
	p := a.program
	if p.strict && slices.ContainsFunc(args, value.Value.IsNull) {
		return null, nil
	}
	if p.readsOnly && a.scope.Dialect.Has(dialect.StableSnapshots) {
		a.callersView = caller.View()
	}
	copy(a.values[p.firstParam:], args)
	err = a.resume()
	a.callersView = nil
	return a.values[p.firstResult], err
}
