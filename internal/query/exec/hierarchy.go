package exec

import (
	"slices"

	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/query/hashtable"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// hierarchy is CONNECT BY. It holds its input in memory, chained by the child's side
// of the equalities in the condition, and walks it with a stack of its own.
type hierarchy struct {
	program              *Program
	input                Iterator
	startWith, connectBy eval.Condition
	priorExprs           []eval.Expr
	parentKey, childKey  []eval.Expr
	siblings             ordering
	live, prior          cells
	level, isLeaf        *value.Value
	// Without PRIOR in the condition a row may be its own child: that is how LEVEL counts.
	forbidsLoops, noCycle bool

	sorter   *sorter
	rows     rowList
	children rowChains
	row, key []value.Value

	nextRoot int
	path     []ancestor
	priors   []value.Value // of the rows on the path, end to end
	onPath   bitSet
}

type ancestor struct {
	row       int
	nextChild int
}

func (c *Compiler) hierarchy(n *plan.Hierarchy) Iterator {
	h := &hierarchy{program: c.program, noCycle: n.NoCycle, level: &c.Frame()[n.Level], isLeaf: &c.Frame()[n.IsLeaf]}
	read := plan.ReadSlots(n.ConnectBy)
	for _, prior := range n.Prior {
		h.priorExprs, h.prior = append(h.priorExprs, c.Expr(prior.Expr)), append(h.prior, &c.Frame()[prior.Slot])
		h.forbidsLoops = h.forbidsLoops || read.Has(prior.Slot)
	}
	parentKey, childKey, rest := splitEqualities(n.ConnectBy, plan.OutputSlots(n.Input), plan.SlotSetOf(n.IsLeaf))
	h.parentKey, h.childKey, h.key = c.Exprs(parentKey), c.Exprs(childKey), c.scratch(len(childKey))
	h.startWith, h.connectBy, h.siblings = c.Condition(n.StartWith), c.Condition(plan.Conjoin(rest)), c.ordering(n.Siblings)
	h.live = c.liveCells(n.Input)
	h.rows.width, h.row, h.sorter = len(h.live), c.scratch(len(h.live)), c.sorter(len(h.live))
	h.children.keys = hashtable.New(kindsOf(childKey)...)
	h.input = c.Node(n.Input)
	c.AtClose(h.reset)
	return h
}

func (h *hierarchy) reset() {
	h.sorter.reset()
	h.rows.reset()
	h.children.reset()
	h.nextRoot, h.path, h.priors, h.onPath = 0, emptied(h.path), emptied(h.priors), emptied(h.onPath)
}

func (h *hierarchy) Open() {
	h.reset()
	h.enter(0)
	h.input.Open()
	var source rowSource = h.input
	if len(h.siblings.exprs) > 0 {
		var key []byte
		for h.input.Next() {
			key = h.siblings.appendFrom(key[:0], 0)
			h.live.save(h.row)
			h.sorter.add(key, h.row)
		}
		h.sorter.finish()
		source = &sortedRows{h.sorter, h.live}
	}
	for source.Next() {
		id := hashtable.Absent
		if eval.EvalAll(h.childKey, h.key); !hasNull(h.key) {
			id, _ = h.children.keys.Add(h.key)
		}
		h.children.add(h.rows.count, id)
		h.live.save(h.row)
		h.rows.add(h.row)
		h.checkMemory()
	}
	h.sorter.reset()
}

func (h *hierarchy) checkMemory() {
	const ancestorBytes, valueBytes = 16, 24
	stack := int64(len(h.path))*ancestorBytes + int64(len(h.priors))*valueBytes
	h.program.limitMemory(h.rows.bytes+h.children.bytes()+stack, "CONNECT BY")
}

// enter sets LEVEL and the PRIOR values for a row that has so many ancestors.
func (h *hierarchy) enter(depth int) {
	*h.level = value.NewInt(int64(depth) + 1)
	if depth == 0 {
		h.prior.setNull()
	} else {
		h.prior.restore(h.priors[(depth-1)*len(h.prior):])
	}
}

func (h *hierarchy) Next() bool {
	for len(h.path) > 0 {
		parent := &h.path[len(h.path)-1]
		if child := parent.nextChild; child != endOfChain {
			parent.nextChild = h.findChild(h.children.after(child))
			h.descend(child)
			return true
		}
		h.onPath.remove(parent.row)
		h.path, h.priors = h.path[:len(h.path)-1], h.priors[:len(h.priors)-len(h.prior)]
	}
	h.enter(0)
	for h.nextRoot < h.rows.count {
		h.program.Tick()
		h.live.restore(h.rows.row(h.nextRoot))
		if h.nextRoot++; h.startWith.Holds() {
			h.descend(h.nextRoot - 1)
			return true
		}
	}
	return false
}

// descend adds a row to the path and leaves it in the frame. It looks ahead for
// the row's first child, to know whether it is a leaf.
func (h *hierarchy) descend(row int) {
	depth := len(h.path)
	h.enter(depth)
	h.live.restore(h.rows.row(row))
	h.priors = slices.Grow(h.priors, len(h.prior))[:(depth+1)*len(h.prior)]
	eval.EvalAll(h.priorExprs, h.priors[depth*len(h.prior):])
	h.path = append(h.path, ancestor{row: row})
	h.onPath.add(row)
	h.checkMemory()

	h.enter(depth + 1)
	eval.EvalAll(h.parentKey, h.key)
	child := h.findChild(h.children.head(h.children.keys.Find(h.key)))
	h.path[depth].nextChild = child

	h.enter(depth)
	h.live.restore(h.rows.row(row))
	if *h.isLeaf = value.NewInt(0); child == endOfChain {
		*h.isLeaf = value.NewInt(1)
	}
}

// findChild returns the first child of the last row on the path, going along a chain from row.
func (h *hierarchy) findChild(row int) int {
	h.enter(len(h.path))
	for ; row != endOfChain; row = h.children.after(row) {
		h.program.Tick()
		h.live.restore(h.rows.row(row))
		switch {
		case !h.connectBy.Holds():
		case !h.forbidsLoops || !h.onPath.has(row):
			return row
		case !h.noCycle:
			err := sqlerr.New(sqlerr.InvalidRecursion, "CONNECT BY found a loop: a row is its own ancestor")
			eval.Raise(sqlerr.Hinted(err, "use CONNECT BY NOCYCLE to stop at loops"))
		}
	}
	return endOfChain
}
