package matview

import (
	"encoding/binary"
	"maps"
	"math"
	"math/big"
	"slices"

	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// An aggregateState is the state of the aggregates of one group, or a change to it. Every part is exact, so taking a row
// out leaves no trace of it.
//
// It is stored as a row of values: rows, and then for each call its count, its total (a
// decimal, or a float as hexadecimal text, or NULL for 0) and its classes (pairs of varints).
type aggregateState struct {
	rows int64
	sums []sum // by call
}

type sum struct {
	count int64 // of values that are not NULL
	exact value.DecimalSum
	float *big.Float // of the finite floats; nil for none
	// classes counts the decimals of each scale above 0, since a sum shows the greatest, and the floats that are not finite.
	classes map[int64]int64
}

// The classes of float.
const (
	notANumber = -1 - iota
	plusInfinity
	minusInfinity
)

// floatBits holds any sum of float64s without rounding.
const floatBits = 2200

// add counts a value once more, or with a weight of -1 once less. Only a sum or an average needs its total.
func (s *sum) add(v value.Value, weight int64, totals bool) {
	if v.IsNull() {
		return
	}
	if s.count += weight; !totals {
		return
	}
	switch v.Kind() {
	case value.Double:
		switch f := v.Float(); {
		case math.IsNaN(f):
			s.classify(notANumber, weight)
		case math.IsInf(f, 1):
			s.classify(plusInfinity, weight)
		case math.IsInf(f, -1):
			s.classify(minusInfinity, weight)
		default:
			s.addFloat(big.NewFloat(f * float64(weight)))
		}
		return
	case value.BigInt:
		v = value.NewDecimal(v.Int(), 0)
	}
	if v.Scale() > 0 {
		s.classify(int64(v.Scale()), weight)
	}
	if weight > 0 {
		s.exact.Add(v)
	} else {
		s.exact.Sub(v)
	}
}

func (s *sum) addFloat(f *big.Float) {
	if s.float == nil {
		s.float = new(big.Float).SetPrec(floatBits)
	}
	s.float.Add(s.float, f)
}

func (s *sum) classify(class, n int64) {
	if s.classes == nil {
		s.classes = make(map[int64]int64)
	}
	if s.classes[class] += n; s.classes[class] == 0 {
		delete(s.classes, class)
	}
}

func (s *sum) total() value.Value {
	total, err := s.exact.Total()
	eval.Check(err)
	return total
}

func (t *aggregateState) isZero() bool {
	return t.rows == 0 && !slices.ContainsFunc(t.sums, func(s sum) bool {
		return s.count != 0 || len(s.classes) > 0 || s.float != nil && s.float.Sign() != 0 || value.DecimalSign(s.total()) != 0
	})
}

// encode gives equal states the same bytes.
func (t *aggregateState) encode() []byte {
	row := append(make([]value.Value, 0, 1+3*len(t.sums)), value.NewInt(t.rows))
	for i := range t.sums {
		s := &t.sums[i]
		var total value.Value
		if s.float != nil && s.float.Sign() != 0 {
			total = value.TextOf(s.float.Append(nil, 'p', 0))
		} else if exact := s.total(); value.DecimalSign(exact) != 0 {
			total = value.TrimDecimal(exact)
		}
		var classes []byte
		if len(s.classes) > 0 {
			for _, class := range slices.Sorted(maps.Keys(s.classes)) {
				classes = binary.AppendVarint(binary.AppendVarint(classes, class), s.classes[class])
			}
		}
		row = append(row, value.NewInt(s.count), total, value.NewBytes(classes))
	}
	return value.AppendRow(nil, row)
}

// merge adds a stored state of the given calls.
func (t *aggregateState) merge(stored []byte, calls []*function.Aggregate) {
	rows, _ := value.RowInt(stored, 0)
	t.rows += rows
	for i := range t.sums {
		s, field := &t.sums[i], 1+3*i
		count, _ := value.RowInt(stored, field)
		s.count += count
		switch text, presence := value.RowField(stored, field+1); {
		case presence != value.Present:
		case calls[i].Result.Kind.Runtime() == value.Double:
			f, _, err := big.ParseFloat(string(text), 0, floatBits, big.ToNearestEven)
			if err != nil {
				eval.Raise(malformedState())
			}
			s.addFloat(f)
		default:
			total, _ := value.BorrowRowValue(stored, field+1, value.Decimal)
			s.exact.Add(total)
		}
		classes, _ := value.RowField(stored, field+2)
		next := func() int64 {
			n, size := binary.Varint(classes)
			if size <= 0 {
				eval.Raise(malformedState())
			}
			classes = classes[size:]
			return n
		}
		for len(classes) > 0 {
			s.classify(next(), next())
		}
	}
}

func malformedState() error { return sqlerr.Corrupt("malformed totals in a materialized view") }

// result is what the aggregate function would return.
func (s *sum) result(call *function.Aggregate) value.Value {
	switch {
	case call.Name == "count":
		return value.NewInt(s.count)
	case s.count == 0:
		return value.Value{}
	case call.Result.Kind.Runtime() == value.Double:
		return value.NewFloat(s.floatResult(call))
	case call.Result.Kind.IsInteger():
		n, err := value.DecimalToInt(s.total())
		eval.Check(err)
		return value.NewInt(n)
	}
	var scale int64
	for class := range s.classes {
		scale = max(scale, class)
	}
	total, err := value.RoundDecimal(s.total(), int(scale), value.TowardZero)
	if err == nil && call.Name == "avg" {
		total, err = value.DivDecimal(total, value.NewDecimal(s.count, 0))
	}
	eval.Check(err)
	return total
}

func (s *sum) floatResult(call *function.Aggregate) (f float64) {
	switch plus, minus := s.classes[plusInfinity] > 0, s.classes[minusInfinity] > 0; {
	case s.classes[notANumber] > 0 || plus && minus:
		return math.NaN()
	case plus:
		return math.Inf(1)
	case minus:
		return math.Inf(-1)
	case s.float == nil:
		return 0
	}
	if f, _ = s.float.Float64(); call.Result.Kind == value.Real {
		narrow, _ := s.float.Float32()
		f = float64(narrow)
	}
	if math.IsInf(f, 0) {
		eval.Raise(sqlerr.New(sqlerr.NumericOutOfRange, "value out of range: overflow"))
	}
	if call.Name == "avg" {
		f /= float64(s.count)
	}
	return f
}
