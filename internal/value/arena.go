package value

import "unsafe"

// Arena packs the bytes of many small values into few allocations. Its chunks
// are never reused, so a value outlives the arena; it only keeps its chunk
// alive. The zero Arena is ready, a nil one allocates each value alone, and
// neither is safe for concurrent use.
type Arena struct {
	chunk []byte
	used  int
}

const (
	firstChunkBytes = 64
	maxChunkBytes   = 4096
	maxPackedBytes  = maxChunkBytes / 4 // a longer value gets its own allocation
	valueBytes      = int(unsafe.Sizeof(Value{}))
)

func (a *Arena) alloc(n int) []byte {
	if a == nil || n > maxPackedBytes {
		return make([]byte, n)
	}
	if n > len(a.chunk)-a.used {
		a.chunk = make([]byte, min(max(2*len(a.chunk), 2*n, firstChunkBytes), maxChunkBytes))
		a.used = 0
	}
	start := a.used
	a.used += n
	return a.chunk[start:a.used:a.used]
}

// Keep returns a copy of v, which may be borrowed, that stays valid for ever.
func (a *Arena) Keep(v Value) Value {
	switch k := v.Kind(); {
	case k.holdsBytes():
		return a.copyBytes(k, v.Bytes())
	case k == Array:
		elems := make([]Value, v.num)
		for i, e := range v.Elements() {
			elems[i] = a.Keep(e)
		}
		kept := NewArray(elems)
		kept.meta = v.meta // an argument's flags say what its elements are
		return kept
	}
	return v
}

func (a *Arena) copyBytes(k Kind, b []byte) Value {
	if len(b) == 0 {
		return Value{meta: uint64(k)}
	}
	owned := a.alloc(len(b))
	copy(owned, b)
	return fromBytes(k, owned)
}

// TextOf returns text that takes over b: nobody may change b afterwards.
func TextOf(b []byte) Value { return fromBytes(Text, b) }

// Clone returns a copy of v that keeps no arena chunk, page or larger string alive.
func (v Value) Clone() Value {
	if v.ptr == nil {
		return v
	}
	return (*Arena)(nil).Keep(v)
}

// Size returns the bytes of memory that v holds, the Value itself included.
func (v Value) Size() int {
	if v.ptr == nil {
		return valueBytes
	}
	return valueBytes + v.indirectSize()
}

func (v Value) indirectSize() int {
	switch v.Kind() {
	case Interval:
		return 0
	case BigInt:
		return len(v.oidName())
	case Decimal:
		return int(v.wide().Size())
	case Array:
		size := 0
		for _, e := range v.Elements() {
			size += e.Size()
		}
		return size
	}
	return int(v.num)
}
