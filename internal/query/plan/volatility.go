package plan

import (
	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/value"
)

// VolatilityOf returns the greatest volatility of any part of e. Slots and parameters
// count as immutable, and a subquery as at least stable. e may be nil.
func VolatilityOf(e Expr) function.Volatility {
	most := function.Immutable
	Walk(e, func(e Expr) bool {
		switch e := e.(type) {
		case *Call:
			most = max(most, e.Fn.Volatility)
		case *RoutineCall, *SequenceValue:
			most = function.Volatile
		case *Cast:
			if value.CastUsesZone(e.Operand.Type(), e.T) {
				most = max(most, function.Stable)
			}
		case *Subquery:
			if most = max(most, function.Stable); IsVolatileTree(e.Plan) {
				most = function.Volatile
			}
		}
		return most != function.Volatile
	})
	return most
}

// IsVolatile reports whether e may have an effect, or give two values for one frame.
func IsVolatile(e Expr) bool { return VolatilityOf(e) == function.Volatile }

// IsVolatileTree reports whether the tree at n writes, locks rows or evaluates anything volatile.
func IsVolatileTree(n Node) bool {
	switch n.(type) {
	case *Write, *LockRows:
		return true
	}
	found := false
	EachExpr(n, func(e *Expr) { found = found || IsVolatile(*e) })
	EachInput(n, func(input *Node) { found = found || IsVolatileTree(*input) })
	return found
}

// HasSubquery reports whether e holds a subquery. e may be nil.
func HasSubquery(e Expr) bool {
	return Contains(e, func(e Expr) bool {
		_, ok := e.(*Subquery)
		return ok
	})
}
