package routine

import (
	"context"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement/event"
)

func (c *compiler) waitEvent(step *ast.WaitEvent) {
	cases := len(step.Cases)
	events, into, starts, end := make([]ast.Name, cases), make([][]int, cases), make([]int, cases), new(int)
	c.emit(step.Offset(), func(a *Activation) error {
		posted, which, err := a.machine.waitEvent(a.ctx, events)
		if err != nil {
			return err
		}
		event, slots := events[which], into[which]
		if len(slots) > len(posted.Values) {
			return sqlerr.At(event.Offset(), sqlerr.SyntaxError, "WHEN names %d variables, but event %q has %d parameters", len(slots), event, len(posted.Values))
		}
		for i, slot := range slots {
			if err := a.store(slot, posted.Values[i], posted.Event.Params[i].Type); err != nil {
				return err
			}
		}
		a.next = starts[which]
		return nil
	})
	for i, when := range step.Cases {
		events[i], into[i] = when.Event, c.slotsOf(when.Into)
		c.placeLabel(&starts[i])
		c.block(when.Steps)
		c.jump(step.Offset(), end)
	}
	c.placeLabel(end)
}

// waitEvent returns when one of the events has been posted, with its place among them, or when ctx has ended.
func (m *Machine) waitEvent(ctx context.Context, names []ast.Name) (post event.Post, which int, err error) {
	return m.events.Wait(ctx, func() ([]*catalog.Event, error) {
		in, err := event.ScopeOf(m.session)
		if err != nil {
			return nil, err
		}
		return in.FindToReceive(names...)
	})
}
