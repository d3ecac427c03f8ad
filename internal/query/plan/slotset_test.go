package plan

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSlotSetAgreesWithAMap(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	draw := func() (SlotSet, map[Slot]bool) {
		set, model, limit := SlotSetOf(NoSlot), map[Slot]bool{}, 1+random.IntN(300)
		for range random.IntN(8) {
			slot := Slot(1 + random.IntN(limit))
			set.Add(slot)
			model[slot] = true
		}
		return set, model
	}
	for range 5000 {
		a, inA := draw()
		b, inB := draw()
		union, difference := a.Clone(), a.Clone()
		union.AddAll(b)
		difference.RemoveAll(b)
		onlyA := slices.DeleteFunc(slices.Sorted(maps.Keys(inA)), func(s Slot) bool { return inB[s] })
		either := slices.Sorted(slices.Values(slices.AppendSeq(slices.Clone(onlyA), maps.Keys(inB))))
		probe := Slot(random.IntN(300))
		if !slices.Equal(slices.Collect(union.All()), either) || !slices.Equal(slices.Collect(difference.All()), onlyA) ||
			a.SubsetOf(b) != (len(onlyA) == 0) || a.Intersects(b) != (len(onlyA) < len(inA)) ||
			a.IsEmpty() != (len(inA) == 0) || a.Has(probe) != inA[probe] {
			t.Fatalf("wrong for %v and %v", inA, inB)
		}
	}
}
