package value

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

// A row is stored as a header, a table of ends, and payloads (see payload.go):
//
//	1 byte       slots<<2 | w, where slots is 63 for 63 or more
//	2 bytes      the number of slots, only if it is 63 or more
//	slots << w   an entry per slot, of 1, 2 or 4 bytes for w = 0, 1, 2: end<<1 | null
//	the rest     the payloads, in order
//
// Numbers are little-endian. An end counts from the first payload; a slot's
// payload starts at the end before it, and is empty if the slot is NULL. w is the
// least that fits. Kinds are not stored, and a slot past the last is "missing",
// so adding a column rewrites no row.
//
// Functions that read a row panic on malformed bytes, with an XX001 error or a
// bounds failure. They never read outside the slice.
const (
	manySlots          = 63
	maxSlots           = 1<<16 - 1
	maxRowPayloadBytes = 1<<31 - 1
)

// AppendRow appends the row that holds values. It may overwrite spare capacity of
// dst past the row. It panics with a 54000 error if the row would pass 2 GiB.
func AppendRow(dst []byte, values []Value) []byte {
	start := len(dst)
	// Most rows fit one-byte entries. Trying those first saves a pass that measures the payloads.
	for w := uint(0); ; {
		var base int
		dst, base = appendRowHeader(dst[:start], len(values), w)
		table := base - len(values)<<w
		limit := base + min(maxEnd(w), math.MaxInt-base) // the sum must fit an int of 32 bits
		i := 0
		for ; i < len(values); i++ {
			v := values[i]
			null := 0
			switch v.Kind() {
			case Null:
				null = 1
			case BigInt:
				dst = appendInt(dst, v.num)
			case Text:
				if int(v.num) > limit-len(dst) {
					limit = -1
					break
				}
				dst = append(dst, v.Text()...)
			default:
				dst = appendPayload(dst, v)
			}
			if len(dst) > limit {
				break
			}
			putEntry(dst, table, i, w, (len(dst)-base)<<1|null)
		}
		if i == len(values) {
			return dst
		}
		size := int64(len(dst) - base)
		for _, v := range values[i:] {
			if v.Kind() == Text {
				size += v.num
			}
		}
		w = widthFor(max(size, int64(maxEnd(w))+1))
	}
}

func maxEnd(w uint) int { return 1<<(8<<w-1) - 1 }

// widthFor returns the least w whose entries reach size.
func widthFor(size int64) uint {
	switch {
	case size <= int64(maxEnd(0)):
		return 0
	case size <= int64(maxEnd(1)):
		return 1
	case size <= maxRowPayloadBytes:
		return 2
	}
	panic(sqlerr.New(sqlerr.ProgramLimitExceeded, "row is larger than the limit of 2 GiB"))
}

// appendRowHeader appends a header and room for the table, and returns where payloads start.
func appendRowHeader(dst []byte, slots int, w uint) (_ []byte, base int) {
	switch {
	case slots < manySlots:
		dst = append(dst, byte(slots<<2)|byte(w))
	case slots <= maxSlots:
		dst = binary.LittleEndian.AppendUint16(append(dst, manySlots<<2|byte(w)), uint16(slots))
	default:
		panic(sqlerr.New(sqlerr.TooManyColumns, "row has more than the limit of %d columns", maxSlots))
	}
	base = len(dst) + slots<<w
	return slices.Grow(dst, slots<<w)[:base], base
}

func putEntry(row []byte, table, slot int, w uint, entry int) {
	switch w {
	case 0:
		row[table+slot] = byte(entry)
	case 1:
		binary.LittleEndian.PutUint16(row[table+2*slot:], uint16(entry))
	default:
		binary.LittleEndian.PutUint32(row[table+4*slot:], uint32(entry))
	}
}

// rowLayout is a decoded header.
type rowLayout struct {
	slots int
	table int // offset of the first entry
	base  int // offset of the first payload
	w     uint
}

func layoutOf(row []byte) rowLayout {
	slots, table, w := int(row[0]>>2), 1, uint(row[0]&3)
	if slots == manySlots {
		slots, table = int(row[1])|int(row[2])<<8, 3
	}
	return rowLayout{slots, table, table + slots<<w, w}
}

func (l rowLayout) entry(row []byte, slot int) int {
	at := l.table + slot<<(l.w&3)
	switch l.w {
	case 0:
		return int(row[at])
	case 1:
		return int(binary.LittleEndian.Uint16(row[at:]))
	}
	return int(binary.LittleEndian.Uint32(row[at:]))
}

// PatchRow appends the row old with values[i] in slots[i], and decodes none of
// the others. Slots come in any order, without repeats. If one lies past the end
// of old, those between are filled from missing, which is indexed by slot and
// counts as NULL past its length. dst must not overlap old.
func PatchRow(dst, old []byte, slots []int, values, missing []Value) []byte {
	old = slices.Clip(old)
	from := layoutOf(old)
	count := from.slots
	for _, slot := range slots {
		count = max(count, slot+1)
	}
	var few [64]int32
	changes := few[:] // by slot: 1 + its index in values, or 0
	if count > len(few) {
		changes = make([]int32, count)
	}
	for i, slot := range slots {
		changes[slot] = int32(i + 1)
	}

	start := len(dst)
	for w := from.w; ; {
		var base int
		dst, base = appendRowHeader(dst[:start], count, w)
		table := base - count<<w
		// Unchanged payloads are copied a run at a time: old[run:end] is yet to be appended to dst.
		run, end := from.base, from.base
		for slot, change := range changes[:count] {
			next, null := end, 0
			if slot < from.slots {
				entry := from.entry(old, slot)
				next, null = from.base+entry>>1, entry&1
			}
			if change > 0 || slot >= from.slots {
				var v Value
				if change > 0 {
					v = values[change-1]
				} else if slot < len(missing) {
					v = missing[slot]
				}
				dst = appendPayload(append(dst, old[run:end]...), v)
				if run, null = next, 0; v.IsNull() {
					null = 1
				}
			}
			end = next
			putEntry(dst, table, slot, w, (len(dst)-base+end-run)<<1|null)
		}
		dst = append(dst, old[run:end]...)
		fitting := widthFor(int64(len(dst) - base))
		if fitting == w {
			return dst
		}
		w = fitting
	}
}
