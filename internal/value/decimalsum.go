package value

import (
	"math/bits"

	"github.com/cockroachdb/apd/v3"
)

// DecimalSum adds decimals exactly, and without allocating while they fit an
// int64 at a common scale. The zero DecimalSum is 0. It may be copied.
type DecimalSum struct {
	low, high uint64 // a 128-bit coefficient, which 2^63 additions cannot overflow
	scale     int
	rest      Value // the part of the sum that is not in low and high; NULL for none
}

// Add adds the decimal v.
func (s *DecimalSum) Add(v Value) {
	if v.ptr == nil && v.Scale() == s.scale {
		s.addCoefficient(v.num)
		return
	}
	if v.Scale() > s.scale {
		*s = DecimalSum{scale: v.Scale(), rest: s.sum()}
	}
	if n, ok := v.narrowAt(s.scale); ok {
		s.addCoefficient(n)
	} else {
		s.rest = addUnchecked(s.rest, v)
	}
}

// AddInt adds the integer n.
func (s *DecimalSum) AddInt(n int64) {
	if s.scale == 0 {
		s.addCoefficient(n)
		return
	}
	s.Add(NewDecimal(n, 0))
}

// Sub takes away the decimal v.
func (s *DecimalSum) Sub(v Value) { s.Add(NegDecimal(v)) }

// Merge adds the sum in other.
func (s *DecimalSum) Merge(other *DecimalSum) { s.Add(other.sum()) }

// Total returns the sum, at the greatest scale that was added.
func (s *DecimalSum) Total() (Value, error) { return checkedDecimal(s.sum()) }

func (s *DecimalSum) addCoefficient(n int64) {
	var carry uint64
	s.low, carry = bits.Add64(s.low, uint64(n), 0)
	s.high += uint64(n>>63) + carry
}

// sum returns the total so far. It relies on NULL reading as a decimal zero.
func (s *DecimalSum) sum() Value {
	if int64(s.high) == int64(s.low)>>63 {
		return addUnchecked(s.rest, NewDecimal(int64(s.low), s.scale))
	}
	var high, low apd.BigInt
	high.Lsh(high.SetInt64(int64(s.high)), 64)
	return addUnchecked(s.rest, fromWide(high.Add(&high, low.SetUint64(s.low)), s.scale))
}
