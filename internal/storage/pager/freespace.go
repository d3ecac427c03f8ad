package pager

import "math/bits"

// place is the position of a page in the file, counted in pages. The headers
// take the first two, so zero can mean none.
type place uint32

const firstPlace place = 2

func (at place) offset() int64 { return int64(at) * PageSize }

// space is a bitmap of the places in use.
type space struct {
	words     []uint64
	firstOpen int // no word before this one has a free place
	used      int
}

func newSpace() space { return space{words: []uint64{1<<firstPlace - 1}, used: int(firstPlace)} }

// take returns the lowest free place, which keeps the file short.
func (s *space) take() place {
	for s.firstOpen < len(s.words) && ^s.words[s.firstOpen] == 0 {
		s.firstOpen++
	}
	at := place(s.firstOpen * 64)
	if s.firstOpen < len(s.words) {
		at += place(bits.TrailingZeros64(^s.words[s.firstOpen]))
	}
	s.claim(at)
	return at
}

func (s *space) has(at place) bool {
	return int(at/64) < len(s.words) && s.words[at/64]&(1<<(at%64)) != 0
}

// claim marks a place as used, and reports whether it was free.
func (s *space) claim(at place) bool {
	if s.has(at) {
		return false
	}
	for int(at/64) >= len(s.words) {
		s.words = append(s.words, 0)
	}
	s.words[at/64] |= 1 << (at % 64)
	s.used++
	return true
}

// release frees a place, if it is not zero.
func (s *space) release(at place) {
	if at != 0 {
		s.words[at/64] &^= 1 << (at % 64)
		s.firstOpen = min(s.firstOpen, int(at/64))
		s.used--
	}
}

// end returns the place after the last in use.
func (s *space) end() place {
	n := len(s.words) - 1
	for s.words[n] == 0 {
		n--
	}
	return place(n*64 + bits.Len64(s.words[n]))
}
