package exec

import (
	"slices"
)

// keptItems is the most elements of a buffer that outlive an execution, so
// that small statements allocate nothing and large ones leave nothing.
const keptItems = 1024

// emptied returns s with no elements, freeing its memory unless that is small.
func emptied[T any](s []T) []T {
	if cap(s) > keptItems {
		return nil
	}
	clear(s)
	return s[:0]
}

// emptiedBytes is emptied for bytes, of which more may be kept.
func emptiedBytes(b []byte) []byte {
	if cap(b) > 8*keptItems {
		return nil
	}
	return b[:0]
}

// roomFor doubles s if it has no room for n more. Left to itself, append grows a large slice by only a quarter.
func roomFor[T any](s []T, n int) []T {
	if len(s)+n > cap(s) {
		return slices.Grow(s, max(n, len(s)))
	}
	return s
}
