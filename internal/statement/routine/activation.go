package routine

import (
	"context"
	"fmt"
	"strings"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/session"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/store/table"
	"github.com/solidgo/solidgo/internal/value"
)

type state uint8

const (
	running   state = iota
	atRow           // after RETURN ROW
	atLastRow       // ended, with a row for the caller
	ended
)

// Activation is one run of a routine or trigger. It is reused, with the closures that
// it has compiled, by later runs in the same World.
type Activation struct {
	program *program
	world   World
	scope   session.Scope
	types   *catalog.Snapshot // that variables have their types from: that of world, or a later one

	evaluator   eval.Compiler
	functions   function.Context
	compiled    []compiled
	conversions []conversion
	variants    map[dynamicKey]*sqlStatement

	machine  *Machine
	ctx      context.Context
	trace    func(line string) // nil unless it is traced
	traced   int               // the position of the last step shown in the trace
	state    state
	at, next int           // the position of the present step, and the number of the next
	values   []value.Value // the variables: the end of the evaluator's frame
	cursors  []cursor
	whenever ast.Whenever

	call  *boundCall
	unset []int // the parameters that are yet to take their defaults

	args, row []value.Value // reusable space

	callersView *table.Snapshot // see Machine.CallersView
}

// activate readies a run of a routine or trigger.
func (m *Machine) activate(ctx context.Context, p *program, world World) (*Activation, error) {
	a := p.idle.Take()
	if a == nil || a.world != world || a.types != world.Schema {
		scope, err := scopeOf(world.Schema, p.object, world.User)
		if err != nil {
			return nil, err
		}
		a = &Activation{program: p, world: world, scope: scope, types: world.Schema}
		a.evaluator.Init(scratchSlots+len(p.variables), 0, nil)
		a.evaluator.Begin(&a.functions, nil, nil)
		a.values, a.compiled, a.cursors = a.evaluator.Frame()[scratchSlots:], make([]compiled, p.expressions), make([]cursor, len(p.cursors))
	}
	a.machine, a.ctx, a.functions.Context, a.functions.Zone = m, ctx, ctx, m.session.Settings.Zone
	a.state, a.at, a.next, a.whenever = running, 0, 0, ast.Whenever{}
	a.values[successSlot] = one
	a.trace = m.tracer.Tracer(p.object)
	return a, nil
}

// release ends the run, wherever it stands.
func (a *Activation) release() {
	for i := range a.cursors {
		if rows := a.cursors[i].rows; rows != nil {
			_, _ = rows.Close(nil) // it fails only with the transaction, which the caller learns anyway
		}
	}
	if a.trace != nil {
		a.trace("end of " + describe(a.program.object))
	}
	clear(a.cursors)
	clear(a.evaluator.Frame())
	clear(a.args)
	clear(a.row)
	a.machine, a.ctx, a.functions.Context, a.trace, a.call, a.unset = nil, nil, nil, nil, nil, a.unset[:0]
	a.program.idle.Leave(a)
}

// resume runs steps until there is a row for the caller, or the run ends.
func (a *Activation) resume() (err error) {
	m := a.machine
	if err := m.push(a); err != nil {
		a.state = ended
		return err
	}
	outer := m.session.EnterScope(a.scope)
	defer func() {
		if panicked := recover(); panicked != nil {
			err = sqlerr.Recovered(panicked)
		}
		m.session.LeaveScope(outer)
		m.pop()
		if err != nil {
			a.state, err = ended, a.locate(err)
		}
	}()
	if a.next == 0 && a.state == running {
		if err := a.begin(); err != nil {
			return err
		}
	}
	steps := a.program.steps
	for a.state = running; a.state == running; {
		step := &steps[a.next]
		a.at, a.next = step.at, a.next+1
		if a.trace != nil {
			a.traceStep()
		}
		if err := step.run(a); err != nil {
			return err
		}
	}
	return nil
}

// begin assigns default values to the parameters that have no argument.
func (a *Activation) begin() error {
	p := a.program
	if a.trace != nil {
		a.traceStart()
	}
	for _, param := range a.unset {
		if err := a.assign(p.firstParam+param, p.defaults[param]); err != nil {
			return sqlerr.Unpositioned(err)
		}
	}
	return nil
}

// exit is RETURN, which gives the caller the result's columns as they stand unless the body has a RETURN ROW.
func (a *Activation) exit() error {
	if a.state = atLastRow; a.program.streams {
		a.state = ended
	}
	return nil
}

// locate adds the routine and the line to the places that an error has passed through.
func (a *Activation) locate(err error) error {
	line := sqlerr.Locate(sqlerr.Positioned(err, a.at), a.program.text).Line
	located := sqlerr.Unpositioned(err)
	switch here := fmt.Sprintf("%s, line %d", describe(a.program.object), line); {
	case located.Where == "":
		located.Where = "in " + here
	case !strings.Contains(located.Where+";", here+";"): // a recursion is told once
		located.Where += "; from " + here
	}
	return located
}
