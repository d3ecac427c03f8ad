package routine

import (
	"cmp"
	"context"
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// maxNesting bounds the procedures and functions that run at once, and likewise the triggers.
const maxNesting = 16

// Machine runs the routines and triggers of one connection.
type Machine struct {
	host  Host
	cache *Cache
	// stack holds the activations that are carrying out a step, the outermost first.
	// One that waits for its caller to ask for another row is not among them.
	stack []*Activation
}

// NewMachine returns the machine of a connection.
func NewMachine(host Host, cache *Cache) Machine { return Machine{host: host, cache: cache} }

// load returns an activation of a routine or trigger as the connection now sees it. Its caller is the present user, unless one is given.
func (m *Machine) load(ctx context.Context, o catalog.Object, caller catalog.ID) (*Activation, error) {
	if ctx.Err() != nil {
		return nil, sqlerr.Canceled(ctx)
	}
	world, err := m.host.World()
	if err != nil {
		return nil, err
	}
	world.User = cmp.Or(caller, world.User)
	p, err := m.cache.get(m.host, world.Schema, o)
	if err != nil {
		return nil, err
	}
	return m.activate(ctx, p, world)
}

func (m *Machine) push(a *Activation) error {
	trigger := a.program.kind == triggerKind
	if len(m.stack) >= maxNesting && len(m.running(trigger)) >= maxNesting {
		what := "procedures and functions"
		if trigger {
			what = "triggers"
		}
		return sqlerr.New(sqlerr.StatementTooComplex, "too many nested %s: the limit is %d", what, maxNesting)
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
			list = append(list, function.Routine{Schema: a.scope.Path.CurrentSchema(), Name: a.program.object.Head().Name})
		}
	}
	return list
}

// Depth counts the routines and triggers now running.
func (m *Machine) Depth() int { return len(m.stack) }

// InsideStatement reports whether a trigger or function is running, and so the statement that set it off.
func (m *Machine) InsideStatement() bool {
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

// CallFunction runs a function made by CREATE FUNCTION. The arguments have the types of its parameters.
func (m *Machine) CallFunction(ctx context.Context, r *catalog.Routine, caller catalog.ID, args []value.Value) (value.Value, error) {
	a, err := m.load(ctx, r, caller)
	if err != nil {
		return null, err
	}
	defer a.release()
	p := a.program
	if p.strict && slices.ContainsFunc(args, value.Value.IsNull) {
		return null, nil
	}
	copy(a.values[p.firstParam:], args)
	err = a.resume()
	return a.values[p.firstResult], err
}
