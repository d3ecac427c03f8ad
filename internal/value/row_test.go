package value

import (
	"bytes"
	"encoding/hex"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

func decoderFor(kinds []Kind) *RowDecoder {
	columns := make([]RowColumn, len(kinds))
	for i, k := range kinds {
		columns[i] = RowColumn{Slot: i, Kind: k, Dest: i}
	}
	return NewRowDecoder(columns)
}

func TestRowLayoutIsStable(t *testing.T) {
	row := AppendRow(nil, []Value{
		NewInt(0), {}, NewInt(-129), NewFloat(1.5), NewText("hi"), mustParse(t, "numeric", "12.50"),
		mustParse(t, "numeric", "-18446744073709551616"), mustParse(t, "timestamp", "1970-01-01 00:00:01.000000002"),
		mustParse(t, "interval", "1 mon -1 day 3 ns"), NewBool(true),
	})
	want := "28 00 01 04 08 0c 12 2a 36 3c 3e 7fff f83f 6869 02e204 ff0000010000000000000000 020000000100 020103 01"
	if got := hex.EncodeToString(row); got != strings.ReplaceAll(want, " ", "") {
		t.Errorf("row = %s, want %s", got, want)
	}
}

func TestRowRoundTrip(t *testing.T) {
	g := newGenerator(t, 1)
	var arena Arena
	widths := map[byte]bool{}
	for range 3000 {
		values, kinds := g.row(pick(g, 0, 1, 2, 3, 5, 8, 62, 63, 64))
		row := AppendRow([]byte("prefix"), values)[len("prefix"):]
		widths[row[0]&3] = true
		if slots := layoutOf(row).slots; slots != len(values) {
			t.Fatalf("got %d slots, want %d", slots, len(values))
		}
		decoder := decoderFor(kinds)
		borrowed, copied, single := make([]Value, len(values)), make([]Value, len(values)), make([]Value, len(values))
		decoder.Borrow(row, borrowed)
		decoder.Decode(row, copied, &arena)
		for i, want := range values {
			v, p := BorrowRowValue(row, i, kinds[i])
			if single[i] = arena.Keep(v); (p == IsNull) != want.IsNull() || !Identical(borrowed[i], want) {
				t.Fatalf("slot %d: borrowed %v, presence %d, want %v", i, borrowed[i], p, want)
			}
			if kinds[i] == Double {
				if f, _ := RowFloat(row, i); math.Float64bits(f) != math.Float64bits(want.Float()) {
					t.Fatalf("RowFloat = %v, want %v", f, want)
				}
			}
		}
		clear(row) // what was copied must survive
		if !slices.EqualFunc(copied, values, Identical) || !slices.EqualFunc(single, values, Identical) {
			t.Fatalf("decoded %v and %v, want %v", copied, single, values)
		}
	}
	if len(widths) != 3 {
		t.Errorf("only widths %v were tried", widths)
	}
}

func TestRowTakesNarrowestTable(t *testing.T) {
	for size, w := range map[int]byte{127: 0, 128: 1, 32767: 1, 32768: 2} {
		for _, k := range []Kind{Text, Bytes} {
			row := AppendRow(nil, []Value{NewInt(1), fromString(k, strings.Repeat("x", size-2)), NewInt(2)})
			if n, _ := RowInt(row, 2); row[0]&3 != w || n != 2 {
				t.Errorf("%d bytes with %s: width %d, last column %d", size, k, row[0]&3, n)
			}
		}
	}
}

func TestMissingSlot(t *testing.T) {
	row := AppendRow(nil, []Value{NewInt(7)})
	got := make([]Value, 2)
	NewRowDecoder([]RowColumn{{Slot: 3, Kind: Text, Missing: NewText("new"), Dest: 0}, {Slot: 0, Kind: SmallInt, Dest: 1}}).Decode(row, got, nil)
	if !slices.EqualFunc(got, []Value{NewText("new"), NewInt(7)}, Identical) {
		t.Errorf("decoded %v", got)
	}
	if v, p := BorrowRowValue(row, 1, Int); p != Missing || !v.IsNull() {
		t.Errorf("slot 1 = %v, %d", v, p)
	}
}

func TestPatchRowEqualsEncodingAfresh(t *testing.T) {
	g := newGenerator(t, 2)
	for range 3000 {
		old, _ := g.row(pick(g, 0, 1, 4, 8, 61, 70))
		slots := g.Perm(len(old) + 4)[:g.IntN(4)]
		values, _ := g.row(len(slots))
		missing, _ := g.row(len(old) + 2)
		want := slices.Clone(old)
		for i, slot := range slots {
			for len(want) <= slot {
				want = append(want, append(missing, Value{}, Value{})[len(want)])
			}
			want[slot] = values[i]
		}
		got := PatchRow([]byte{9}, AppendRow(nil, old), slots, values, missing)
		if !bytes.Equal(got, AppendRow([]byte{9}, want)) {
			t.Fatalf("patching slots %v of %v with %v gave other bytes", slots, old, values)
		}
	}
}

func TestRowCodecDoesNotAllocate(t *testing.T) {
	values, kinds := sampleRow(t)
	row, decoder, dst := AppendRow(nil, values), decoderFor(kinds), make([]Value, len(values))
	buffer := make([]byte, 0, 1024)
	if n := testing.AllocsPerRun(100, func() {
		decoder.Borrow(AppendRow(buffer, values), dst)
		PatchRow(buffer, row, []int{1}, values, nil)
		for _, v := range values {
			AppendKey(buffer, v, Descending)
			Hash(v, 0)
		}
	}); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

func TestSelfDescribingRoundTrip(t *testing.T) {
	values, _ := newGenerator(t, 3).row(5000)
	var encoded []byte
	for _, v := range values {
		encoded = AppendValue(encoded, v)
	}
	for _, want := range values {
		got, rest, err := DecodeValue(encoded, nil)
		if err != nil || !Identical(got, want) {
			t.Fatalf("got %v, %v, want %v", got, err, want)
		}
		if _, _, err := DecodeValue(encoded[:len(encoded)-len(rest)-1], nil); !sqlerr.Is(err, sqlerr.DataCorrupted) {
			t.Fatalf("truncated %v: %v", want, err)
		}
		encoded = rest
	}
}

// The bytes after a row must not affect what a damaged one decodes to.
func FuzzRowStaysInsideItsSlice(f *testing.F) {
	g := newGenerator(f, 4)
	for range 40 {
		k := pick(g, runtimeKinds...)
		row := AppendRow(nil, []Value{g.value(k), g.value(k)})
		f.Add(row[:len(row)-g.IntN(3)], uint8(k))
	}
	f.Fuzz(func(t *testing.T, row []byte, kind uint8) {
		decode := func(filler byte) (encoded []byte) {
			defer func() {
				switch p := recover().(type) {
				case nil, runtime.Error, *sqlerr.Error:
				default:
					t.Fatal(p)
				}
			}()
			padded := append(slices.Clone(row), bytes.Repeat([]byte{filler}, 300)...)[:len(row)]
			values := make([]Value, 3)
			decoderFor([]Kind{Kind(kind), Kind(kind)}).Decode(padded, values, nil)
			values[2], _ = BorrowRowValue(padded, 1, Kind(kind))
			return PatchRow(AppendRow(nil, values), padded, []int{0}, values, nil)
		}
		if a, b := decode(0), decode(1); !bytes.Equal(a, b) {
			t.Errorf("decoded %x and %x", a, b)
		}
	})
}

func sampleRow(t testing.TB) ([]Value, []Kind) {
	return []Value{NewInt(123456), NewInt(987654), NewFloat(0.1), NewText("a short text"), NewDecimal(1999, 2), mustParse(t, "timestamp", "2024-01-02 03:04:05.6")},
		[]Kind{BigInt, Int, Double, Text, Decimal, Timestamp}
}

func BenchmarkRow(b *testing.B) {
	values, kinds := sampleRow(b)
	row, decoder, dst := AppendRow(nil, values), decoderFor(kinds), make([]Value, len(values))
	buffer := make([]byte, 0, 1024)
	b.Run("append", func(b *testing.B) {
		for b.Loop() {
			AppendRow(buffer, values)
		}
	})
	b.Run("patch", func(b *testing.B) {
		for b.Loop() {
			PatchRow(buffer, row, []int{1}, values, nil)
		}
	})
	b.Run("decode", func(b *testing.B) {
		var arena Arena
		for b.Loop() {
			decoder.Decode(row, dst, &arena)
		}
	})
	b.Run("borrow", func(b *testing.B) {
		for b.Loop() {
			decoder.Borrow(row, dst)
		}
	})
	b.Run("int", func(b *testing.B) {
		for b.Loop() {
			RowInt(row, 1)
		}
	})
	b.Run("float", func(b *testing.B) {
		for b.Loop() {
			RowFloat(row, 2)
		}
	})
}
