package eval

import (
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/value"
)

// manyDigits is a scale that division gives. Bringing another number to it overflows 64 bits.
const manyDigits = 12

// decimalThreshold compares decimals with a limit that seldom changes, such as an average. Rather than
// scale each decimal up to the limit's many digits, it rounds the limit down to their scale, once.
type decimalThreshold struct {
	limit, floor value.Value
	exact        bool // the two are equal
}

func (d *decimalThreshold) compare(v, limit value.Value) int {
	if limit.Scale() < manyDigits || v.Scale() >= limit.Scale() {
		return value.Compare(v, limit)
	}
	// Comparing addresses is enough to know the same limit again, and needs no big integers.
	if d.floor.Scale() != v.Scale() || d.limit != limit {
		floor, err := value.RoundDecimal(limit, v.Scale(), value.Floor)
		if err != nil {
			return value.Compare(v, limit)
		}
		*d = decimalThreshold{limit, floor, value.Equal(floor, limit)}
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
