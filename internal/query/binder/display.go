package binder

import (
	"strings"

	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/value"
)

// How some values show depends on the session: a reg type as a name, an interval in a style.
// Such a value is marked wherever it may be written out: in a result, a cast to text or a call.

func (b *binder) needsDisplay(t value.Type) bool {
	return t.IsReg() || b.env.ISOIntervals && (t.Kind == value.Interval || t.Elem == value.Interval) && b.origin.isAdHoc()
}

// displayed marks the values of e.
func (b *binder) displayed(e plan.Expr) plan.Expr {
	t := e.Type()
	fn := function.InISOStyle(t)
	if t.IsReg() {
		fn = function.NameOIDs(t).WrittenBy(b.origin.definer)
	}
	b.noteVolatility(function.Stable)
	return &plan.Call{Fn: fn, Args: []plan.Expr{e}, T: t}
}

// displayArguments marks, in place, the arguments of a function.
func (b *binder) displayArguments(function string, args []plan.Expr) {
	for i, arg := range args {
		switch t := arg.Type(); {
		case !b.needsDisplay(t):
		case !strings.Contains(function, "json"):
			args[i] = b.displayed(arg)
		case t.Kind == value.Array:
			args[i] = b.coerce(arg, value.ArrayOf(textType), noPosition)
		default:
			args[i] = b.coerce(arg, textType, noPosition)
		}
	}
}

// displayColumns marks the columns of a result.
func (b *binder) displayColumns(r result) result {
	var outputs []plan.Output
	for i, c := range r.columns {
		if b.needsDisplay(b.typeOfSlot(c.slot)) {
			outputs = append(outputs, b.computed(c.name, b.displayed(b.ref(c.slot))))
			r.columns[i].slot = outputs[len(outputs)-1].Slot
		}
	}
	r.node = projected(r.node, outputs)
	return r
}
