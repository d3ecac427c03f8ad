package value

import (
	"hash/maphash"
	"math/bits"
	"math/rand/v2"
)

// The seeds differ between processes, so that no input is slow in every one.
var (
	stringSeed = maphash.MakeSeed()
	intSeed    = rand.Uint64()
)

// Hash returns a hash that is the same for Equal values of one run-time kind. To
// hash several columns, pass each result as the next seed. Hashes must not be stored.
func Hash(v Value, seed uint64) uint64 {
	n := v.num
	switch v.Kind() {
	case Null:
		n = 0x6e756c6c6e756c6c
	case Double:
		n = int64(orderedFloatBits(v.Float()))
	case Decimal:
		v = TrimDecimal(v)
		if n = v.num; v.ptr != nil {
			n = int64(maphash.Bytes(stringSeed, v.wide().Bytes()))
		}
		seed += uint64(v.Scale())
	case Text, Bytes, UUID, JSON:
		n = int64(maphash.String(stringSeed, v.Text()))
	case Timestamp, TimestampTZ:
		n = n*nanosPerSecond + v.high()
	case Interval:
		days, nanos := v.intervalLength()
		n, seed = nanos, hashInt(days, seed)
	case JSONB:
		n = int64(maphash.String(stringSeed, documentKey(v)))
	case Array:
		for _, e := range v.Elements() {
			seed = Hash(e, seed)
		}
	}
	return hashInt(n, seed)
}

// hashInt is Hash for an integer.
func hashInt(n int64, seed uint64) uint64 {
	high, low := bits.Mul64(uint64(n)^intSeed, 0x9e3779b97f4a7c15)
	high, low = bits.Mul64(high^low^seed, 0xd6e8feb86659fd93)
	return high ^ low
}
