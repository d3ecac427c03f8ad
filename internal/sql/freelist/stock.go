package freelist

// stockItems is enough for the working state of an ordinary statement.
const stockItems = 64

// Stock hands out short-lived slices from one array, which serves again after Reset.
// The zero Stock is ready. It is not safe for concurrent use.
type Stock[T any] struct {
	items *[stockItems]T
	used  int
}

// Take returns n zero elements, which are valid until Reset. Past the end of the array it allocates them.
func (s *Stock[T]) Take(n int) []T {
	if n > stockItems-s.used {
		return make([]T, n)
	}
	if s.items == nil {
		s.items = new([stockItems]T)
	}
	s.used += n
	return s.items[s.used-n : s.used : s.used]
}

// New is Take for one element.
func (s *Stock[T]) New() *T { return &s.Take(1)[0] }

// Reset takes back all that was handed out, and keeps nothing that it referred to alive.
func (s *Stock[T]) Reset() {
	if s.used > 0 {
		clear(s.items[:s.used])
		s.used = 0
	}
}
