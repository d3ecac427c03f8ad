package routine

import (
	"fmt"
	"strings"

	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

func (c *compiler) writeTrace(step *ast.Perform) {
	if len(step.Call.Args) != 1 {
		fail(step.Offset(), sqlerr.UndefinedFunction, "WRITETRACE takes 1 argument, not %d", len(step.Call.Args))
	}
	e := c.expression(step.Call.Args[0], value.Type{})
	c.emit(step.Offset(), func(a *Activation) error {
		v, t, err := a.evaluate(e)
		if err != nil {
			return err
		}
		m := a.machine
		m.tracer.WriteTrace(a.program.object, value.Format(v, t, m.session.Settings.Zone))
		return nil
	})
}

// traceStart shows what a run begins with.
func (a *Activation) traceStart() {
	a.traced = -1
	a.trace("start of " + describe(a.program.object))
	for slot := statusSlots; slot < len(a.values); slot++ {
		if !a.values[slot].IsNull() {
			a.traceValue(slot)
		}
	}
}

// traceStep shows the line that the present step is on, unless the step before was the same piece of it.
func (a *Activation) traceStep() {
	if a.traced == a.at {
		return
	}
	a.traced = a.at
	text := a.program.text
	before := text[:a.at]
	line, _, _ := strings.Cut(text[strings.LastIndexByte(before, '\n')+1:], "\n")
	a.trace(fmt.Sprintf("%04d: %s", 1+strings.Count(before, "\n"), strings.TrimSpace(line)))
}

func (a *Activation) traceValue(slot int) {
	if v := a.program.variables[slot]; v.name != "" {
		a.trace(v.name + " := " + value.Format(a.values[slot], a.typeOf(slot), a.machine.session.Settings.Zone))
	}
}
