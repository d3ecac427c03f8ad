package routine

import (
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

func (c *compiler) waitEvent(step *ast.WaitEvent) {
	cases := len(step.Cases)
	events, into, starts, end := make([]ast.Name, cases), make([][]int, cases), make([]int, cases), new(int)
	c.emit(step.Offset(), func(a *Activation) error {
		posted, err := a.machine.host.WaitEvent(a.ctx, events)
		if err != nil {
			return err
		}
		event, slots := events[posted.Which], into[posted.Which]
		if len(slots) > len(posted.Values) {
			return sqlerr.At(event.Offset(), sqlerr.SyntaxError, "WHEN names %d variables, but event %q has %d parameters", len(slots), event, len(posted.Values))
		}
		for i, slot := range slots {
			if err := a.store(slot, posted.Values[i], posted.Params[i].Type); err != nil {
				return err
			}
		}
		a.next = starts[posted.Which]
		return nil
	})
	for i, when := range step.Cases {
		events[i], into[i] = when.Event, c.slotsOf(when.Into)
		c.land(&starts[i])
		c.block(when.Steps)
		c.jump(step.Offset(), end)
	}
	c.land(end)
}
