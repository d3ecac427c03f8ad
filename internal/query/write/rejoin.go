package write

import (
	"slices"

	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/query/exec"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/value"
)

// rejoin is a compiled plan.Rejoin.
type rejoin struct {
	*plan.Rejoin
	holds eval.Condition
	reads []plan.Slot
}

func compileRejoins(c *exec.Compiler, nodes []plan.Rejoin) []rejoin {
	rejoins := make([]rejoin, len(nodes))
	for i := range nodes {
		n := &nodes[i]
		for _, slot := range n.From {
			c.Read(slot)
		}
		rejoins[i] = rejoin{n, c.Condition(n.Holds), slices.Collect(plan.ReadSlots(n.Holds).All())}
	}
	return rejoins
}

// apply reports whether the row in the frame still counts. before is the frame as the input left it.
func (r *rejoin) apply(frame, before []value.Value) bool {
	if !slices.ContainsFunc(r.reads, func(slot plan.Slot) bool { return !value.Identical(frame[slot], before[slot]) }) {
		return true
	}
	if r.holds.Holds() {
		for i, slot := range r.To {
			frame[slot] = frame[r.From[i]]
		}
		return true
	}
	setNull(frame, r.Side)
	return r.Side != nil
}

func setNull(frame []value.Value, slots []plan.Slot) {
	for _, slot := range slots {
		frame[slot] = value.Value{}
	}
}

func putBack(frame, before []value.Value, slots []plan.Slot) {
	for _, slot := range slots {
		frame[slot] = before[slot]
	}
}
