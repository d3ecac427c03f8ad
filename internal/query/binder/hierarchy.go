package binder

import (
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// hierarchy is the state of a block's CONNECT BY.
type hierarchy struct {
	node          *plan.Hierarchy
	level, isLeaf *column
	priorAt       int  // the clock at the last PRIOR
	walked        bool // the clauses that steer the walk have been bound
}

// readAt returns the clock when something that the hierarchy computes was last named.
func (h *hierarchy) readAt() int { return max(h.level.readAt, h.isLeaf.readAt, h.priorAt) }

func (b *binder) startHierarchy(written *ast.Hierarchy) {
	k := b.block
	h := &hierarchy{level: b.computedPseudoColumn("level", integerType), isLeaf: b.computedPseudoColumn("connect_by_isleaf", integerType)}
	h.node = &plan.Hierarchy{NoCycle: written.NoCycle, Level: h.level.slot}
	if written.StartWith != nil {
		k.clause = clause{name: "START WITH"}
		h.node.StartWith = b.condition(written.StartWith, "START WITH")
	}
	k.hierarchy, k.clause = h, clause{name: "CONNECT BY"}
	h.node.ConnectBy = b.condition(written.ConnectBy, "CONNECT BY")
	k.clause = clause{name: "ORDER SIBLINGS BY"}
	h.node.Siblings = b.plainSortKeys(written.OrderSiblings)
	h.walked = true
}

func (b *binder) hierarchyColumn(h *hierarchy, name ast.Ident) *column {
	if name.Key == "level" {
		return h.level
	}
	if !h.walked {
		b.fail(name.Offset(), sqlerr.FeatureNotSupported, "CONNECT_BY_ISLEAF is not allowed in CONNECT BY or ORDER SIBLINGS BY")
	}
	h.node.IsLeaf = h.isLeaf.slot
	return h.isLeaf
}

// prior binds PRIOR x: the value that x has for the parent row.
func (b *binder) prior(e *ast.Unary) plan.Expr {
	k := b.block
	h := k.hierarchy
	if h == nil {
		b.fail(e.Offset(), sqlerr.SyntaxError, "PRIOR is allowed only in the query of a CONNECT BY")
	}
	before := len(h.node.Prior)
	operand := b.typed(e.X)
	if len(h.node.Prior) > before {
		b.fail(e.Offset(), sqlerr.SyntaxError, "PRIOR cannot be nested")
	}
	slot := b.newSlot("prior", operand.Type(), true)
	h.node.Prior, h.priorAt = append(h.node.Prior, plan.Output{Slot: slot, Expr: operand}), b.clock
	return b.ref(slot)
}
