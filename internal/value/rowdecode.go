package value

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

// RowColumn names one column for a RowDecoder to read.
type RowColumn struct {
	Slot    int // position in the stored row
	Kind    Kind
	Missing Value // the value for rows that have no such slot
	Dest    int   // index in the destination slice
}

// RowDecoder reads a fixed set of columns from rows. It is immutable and safe for concurrent use.
type RowDecoder struct {
	columns []RowColumn // with run-time kinds
}

// NewRowDecoder returns a decoder for the given columns.
func NewRowDecoder(columns []RowColumn) *RowDecoder {
	d := &RowDecoder{slices.Clone(columns)}
	for i := range d.columns {
		d.columns[i].Kind = columns[i].Kind.Runtime()
	}
	return d
}

// Decode writes the columns of row into dst, and copies the bytes they hold into arena.
func (d *RowDecoder) Decode(row []byte, dst []Value, arena *Arena) { d.decode(row, dst, arena, false) }

// Borrow is Decode without the copy: the values point into row, and are valid only while it is unchanged.
func (d *RowDecoder) Borrow(row []byte, dst []Value) { d.decode(row, dst, nil, true) }

func (d *RowDecoder) decode(row []byte, dst []Value, arena *Arena, borrow bool) {
	row = slices.Clip(row)
	l := layoutOf(row)
	for i := range d.columns {
		c := &d.columns[i]
		out := &dst[c.Dest]
		if c.Slot >= l.slots {
			*out = c.Missing
			continue
		}
		var before, entry int
		if l.w == 0 {
			entry, before = int(row[l.table+c.Slot]), int(row[l.table+c.Slot-1])
		} else {
			entry, before = l.entry(row, c.Slot), l.entry(row, max(c.Slot-1, 0))
		}
		if entry&1 != 0 {
			*out = Value{}
			continue
		}
		if c.Slot == 0 {
			before = 0
		}
		start, end := l.base+before>>1, l.base+entry>>1
		switch c.Kind {
		case BigInt, Bool, Date, Time, Enum:
			*out = Value{num: signExtend(wordBefore(row, end), end-start), meta: uint64(c.Kind)}
		case Double:
			*out = Value{num: int64(keepHigh(wordBefore(row, end), end-start)), meta: uint64(Double)}
		case Text, Bytes, JSON, JSONB:
			if borrow {
				*out = fromBytes(c.Kind, row[start:end])
			} else {
				*out = arena.copyBytes(c.Kind, row[start:end])
			}
		case Decimal:
			if scale := row[start]; scale < widePositive {
				*out = NewDecimal(signExtend(wordBefore(row, end), end-start-1), int(scale))
			} else {
				*out = mustBorrow(row[start:end], Decimal)
			}
		case Timestamp, TimestampTZ:
			width, nanos := end-start, uint32(0)
			if width > maxWholeSecondBytes {
				width, nanos = width-4, binary.LittleEndian.Uint32(row[start:])
			}
			*out = fromUnix(c.Kind, signExtend(wordBefore(row, end), width), int64(nanos))
		default:
			if *out = mustBorrow(row[start:end], c.Kind); !borrow {
				*out = arena.Keep(*out)
			}
		}
	}
}

// wordBefore returns a word whose high bytes are those of row that end at end.
// One load then serves a payload of any width.
func wordBefore(row []byte, end int) uint64 {
	if end >= 8 {
		return binary.LittleEndian.Uint64(row[end-8 : end])
	}
	return highBytes(row[:end])
}

// keepHigh clears all but the high width bytes of word.
func keepHigh(word uint64, width int) uint64 { return word &^ (math.MaxUint64 >> uint(8*width)) }

func mustBorrow(payload []byte, k Kind) Value {
	v, ok := borrowPayload(payload, k)
	if !ok {
		panic(sqlerr.Corrupt("malformed %s value in a stored row", k))
	}
	return v
}

// Presence says what a row holds in a slot.
type Presence uint8

// The states of a slot.
const (
	Present Presence = iota
	IsNull
	Missing // the row was written before the column was added
)

// locate returns the bounds of a slot's payload, which are empty unless it is Present.
func locate(row []byte, slot int) (start, end int, p Presence) {
	l := layoutOf(row)
	if slot >= l.slots {
		return 0, 0, Missing
	}
	if slot > 0 {
		start = l.entry(row, slot-1) >> 1
	}
	entry := l.entry(row, slot)
	return l.base + start, l.base + entry>>1, Presence(entry & 1)
}

// locateNarrow is locate for the common case, and small enough to inline: a
// value that is present, in a row with a one-byte header and one-byte entries.
func locateNarrow(row []byte, slot int) (start, end int, ok bool) {
	head := int(row[0])
	if head&3 != 0 || head >= manySlots<<2 || slot >= head>>2 {
		return
	}
	if slot > 0 {
		start = int(row[slot] >> 1)
	}
	entry, base := int(row[slot+1]), head>>2+1
	return base + start, base + entry>>1, entry&1 == 0
}

// RowField returns a slot's payload, which points into row. For text, binary,
// JSON and UUID columns that is the content.
func RowField(row []byte, slot int) (payload []byte, p Presence) {
	start, end, p := locate(row, slot)
	return row[start:end:len(row)], p
}

// RowInt returns what Value.Int would for an integer, Bool, Date, Time or Enum slot.
func RowInt(row []byte, slot int) (int64, Presence) {
	if start, end, ok := locateNarrow(row, slot); ok {
		return signExtend(wordBefore(slices.Clip(row), end), end-start), Present
	}
	start, end, p := locate(row, slot)
	return signExtend(wordBefore(slices.Clip(row), end), end-start), p
}

// RowFloat returns the number in a Real or Double slot.
func RowFloat(row []byte, slot int) (float64, Presence) {
	if start, end, ok := locateNarrow(row, slot); ok {
		return math.Float64frombits(keepHigh(wordBefore(slices.Clip(row), end), end-start)), Present
	}
	start, end, p := locate(row, slot)
	return math.Float64frombits(keepHigh(wordBefore(slices.Clip(row), end), end-start)), p
}

// BorrowRowValue returns the value in a slot, which is NULL unless it is Present. It is valid only while row is unchanged.
func BorrowRowValue(row []byte, slot int, kind Kind) (Value, Presence) {
	if kind.IsInteger() {
		n, p := RowInt(row, slot)
		if p != Present {
			return Value{}, p
		}
		return NewInt(n), p
	}
	payload, p := RowField(row, slot)
	if p != Present {
		return Value{}, p
	}
	return mustBorrow(payload, kind.Runtime()), p
}
