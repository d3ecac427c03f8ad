package exec

// bitSet is a set of row numbers that grows as needed.
type bitSet []uint64

func (s bitSet) has(i int) bool { return i>>6 < len(s) && s[i>>6]>>(i&63)&1 != 0 }

// add reports whether i was in the set already.
func (s *bitSet) add(i int) bool {
	had := s.has(i)
	for i>>6 >= len(*s) {
		*s = append(*s, 0)
	}
	(*s)[i>>6] |= 1 << (i & 63)
	return had
}

func (s bitSet) remove(i int) { s[i>>6] &^= 1 << (i & 63) }
