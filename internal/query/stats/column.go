package stats

import (
	"cmp"
	"slices"
	"sort"
	"unicode/utf8"

	"github.com/solidgo/solidgo/internal/value"
)

const (
	maxCommon  = 100
	maxBounds  = 201
	valueBytes = 128 // of a long value, only so much is kept
)

// Column describes the values of one column. It is immutable. Shares are of all rows.
type Column struct {
	Distinct  float64 // values other than NULL; at least 1
	NullShare float64
	// Clustered says that the rows are stored in the order of their values, or nearly so.
	Clustered bool

	common []commonValue
	// bounds cut the values that are not common, restShare of the rows, into equal parts.
	bounds    []value.Value
	restShare float64
	// leastShare is given to a value that the sample did not meet.
	leastShare float64
}

type commonValue struct {
	value value.Value
	share float64
}

// abridged cuts a long value short. What is left may point into v.
func abridged(v value.Value) value.Value {
	switch kind := v.Kind(); {
	case v.Size() <= 2*valueBytes:
	case kind == value.Text:
		text, end := v.Text(), valueBytes
		for !utf8.RuneStart(text[end]) {
			end--
		}
		return value.NewText(text[:end])
	case kind == value.Bytes:
		return value.NewBytes(v.Bytes()[:valueBytes])
	case kind == value.JSONB:
		return value.NewJSONB("{}")
	case kind == value.Array:
		return value.NewArray(nil)
	}
	return v
}

// summarize describes a column from a sample, which it reorders. The column has so many
// rows, and at most so many values. It returns nil for an empty sample.
func summarize(sample []value.Value, rows, mostDistinct float64) *Column {
	if len(sample) == 0 {
		return nil
	}
	size := float64(len(sample))
	rows = max(rows, size)
	sample = slices.DeleteFunc(sample, value.Value.IsNull)
	c := &Column{NullShare: 1 - float64(len(sample))/size, Clustered: nearlySorted(sample), leastShare: 0.5 / size}
	slices.SortFunc(sample, value.Compare)

	var runs [][]value.Value
	singles := 0.0
	for rest := sample; len(rest) > 0; {
		n := 1
		for n < len(rest) && value.Equal(rest[0], rest[n]) {
			n++
		}
		if n == 1 {
			singles++
		}
		runs, rest = append(runs, rest[:n]), rest[n:]
	}
	c.Distinct = estimateDistinct(float64(len(sample)), float64(len(runs)), singles, rows*(1-c.NullShare))
	c.Distinct = max(min(c.Distinct, mostDistinct), float64(len(runs)), 1)

	least := leastCommonCount(runs, len(sample), singles == 0 || size == rows)
	var rest []value.Value
	for _, run := range runs {
		if len(run) >= least {
			c.common = append(c.common, commonValue{run[0], float64(len(run)) / size})
		} else {
			rest = append(rest, run...)
		}
	}
	c.restShare = float64(len(rest)) / size
	c.bounds = make([]value.Value, min(len(rest), maxBounds))
	for i := range c.bounds {
		c.bounds[i] = rest[i*(len(rest)-1)/max(len(c.bounds)-1, 1)]
	}
	return c
}

func nearlySorted(sample []value.Value) bool {
	descents := 0
	for i := 1; i < len(sample); i++ {
		if value.Compare(sample[i-1], sample[i]) > 0 {
			descents++
		}
	}
	return descents*20 <= len(sample)
}

// estimateDistinct is the estimator of Haas and Stokes: the more values were seen
// just once, the more were not seen at all.
func estimateDistinct(size, seen, singles, rows float64) float64 {
	if size == 0 {
		return 1
	}
	return max(seen, min(rows, size*seen/(size-singles+singles*size/rows)))
}

// leastCommonCount returns how often a value must occur in the sample to be listed.
// complete says that the sample probably holds every value.
func leastCommonCount(runs [][]value.Value, size int, complete bool) int {
	if len(runs) <= maxCommon && (complete || len(runs) == 0) {
		return 1
	}
	least := max(5, 2*size/len(runs))
	if len(runs) > maxCommon {
		byCount := slices.Clone(runs)
		slices.SortFunc(byCount, func(a, b []value.Value) int { return cmp.Compare(len(b), len(a)) })
		least = max(least, len(byCount[maxCommon])+1)
	}
	return least
}

// Equal returns the share of rows that hold v, which has the column's run-time kind.
func (c *Column) Equal(v value.Value) float64 {
	v = abridged(v)
	i, found := slices.BinarySearchFunc(c.common, v, func(c commonValue, v value.Value) int { return value.Compare(c.value, v) })
	switch {
	case found:
		return c.common[i].share
	case c.restShare == 0:
		return c.leastShare
	}
	return c.restShare / max(c.Distinct-float64(len(c.common)), 1)
}

// Below returns the share of rows that are less than v, or with orEqual no greater.
func (c *Column) Below(v value.Value, orEqual bool) float64 {
	below := func(other value.Value) bool {
		order := value.Compare(other, v)
		return order < 0 || order == 0 && orEqual
	}
	share := 0.0
	for _, common := range c.common {
		if below(common.value) {
			share += common.share
		}
	}
	switch n := sort.Search(len(c.bounds), func(i int) bool { return !below(c.bounds[i]) }); n {
	case 0:
		return share
	case len(c.bounds):
		return share + c.restShare
	default:
		parts := float64(n-1) + between(c.bounds[n-1], v, c.bounds[n])
		return share + c.restShare*parts/float64(len(c.bounds)-1)
	}
}

// between returns how far v lies from low, at 0, towards high, at 1.
func between(low, v, high value.Value) float64 {
	from := magnitude(low)
	if part := (magnitude(v) - from) / (magnitude(high) - from); part >= 0 && part <= 1 {
		return part
	}
	return 0.5
}

// magnitude places v on a line. It is 0 for all values of a kind that has no distances.
func magnitude(v value.Value) float64 {
	switch v.Kind() {
	case value.BigInt, value.Date, value.Time:
		return float64(v.Int())
	case value.Double:
		return v.Float()
	case value.Decimal:
		f, _ := value.DecimalToFloat(v) // one too large for a float counts as 0
		return f
	case value.Timestamp, value.TimestampTZ:
		return float64(v.Time().UnixMicro())
	}
	return 0
}

// Matching returns the share of rows whose value is not NULL and passes test. It is never 0.
func (c *Column) Matching(test func(value.Value) bool) float64 {
	share := 0.0
	for _, common := range c.common {
		if test(common.value) {
			share += common.share
		}
	}
	passed := 0.0
	for _, bound := range c.bounds {
		if test(bound) {
			passed++
		}
	}
	if len(c.bounds) > 0 {
		share += c.restShare * max(passed, 0.3) / float64(len(c.bounds))
	}
	return max(share, c.leastShare)
}
