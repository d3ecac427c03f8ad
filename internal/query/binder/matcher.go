package binder

import (
	"reflect"

	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
)

// matcherIn returns the matcher that tells whether two expressions of a block were written alike,
// as GROUP BY and DISTINCT need to know.
func (b *binder) matcherIn(k *block) plan.Matcher {
	return plan.Matcher{Keys: k.keys, Queries: b.sameQueries}
}

// mayReuseCall reports whether a call in block k may take the value of an earlier one that
// is written alike. volatiles is the count from before its arguments were bound.
func (b *binder) mayReuseCall(k *block, volatiles int) bool {
	return k.ordering || b.volatiles == volatiles
}

func (b *binder) sameQueries(x, y *plan.Subquery) (xColumns, yColumns []plan.Slot, same bool) {
	first, second := b.written[x], b.written[y]
	if first.query == nil || second.query == nil || !sameSyntax(reflect.ValueOf(first.query), reflect.ValueOf(second.query)) ||
		len(first.columns) != len(second.columns) {
		return nil, nil, false
	}
	return slotsOf(first.columns), slotsOf(second.columns), true
}

// sameSyntax compares two syntax trees but for their positions.
func sameSyntax(x, y reflect.Value) bool {
	if x.Type() != y.Type() {
		return false
	}
	switch x.Kind() {
	case reflect.Pointer, reflect.Interface:
		if x.IsNil() || y.IsNil() {
			return x.IsNil() == y.IsNil()
		}
		return sameSyntax(x.Elem(), y.Elem())
	case reflect.Slice:
		same := x.Len() == y.Len()
		for i := 0; same && i < x.Len(); i++ {
			same = sameSyntax(x.Index(i), y.Index(i))
		}
		return same
	case reflect.Struct:
		same := true
		for i := 0; same && i < x.NumField(); i++ {
			same = sameSyntax(x.Field(i), y.Field(i))
		}
		return same
	}
	return x.Type() == reflect.TypeFor[ast.Pos]() || x.Equal(y)
}
