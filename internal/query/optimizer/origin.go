package optimizer

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/plan"
)

// origin is the stored column that a slot's values come from, if any.
type origin struct {
	table  *catalog.Table
	column *catalog.Column
	copied bool // through a projection, a grouping or a CTE; good for estimates only
}

// traceOrigins notes where each slot comes from and which may be made NULL.
func (p *planner) traceOrigins() {
	p.origins = p.stocks.origins.Take(len(p.stmt.Slots))
	p.traceOriginsIn(p.stmt.Root)
}

func (p *planner) traceOriginsIn(n plan.Node) {
	plan.EachInput(n, func(input *plan.Node) { p.traceOriginsIn(*input) })
	plan.EachSubquery(n, func(s *plan.Subquery) {
		p.nested = true
		p.traceOriginsIn(s.Plan)
	})
	switch n := n.(type) {
	case *plan.Scan:
		for i, slot := range n.Columns {
			if slot != plan.NoSlot {
				p.origins[slot] = origin{table: n.Table, column: &n.Table.Columns[i]}
			}
		}
	case *plan.Project:
		p.copyOrigins(n.Outputs)
	case *plan.Aggregate:
		p.copyOrigins(n.Keys)
	case *plan.With, *plan.Recursive:
		p.nested = true
	case *plan.CTEScan:
		for i, slot := range n.Columns {
			p.copyOrigin(slot, n.CTE.Columns[i])
		}
	case *plan.Join:
		p.nested = p.nested || n.Lateral
		if n.Kind == plan.LeftJoin || n.Kind == plan.FullJoin {
			p.nullExtended.AddAll(plan.OutputSlots(n.Right))
		}
		if n.Kind == plan.RightJoin || n.Kind == plan.FullJoin {
			p.nullExtended.AddAll(plan.OutputSlots(n.Left))
		}
	}
}

func (p *planner) copyOrigins(outputs []plan.Output) {
	for _, output := range outputs {
		p.copyOrigin(output.Slot, slotOf(output.Expr))
	}
}

func (p *planner) copyOrigin(to, from plan.Slot) {
	if to != plan.NoSlot && from != plan.NoSlot {
		p.origins[to] = p.origins[from]
		p.origins[to].copied = true
	}
}

// newSlot adds a slot that will hold the values of e.
func (p *planner) newSlot(e plan.Expr) *plan.Ref {
	info := plan.SlotInfo{Name: "key", Type: e.Type(), Nullable: true}
	from := slotOf(e)
	if from != plan.NoSlot {
		info.Name = p.stmt.Slots[from].Name
	}
	slot := p.stmt.Slots.Add(info)
	p.origins = append(p.origins, make([]origin, len(p.stmt.Slots)-len(p.origins))...)
	p.copyOrigin(slot, from)
	return &plan.Ref{Slot: slot, T: info.Type}
}

func (p *planner) ref(slot plan.Slot) *plan.Ref {
	return &plan.Ref{Slot: slot, T: p.stmt.Slots[slot].Type}
}

func (p *planner) originOf(e plan.Expr) origin {
	if slot := slotOf(e); slot != plan.NoSlot {
		return p.origins[slot]
	}
	return origin{}
}

// neverNull reports whether e is sure to have a value wherever it stands.
func (p *planner) neverNull(e plan.Expr) bool {
	if isWritten(e) {
		return !isNull(e)
	}
	o := p.originOf(e)
	return o.column != nil && o.column.NotNull && !o.copied && !p.nullExtended.Has(slotOf(e))
}
