package exec

import (
	"fmt"
	"testing"

	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/value"
)

// joinCase is a join of l(id, k, s) with r(id, k, s).
type joinCase struct {
	kind             plan.JoinKind
	columns          []int // of the keys
	matchNull, extra bool  // extra adds the condition l.id < r.id
}

func (c joinCase) matches(l, r []value.Value) bool {
	for _, i := range c.columns {
		if !value.Equal(l[i], r[i]) || l[i].IsNull() && !c.matchNull {
			return false
		}
	}
	return !c.extra || l[0].Int() < r[0].Int()
}

// model returns the pairs of ids that the join yields.
func (c joinCase) model(left, right [][]value.Value) (lines []string) {
	yield := func(wanted bool, l, r value.Value) {
		if wanted {
			lines = append(lines, fmt.Sprint([]value.Value{l, r}))
		}
	}
	matchedRight := make([]bool, len(right))
	for _, l := range left {
		matched := false
		for i, r := range right {
			if c.matches(l, r) {
				matched, matchedRight[i] = true, true
				yield(c.kind <= plan.FullJoin, l[0], r[0])
			}
		}
		yield(matched && c.kind == plan.SemiJoin, l[0], null)
		yield(!matched && (c.kind == plan.LeftJoin || c.kind == plan.FullJoin || c.kind == plan.AntiJoin), l[0], null)
	}
	for i, r := range right {
		yield(matchedRight[i] && c.kind == plan.RightSemiJoin, null, r[0])
		yield(!matchedRight[i] && (c.kind == plan.RightJoin || c.kind == plan.FullJoin || c.kind == plan.RightAntiJoin), null, r[0])
	}
	return sorted(lines)
}

func (c joinCase) statement(f *fixture, method plan.JoinMethod) *plan.Statement {
	s := f.bind("SELECT * FROM l CROSS JOIN r")
	var j *plan.Join
	plan.WalkNodes(s.Root, func(n plan.Node) {
		if found, ok := n.(*plan.Join); ok {
			j = found
		}
	})
	l, r := j.Left.(*plan.Scan).Columns, j.Right.(*plan.Scan).Columns
	ref := func(slot plan.Slot) plan.Expr { return &plan.Ref{Slot: slot, T: s.Slots[slot].Type} }
	j.Kind, j.Method = c.kind, method
	left, right := &plan.Sort{Input: j.Left}, &plan.Sort{Input: j.Right}
	for _, i := range c.columns {
		j.Keys = append(j.Keys, plan.JoinKey{Left: ref(l[i]), Right: ref(r[i]), MatchNull: c.matchNull})
		left.Keys, right.Keys = append(left.Keys, plan.SortKey{Expr: ref(l[i])}), append(right.Keys, plan.SortKey{Expr: ref(r[i])})
	}
	if method == plan.MergeJoin {
		j.Left, j.Right = left, right
	}
	if c.extra {
		j.Condition = &plan.Compare{Op: plan.Less, Left: ref(l[0]), Right: ref(r[0])}
	}
	s.Root, s.Columns = j, []plan.Column{{Slot: l[0]}, {Slot: r[0]}}
	switch c.kind {
	case plan.SemiJoin, plan.AntiJoin:
		s.Columns[1].Slot = s.Slots.Add(plan.SlotInfo{})
	case plan.RightSemiJoin, plan.RightAntiJoin:
		s.Columns[0].Slot = s.Slots.Add(plan.SlotInfo{})
	}
	return s
}

func TestEveryJoinMethodRunsEveryKind(t *testing.T) {
	const rows = "SELECT i AS id, NULLIF(i * 7 %% %d + %d, 9) AS k, NULLIF('s' || i %% 3, 's1') AS s FROM generate_series(1, %d) g(i)"
	for _, size := range []struct{ left, right, keys int }{{60, 50, 13}, {40, 30, 101}, {0, 5, 3}, {5, 0, 3}} {
		f := newFixture(t)
		f.create("l", fmt.Sprintf(rows, size.keys, 0, size.left))
		f.create("r", fmt.Sprintf(rows, size.keys, 3, size.right))
		left, _ := f.run(f.compile(f.bind("SELECT * FROM l")), Env{})
		right, _ := f.run(f.compile(f.bind("SELECT * FROM r")), Env{})
		for kind := range plan.RightAntiJoin + 1 {
			for variant := range 12 {
				c := joinCase{kind, [][]int{{1}, {2}, {1, 2}}[variant/4], variant&1 != 0, variant&2 != 0}
				want := c.model(left, right)
				for _, method := range []plan.JoinMethod{plan.LoopJoin, plan.HashJoin, plan.MergeJoin} {
					p := f.compile(c.statement(f, method))
					for _, memory := range []int64{0, 700, 1, 0} {
						got := sorted(f.lines(p, Env{WorkMemory: memory}))
						expectSame(t, fmt.Sprintf("%+v %+v, method %d, memory %d", size, c, method, memory), got, want)
					}
				}
			}
		}
	}
}
