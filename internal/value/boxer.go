package value

import (
	"database/sql/driver"
	"time"
	"unsafe"
)

// Boxer does the work of ToGo without an allocation for each value. An interface
// holds a number, a string or a time by a pointer to a copy that never changes, and
// a Boxer takes those copies from slabs. The zero Boxer is ready. It is for one
// goroutine at a time.
type Boxer struct {
	words   slab[int64]
	strings slab[string]
	times   slab[time.Time]
}

const (
	firstSlabPlaces = 4
	maxSlabPlaces   = 32
	// maxSlabStringBytes is the longest string that is boxed in a slab. A value that the
	// program keeps holds its whole slab, and so its neighbours' strings, in memory.
	maxSlabStringBytes = 256
)

// slab is a block of values that are allocated together. Each element is handed out once.
type slab[T any] struct {
	places []T
	used   int
}

func (s *slab[T]) put(v T) unsafe.Pointer {
	if s.used == len(s.places) {
		s.places, s.used = make([]T, min(2*s.used+firstSlabPlaces, maxSlabPlaces)), 0
	}
	place := &s.places[s.used]
	*place = v
	s.used++
	return unsafe.Pointer(place)
}

var anyTime driver.Value = time.Time{}

// boxAt returns the value at a place, which has the type of sample. It relies on an
// interface being a type followed by a pointer, as the reflect package does.
func boxAt(sample driver.Value, place unsafe.Pointer) driver.Value {
	(*[2]unsafe.Pointer)(unsafe.Pointer(&sample))[1] = place
	return sample
}

// ToGo returns what the function ToGo does, boxed in a slab.
func (b *Boxer) ToGo(v Value, t *Type, loc *time.Location) driver.Value {
	switch v.Kind() {
	case BigInt:
		if v.ptr == nil { // an OID with a name has one
			return boxAt(int64(0), b.words.put(v.num))
		}
	case Double:
		return boxAt(float64(0), b.words.put(v.num))
	case Text:
		if v.num <= maxSlabStringBytes && !t.Padded {
			return boxAt("", b.strings.put(v.Text()))
		}
	case Decimal, UUID:
		return boxAt("", b.strings.put(Format(v, *t, loc)))
	case Date, Timestamp, TimestampTZ:
		return boxAt(anyTime, b.times.put(v.timeIn(loc)))
	}
	return ToGo(v, *t, loc)
}
