package plan

import (
	"iter"
	"math/bits"
	"slices"
)

// SlotSet is a set of slots. The zero value is empty, and a set of slots below 64
// allocates nothing. Copies share memory: Clone one before changing it.
type SlotSet struct {
	low uint64
	// high is sparse, so that a small set stays small in a statement with very many slots.
	high []slotWord
}

// slotWord holds the slots from 64 × index on.
type slotWord struct {
	index Slot
	bits  uint64
}

// SlotSetOf returns the set of the given slots.
func SlotSetOf(slots ...Slot) SlotSet {
	var s SlotSet
	for _, slot := range slots {
		s.Add(slot)
	}
	return s
}

// find returns where in high the word of that index is, or belongs.
func (s SlotSet) find(index Slot) (at int, found bool) {
	for end := len(s.high); at < end; {
		if middle := (at + end) / 2; s.high[middle].index < index {
			at = middle + 1
		} else {
			end = middle
		}
	}
	return at, at < len(s.high) && s.high[at].index == index
}

func (s SlotSet) word(index Slot) uint64 {
	if at, found := s.find(index); found {
		return s.high[at].bits
	}
	return 0
}

func (s *SlotSet) addWord(w slotWord) {
	if at, found := s.find(w.index); found {
		s.high[at].bits |= w.bits
	} else {
		s.high = slices.Insert(s.high, at, w)
	}
}

// Add puts slot in the set, unless it is NoSlot.
func (s *SlotSet) Add(slot Slot) {
	if slot < 64 {
		s.low |= 1 << slot &^ 1
		return
	}
	s.addWord(slotWord{slot / 64, 1 << (slot % 64)})
}

// AddAll puts every slot of other in the set.
func (s *SlotSet) AddAll(other SlotSet) {
	s.low |= other.low
	for _, w := range other.high {
		s.addWord(w)
	}
}

// RemoveAll takes every slot of other out of the set.
func (s *SlotSet) RemoveAll(other SlotSet) {
	s.low &^= other.low
	for i, w := range s.high {
		s.high[i].bits &^= other.word(w.index)
	}
}

// Clone returns a copy that shares no memory with s.
func (s SlotSet) Clone() SlotSet { return SlotSet{s.low, slices.Clone(s.high)} }

// Has reports whether slot is in the set.
func (s SlotSet) Has(slot Slot) bool {
	if slot < 64 {
		return s.low>>slot&1 != 0
	}
	return s.word(slot/64)>>(slot%64)&1 != 0
}

// IsEmpty reports whether the set has no slot.
func (s SlotSet) IsEmpty() bool { return s.SubsetOf(SlotSet{}) }

// Intersects reports whether the sets share a slot.
func (s SlotSet) Intersects(other SlotSet) bool {
	if len(s.high) > len(other.high) {
		s, other = other, s
	}
	common := s.low & other.low
	for _, w := range s.high {
		common |= w.bits & other.word(w.index)
	}
	return common != 0
}

// SubsetOf reports whether every slot of s is in other.
func (s SlotSet) SubsetOf(other SlotSet) bool {
	extra := s.low &^ other.low
	for _, w := range s.high {
		extra |= w.bits &^ other.word(w.index)
	}
	return extra == 0
}

// All yields the slots in ascending order.
func (s SlotSet) All() iter.Seq[Slot] {
	return func(yield func(Slot) bool) {
		for i, w := 0, (slotWord{0, s.low}); ; i, w = i+1, s.high[i] {
			for ; w.bits != 0; w.bits &= w.bits - 1 {
				if !yield(w.index*64 + Slot(bits.TrailingZeros64(w.bits))) {
					return
				}
			}
			if i == len(s.high) {
				return
			}
		}
	}
}
