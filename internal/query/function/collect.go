package function

import (
	"math"
	"slices"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

func collectingAggregates() []aggregateRow {
	return []aggregateRow{
		aggregate("string_agg(text, text) text", newStringAgg).collecting(),
		aggregate("string_agg(bytes, bytes) bytes", newStringAgg).collecting(),
		aggregate("array_agg(T) T[]", func(*Context, []value.Type) State { return &arrayAgg{} }).collecting(),
		aggregate("percentile_cont(double, double) double", ordered(percentiles(continuous))).withinGroup(),
		aggregate("percentile_cont(double, interval) interval", ordered(percentiles(continuous))).withinGroup(),
		aggregate("percentile_cont(double[], double) double[]", ordered(percentiles(continuous))).withinGroup(),
		aggregate("percentile_cont(double[], interval) interval[]", ordered(percentiles(continuous))).withinGroup(),
		aggregate("percentile_disc(double, sortable) sortable", ordered(percentiles(discrete))).withinGroup(),
		aggregate("percentile_disc(double[], T) T[]", ordered(percentiles(discrete))).withinGroup(),
		aggregate("mode(sortable) sortable", ordered(mode)).withinGroup(),
	}
}

// stringAgg is the state of string_agg. It writes every value after its delimiter, so
// that states can be merged, and leaves the first delimiter out of the result.
type stringAgg struct {
	boundedBuffer
	stringUnit
	firstDelimiter int // its length, or -1 until there is a value
}

func newStringAgg(_ *Context, types []value.Type) State {
	return &stringAgg{stringUnit: stringUnit{types[0].Kind == value.Bytes}, firstDelimiter: -1}
}

func (j *stringAgg) Add(args []value.Value) error {
	if args[0].IsNull() {
		return nil
	}
	if j.firstDelimiter < 0 {
		j.firstDelimiter = len(args[1].Text())
	}
	j.add(args[1].Text())
	j.add(args[0].Text())
	return j.err
}

func (j *stringAgg) Merge(other State) error {
	o := other.(*stringAgg)
	if j.firstDelimiter < 0 {
		j.firstDelimiter = o.firstDelimiter
	}
	j.add(o.text())
	return j.err
}

func (j *stringAgg) Result() (value.Value, error) {
	if j.firstDelimiter < 0 {
		return null, nil
	}
	return j.value(j.text()[j.firstDelimiter:]), nil
}

// arrayAgg is the state of array_agg. It only ever appends, so its results can share its memory.
type arrayAgg struct{ values []value.Value }

func (c *arrayAgg) Add(args []value.Value) error {
	c.values = append(c.values, args...)
	return value.CheckArrayLength(len(c.values))
}

func (c *arrayAgg) Merge(other State) error { return c.Add(other.(*arrayAgg).values) }

func (c *arrayAgg) Result() (value.Value, error) {
	if len(c.values) == 0 {
		return null, nil
	}
	return value.NewArray(c.values), nil
}

// orderedSet is the state of a WITHIN GROUP aggregate. It keeps the values that are
// not NULL, which arrive sorted, and the direct argument.
type orderedSet struct {
	arrayAgg
	direct value.Value
	pick   orderedSetFunc
}

type orderedSetFunc func(sorted []value.Value, direct value.Value) (value.Value, error)

func ordered(pick orderedSetFunc) stateMaker {
	return func(*Context, []value.Type) State { return &orderedSet{pick: pick} }
}

func (s *orderedSet) Add(args []value.Value) error {
	last := len(args) - 1
	if s.direct = args[0]; args[last].IsNull() {
		return nil
	}
	return s.arrayAgg.Add(args[last:])
}

func (s *orderedSet) Merge(other State) error {
	o := other.(*orderedSet)
	if len(o.values) > 0 {
		s.direct = o.direct
	}
	return s.arrayAgg.Add(o.values)
}

func (s *orderedSet) Result() (value.Value, error) {
	if len(s.values) == 0 {
		return null, nil
	}
	return s.pick(s.values, s.direct)
}

// percentiles applies at to one fraction, or to each of an array.
func percentiles(at func(sorted []value.Value, fraction float64) (value.Value, error)) orderedSetFunc {
	one := func(sorted []value.Value, fraction value.Value) (value.Value, error) {
		if fraction.IsNull() {
			return null, nil
		}
		if f := fraction.Float(); f >= 0 && f <= 1 {
			return at(sorted, f)
		}
		return null, sqlerr.New(sqlerr.NumericOutOfRange, "percentile value %s is not between 0 and 1", fraction)
	}
	return func(sorted []value.Value, direct value.Value) (_ value.Value, err error) {
		if direct.Kind() != value.Array {
			return one(sorted, direct)
		}
		results := slices.Clone(direct.Elements())
		for i := 0; i < len(results) && err == nil; i++ {
			results[i], err = one(sorted, results[i])
		}
		return value.NewArray(results), err
	}
}

func discrete(sorted []value.Value, fraction float64) (value.Value, error) {
	return sorted[max(int(math.Ceil(fraction*float64(len(sorted))))-1, 0)], nil
}

func continuous(sorted []value.Value, fraction float64) (value.Value, error) {
	index, share := math.Modf(fraction * float64(len(sorted)-1))
	low := sorted[int(index)]
	if share == 0 {
		return low, nil
	}
	high := sorted[int(index)+1]
	if low.Kind() == value.Double {
		return value.NewFloat(low.Float() + float64(share*(high.Float()-low.Float()))), nil
	}
	gap, err := value.SubInterval(high, low, nil)
	if err == nil {
		gap, err = value.MulInterval(gap, share)
	}
	if err != nil {
		return null, err
	}
	return value.AddInterval(low, gap, nil)
}

// mode returns the value with the longest run, the first if several tie.
func mode(sorted []value.Value, _ value.Value) (value.Value, error) {
	best, bestLength, start := 0, 0, 0
	for i, v := range sorted {
		if !value.Equal(v, sorted[start]) {
			start = i
		}
		if length := i - start + 1; length > bestLength {
			best, bestLength = start, length
		}
	}
	return sorted[best], nil
}
