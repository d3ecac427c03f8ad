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
		most = max(most, ownVolatility(e))
		if subquery, ok := e.(*Subquery); ok {
			if most = max(most, function.Stable); IsVolatileTree(subquery.Plan) {
				most = function.Volatile
			}
		}
		return most != function.Volatile
	})
	return most
}

// ownVolatility is that of the operation at the top of e, without its operands or its subquery.
func ownVolatility(e Expr) function.Volatility {
	switch e := e.(type) {
	case *Call:
		return e.Fn.Volatility
	case *RoutineCall, *SequenceValue:
		return function.Volatile
	case *Cast:
		if value.CastUsesZone(e.Operand.Type(), e.T) {
			return function.Stable
		}
	}
	return function.Immutable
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

// DependsOnSession reports whether the tree at n may give other rows for the same tables: in
// another session, in another time zone, or at another time.
func DependsOnSession(n Node) (depends bool) {
	WalkNodes(n, func(n Node) {
		if scan, ok := n.(*FunctionScan); ok && scan.Fn.Volatility != function.Immutable {
			depends = true
		}
		EachExpr(n, func(e *Expr) {
			depends = depends || Contains(*e, func(e Expr) bool { return ownVolatility(e) != function.Immutable })
		})
	})
	return depends
}
