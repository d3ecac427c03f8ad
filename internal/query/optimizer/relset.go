package optimizer

import (
	"iter"
	"math/bits"
)

// maxRelations is the most that are ordered together. A larger join is planned in parts.
const maxRelations = 128

// relSet is a set of the relations of one join graph, by position.
type relSet struct{ low, high uint64 }

func relSetOf(i int) relSet {
	if i < 64 {
		return relSet{low: 1 << i}
	}
	return relSet{high: 1 << (i - 64)}
}

func (s relSet) union(t relSet) relSet     { return relSet{s.low | t.low, s.high | t.high} }
func (s relSet) intersect(t relSet) relSet { return relSet{s.low & t.low, s.high & t.high} }
func (s relSet) minus(t relSet) relSet     { return relSet{s.low &^ t.low, s.high &^ t.high} }
func (s relSet) isEmpty() bool             { return s.low|s.high == 0 }
func (s relSet) meets(t relSet) bool       { return !s.intersect(t).isEmpty() }
func (s relSet) within(t relSet) bool      { return s.minus(t).isEmpty() }
func (s relSet) count() int                { return bits.OnesCount64(s.low) + bits.OnesCount64(s.high) }

func (s relSet) first() int {
	if s.low != 0 {
		return bits.TrailingZeros64(s.low)
	}
	return 64 + bits.TrailingZeros64(s.high)
}

func (s relSet) all() iter.Seq[int] {
	return func(yield func(int) bool) {
		for rest := s; !rest.isEmpty() && yield(rest.first()); {
			rest = rest.minus(relSetOf(rest.first()))
		}
	}
}
