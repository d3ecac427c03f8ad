package value

import (
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
)

var runtimeKinds = []Kind{Bool, BigInt, Double, Decimal, Text, Bytes, Date, Time, Timestamp, TimestampTZ, Interval, UUID, JSON, JSONB, Enum, Array}

// generator makes seeded values that crowd around the edges of the encodings, and are often equal.
type generator struct {
	*rand.Rand
	t testing.TB
}

func newGenerator(t testing.TB, seed uint64) generator {
	return generator{rand.New(rand.NewPCG(seed, 0)), t}
}

func pick[T any](g generator, choices ...T) T { return choices[g.IntN(len(choices))] }

func (g generator) int() int64 {
	if g.IntN(2) == 0 {
		return pick[int64](g, 1, -1)<<g.IntN(64) + g.Int64N(3) - 1
	}
	return int64(g.Uint64()) >> g.IntN(64)
}

func (g generator) string(alphabet string, most int) string {
	b := make([]byte, g.IntN(most+1))
	for i := range b {
		b[i] = alphabet[g.IntN(len(alphabet))]
	}
	return string(b)
}

func (g generator) decimal() Value {
	if g.IntN(3) == 0 {
		return NewDecimal(g.int(), pick(g, 0, 2, 2, 18, 19, 253, 254, 300))
	}
	digits, most := pick(g, "01", "09", "0123456789"), pick(g, 2, 10, 26)
	return mustParse(g.t, "numeric", pick(g, "0", "-0")+g.string(digits, most)+"."+g.string(digits, most))
}

func (g generator) document(depth int) string {
	children := make([]string, g.IntN(3))
	switch choice := g.IntN(4); {
	case depth == 0 || choice < 2:
		return pick(g, "null", "true", "false", "0", "0.0", "1", "1.0", "-1.5", "10", `""`, `"a"`, `"\u0000"`)
	case choice == 2:
		for i := range children {
			children[i] = g.document(depth - 1)
		}
		return "[" + strings.Join(children, ",") + "]"
	}
	for i := range children {
		children[i] = strconv.Quote(g.string("ab", 2)) + ":" + g.document(depth-1)
	}
	return "{" + strings.Join(children, ",") + "}"
}

func (g generator) value(k Kind) Value {
	if g.IntN(12) == 0 {
		return Value{}
	}
	switch k {
	case Bool:
		return NewBool(g.IntN(2) == 0)
	case BigInt:
		return NewInt(g.int())
	case Enum:
		return newEnum(g.int())
	case Double:
		return NewFloat(pick(g, 0, math.Copysign(0, -1), math.NaN(), math.Inf(1), math.Inf(-1), float64(g.int())/4, math.Float64frombits(g.Uint64())))
	case Decimal:
		return g.decimal()
	case Text:
		return NewText(g.string("\x00\x01\x02a' ", pick(g, 2, 4, 60)))
	case Bytes:
		return NewBytes([]byte(g.string("\x00\x01\x02\\\xfe\xff", pick(g, 2, 4, 200))))
	case Date:
		return newDate(pick(g, firstDay, lastDay, g.int()%firstDay))
	case Time:
		return NewTime(int64(magnitude(g.int()) % nanosPerDay))
	case Timestamp, TimestampTZ:
		seconds := pick(g, 0, firstDay*secondsPerDay, (lastDay+1)*secondsPerDay-1, g.int()%(firstDay*secondsPerDay))
		return fromUnix(k, seconds, pick(g, 0, 1, g.Int64N(nanosPerSecond)))
	case Interval:
		return NewInterval(Span{
			pick(g, 0, 1, -1, int32(g.int()%maxIntervalMonths)),
			pick(g, 0, 1, 30, -30, int32(g.int())),
			pick(g, 0, nanosPerDay, -nanosPerDay, g.int()),
		})
	case UUID:
		return NewUUID([16]byte{0: byte(g.int()), 15: byte(g.int())})
	case JSON, JSONB:
		return mustParse(g.t, k.String(), g.document(2))
	}
	elems := make([]Value, pick(g, 0, 1, 2, 20))
	for i := range elems {
		elems[i] = g.value(Text)
	}
	return NewArray(elems)
}

// row returns values of random kinds, and the kinds.
func (g generator) row(slots int) ([]Value, []Kind) {
	values, kinds := make([]Value, slots), make([]Kind, slots)
	for i := range values {
		kinds[i] = pick(g, runtimeKinds...)
		if values[i] = g.value(kinds[i]); (kinds[i] == Text || kinds[i] == Bytes) && g.IntN(40) == 0 {
			values[i] = fromString(kinds[i], strings.Repeat("x", 32700+g.IntN(100)))
		}
	}
	return values, kinds
}
