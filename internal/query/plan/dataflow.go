package plan

import "slices"

// EachFilled calls visit for each slot that n itself fills, but never for NoSlot.
func EachFilled(n Node, visit func(Slot)) {
	v := slotVisitor(visit)
	switch n := n.(type) {
	case *Scan:
		v.all(n.Columns...)
		v.all(n.RowID, n.RowVersion)
	case *Values:
		v.all(n.Columns...)
	case *FunctionScan:
		v.all(n.Columns...)
		v.all(n.Ordinality)
	case *SystemScan:
		v.all(n.Columns...)
	case *CTEScan:
		v.all(n.Columns...)
	case *WorkScan:
		v.all(n.Columns...)
	case *Recursive:
		v.all(n.Columns...)
	case *SetOperation:
		v.all(n.Columns...)
	case *Project:
		v.outputs(n.Outputs)
	case *Aggregate:
		v.outputs(n.Keys)
		for i := range n.Calls {
			v.all(n.Calls[i].Slot)
		}
		v.all(n.SetIndex)
	case *Window:
		for i := range n.Calls {
			v.all(n.Calls[i].Slot)
		}
	case *RowNumber:
		v.all(n.Slot)
	case *Hierarchy:
		v.outputs(n.Prior)
		v.all(n.Level, n.IsLeaf)
	case *Write:
		v.all(n.Old...)
		v.all(n.New...)
		if n.OnConflict != nil {
			v.all(n.OnConflict.Excluded...)
		}
	case *LockRows:
		for i := range n.Targets {
			v.all(n.Targets[i].Old...)
		}
	}
}

// EachCopied calls visit for each slot that n itself reads other than through an expression.
func EachCopied(n Node, visit func(Slot)) {
	v := slotVisitor(visit)
	switch n := n.(type) {
	case *SetOperation:
		for _, branch := range n.Branches {
			v.all(branch.Columns...)
		}
	case *Recursive:
		v.all(n.Initial.Columns...)
		v.all(n.Step.Columns...)
	case *With:
		for _, cte := range n.Tables {
			v.all(cte.Columns...)
		}
	case *Write:
		v.all(n.RowID)
	case *LockRows:
		for i := range n.Targets {
			v.all(n.Targets[i].RowID)
			for _, rejoin := range n.Targets[i].Rejoins {
				v.all(rejoin.From...)
			}
		}
	}
}

type slotVisitor func(Slot)

func (v slotVisitor) all(slots ...Slot) {
	for _, slot := range slots {
		if slot != NoSlot {
			v(slot)
		}
	}
}

func (v slotVisitor) outputs(outputs []Output) {
	for i := range outputs {
		v.all(outputs[i].Slot)
	}
}

// OutputSlots returns the slots that may be read above n.
func OutputSlots(n Node) SlotSet {
	var slots SlotSet
	addOutputs(&slots, n)
	return slots
}

func addOutputs(slots *SlotSet, n Node) {
	EachFilled(n, slots.Add)
	switch n := n.(type) {
	case *Aggregate, *SetOperation, *Recursive:
	case *With:
		addOutputs(slots, n.Input)
	case *Join:
		if n.Kind != RightSemiJoin && n.Kind != RightAntiJoin {
			addOutputs(slots, n.Left)
		}
		if n.Kind != SemiJoin && n.Kind != AntiJoin {
			addOutputs(slots, n.Right)
		}
	default:
		EachInput(n, func(input *Node) { addOutputs(slots, *input) })
	}
}

// ReadSlots returns the slots that e reads from outside itself: not those of its
// Lets, nor those that its subqueries fill. e may be nil.
func ReadSlots(e Expr) SlotSet {
	var f slotUsage
	f.expr(e)
	f.read.RemoveAll(f.filled)
	return f.read
}

// OuterSlots returns the slots that the tree at n reads and does not fill: its
// correlation. A CTEScan counts as reading whatever its CTE does.
func OuterSlots(n Node) SlotSet {
	var f slotUsage
	f.node(n)
	f.read.RemoveAll(f.filled)
	return f.read
}

// ReadsWorkTable reports whether the tree at n reads the work table of a Recursive
// outside it. Its rows then change from round to round, whatever its outer slots hold.
func ReadsWorkTable(n Node) bool {
	var f slotUsage
	f.node(n)
	return slices.ContainsFunc(f.scanned, func(w *WorkTable) bool { return !slices.Contains(f.defined, w) })
}

// slotUsage gathers what a tree reads and fills. A slot has one producer, so scopes do not matter.
type slotUsage struct {
	read, filled     SlotSet
	seen             map[*CTE]bool
	scanned, defined []*WorkTable
}

func (f *slotUsage) expr(e Expr) {
	Walk(e, func(e Expr) bool {
		switch e := e.(type) {
		case *Ref:
			f.read.Add(e.Slot)
		case *Let:
			f.filled.Add(e.Slot)
		case *AssertEach:
			f.filled.Add(e.Slot)
		case *Subquery:
			f.read.Add(e.Result)
			f.node(e.Plan)
		}
		return true
	})
}

func (f *slotUsage) see(cte *CTE) {
	if f.seen == nil {
		f.seen = map[*CTE]bool{}
	}
	f.seen[cte] = true
}

func (f *slotUsage) node(n Node) {
	switch n := n.(type) {
	case *With:
		for _, cte := range n.Tables {
			f.see(cte)
		}
	case *CTEScan:
		if !f.seen[n.CTE] {
			f.see(n.CTE)
			f.node(n.CTE.Plan)
		}
	case *Recursive:
		f.defined = append(f.defined, n.Work)
	case *WorkScan:
		f.scanned = append(f.scanned, n.Work)
	}
	EachFilled(n, f.filled.Add)
	EachCopied(n, f.read.Add)
	EachExpr(n, func(e *Expr) { f.expr(*e) })
	EachInput(n, func(input *Node) { f.node(*input) })
}
