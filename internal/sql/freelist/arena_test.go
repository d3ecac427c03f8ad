package freelist

import (
	"slices"
	"testing"
)

func TestArenaGivesZeroesThatNothingShares(t *testing.T) {
	var stock Arena[int]
	for range 3 {
		var taken [][]int
		for n := range 20 {
			part := stock.Take(n)
			if len(part) != n || cap(part) != n || slices.ContainsFunc(part, func(v int) bool { return v != 0 }) {
				t.Fatalf("Take(%d) gave %v with room for %d", n, part, cap(part))
			}
			copy(part, slices.Repeat([]int{n}, n))
			taken = append(taken, part)
		}
		for n, part := range taken {
			if !slices.Equal(part, slices.Repeat([]int{n}, n)) {
				t.Fatalf("part %d became %v", n, part)
			}
		}
		stock.Reset()
	}
	if allocations := testing.AllocsPerRun(10, func() { *stock.New() = 1; stock.Reset() }); allocations != 0 {
		t.Errorf("a stock that has been used makes %v allocations", allocations)
	}
}
