package freelist

// arenaItems is enough for the working state of an ordinary statement.
const arenaItems = 64

// Arena hands out short-lived slices from one array, which serves again after Reset.
// The zero Arena is ready. It is not safe for concurrent use.
type Arena[T any] struct {
	items *[arenaItems]T
	used  int
}

// Take returns n zero elements, which are valid until Reset. Past the end of the array it allocates them.
func (s *Arena[T]) Take(n int) []T {
	if n > arenaItems-s.used {
		return make([]T, n)
	}
	if s.items == nil {
		s.items = new([arenaItems]T)
	}
	s.used += n
	return s.items[s.used-n : s.used : s.used]
}

// New is Take for one element.
func (s *Arena[T]) New() *T { return &s.Take(1)[0] }

// Reset takes back all that was handed out, and keeps nothing that it referred to alive.
func (s *Arena[T]) Reset() {
	if s.used > 0 {
		clear(s.items[:s.used])
		s.used = 0
	}
}
