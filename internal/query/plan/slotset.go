package plan

import (
	"iter"
	"math/bits"
	"slices"
)

// SlotSet is a set of slots. The zero value is empty, and a set of slots below 64
// allocates nothing. Copies share memory: Clone one before changing it.
type SlotSet struct {
	low  uint64
	high []uint64
}

// SlotSetOf returns the set of the given slots.
func SlotSetOf(slots ...Slot) SlotSet {
	var s SlotSet
	for _, slot := range slots {
		s.Add(slot)
	}
	return s
}

// Add puts slot in the set, unless it is NoSlot.
func (s *SlotSet) Add(slot Slot) {
	if slot < 64 {
		s.low |= 1 << slot &^ 1
		return
	}
	s.grow(int(slot / 64))
	s.high[slot/64-1] |= 1 << (slot % 64)
}

func (s *SlotSet) grow(words int) {
	if words > len(s.high) {
		s.high = append(s.high, make([]uint64, words-len(s.high))...)
	}
}

// AddAll puts every slot of other in the set.
func (s *SlotSet) AddAll(other SlotSet) {
	s.low |= other.low
	s.grow(len(other.high))
	for i, word := range other.high {
		s.high[i] |= word
	}
}

// RemoveAll takes every slot of other out of the set.
func (s *SlotSet) RemoveAll(other SlotSet) {
	s.low &^= other.low
	for i := range min(len(s.high), len(other.high)) {
		s.high[i] &^= other.high[i]
	}
}

// Clone returns a copy that shares no memory with s.
func (s SlotSet) Clone() SlotSet { return SlotSet{s.low, slices.Clone(s.high)} }

// Has reports whether slot is in the set.
func (s SlotSet) Has(slot Slot) bool {
	if slot < 64 {
		return s.low>>slot&1 != 0
	}
	return int(slot/64) <= len(s.high) && s.high[slot/64-1]>>(slot%64)&1 != 0
}

// IsEmpty reports whether the set has no slot.
func (s SlotSet) IsEmpty() bool { return s.SubsetOf(SlotSet{}) }

// Intersects reports whether the sets share a slot.
func (s SlotSet) Intersects(other SlotSet) bool {
	common := s.low & other.low
	for i := range min(len(s.high), len(other.high)) {
		common |= s.high[i] & other.high[i]
	}
	return common != 0
}

// SubsetOf reports whether every slot of s is in other.
func (s SlotSet) SubsetOf(other SlotSet) bool {
	extra := s.low &^ other.low
	for i, word := range s.high {
		if i < len(other.high) {
			word &^= other.high[i]
		}
		extra |= word
	}
	return extra == 0
}

// All yields the slots in ascending order.
func (s SlotSet) All() iter.Seq[Slot] {
	return func(yield func(Slot) bool) {
		for i, word := 0, s.low; ; i, word = i+1, s.high[i] {
			for ; word != 0; word &= word - 1 {
				if !yield(Slot(i*64 + bits.TrailingZeros64(word))) {
					return
				}
			}
			if i == len(s.high) {
				return
			}
		}
	}
}
