package eval

import (
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/value"
)

// manyDigits is a scale that division gives. Bringing another number to it overflows 64 bits.
const manyDigits = 12

// decimalLimit orders decimals against one that seldom changes, such as an average. Rather than
// bring each of them to its many digits, it rounds it down to theirs, once.
type decimalLimit struct {
	limit, floor value.Value
	exact        bool // the two are equal
}

func (d *decimalLimit) compare(v, limit value.Value) int {
	if limit.Scale() < manyDigits || v.Scale() >= limit.Scale() {
		return value.Compare(v, limit)
	}
	// Comparing addresses is enough to know the same limit again, and needs no big integers.
	if d.floor.Scale() != v.Scale() || d.limit != limit {
		floor, err := value.RoundDecimal(limit, v.Scale(), value.Floor)
		if err != nil {
			return value.Compare(v, limit)
		}
		*d = decimalLimit{limit, floor, value.Equal(floor, limit)}
	}
	if order := value.Compare(v, d.floor); order != 0 || d.exact {
		return order
	}
	return -1
}

func mayHaveManyDigits(e plan.Expr) bool {
	constant, known := e.(*plan.Const)
	return !known || constant.Value.Scale() >= manyDigits
}
