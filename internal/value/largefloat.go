package value

import (
	"bytes"
	"math"
	"math/big"
	"strconv"
)

// appendLargeFloat spells a float of so many bits with an exponent. Like PostgreSQL, it takes the fewest digits that
// are nearer to f than to any other float. Package strconv also takes digits that lie just halfway, as those of 1e23 do.
func appendLargeFloat(dst []byte, f float64, bits int) []byte {
	start := len(dst)
	dst = strconv.AppendFloat(dst, f, 'e', -1, bits)
	// Below these sizes a halfway point has a fraction, and so more digits than f. Above them it has too many for any float.
	if size := math.Abs(f); bits == 32 && size < 1<<24 || bits == 64 && size < 1<<53 || size > 1e41 || !isHalfway(dst[start:], f, bits) {
		return dst
	}
	_, fraction, _ := bytes.Cut(dst[start:bytes.LastIndexByte(dst, 'e')], []byte("."))
	for decimals := len(fraction) + 1; ; decimals++ {
		dst = strconv.AppendFloat(dst[:start], f, 'e', decimals, bits)
		if read, _ := strconv.ParseFloat(string(dst[start:]), bits); read == f && !isHalfway(dst[start:], f, bits) {
			return dst
		}
	}
}

// isHalfway reports whether a spelling of f, which is a whole number, is just as near to the next float.
func isHalfway(spelling []byte, f float64, bits int) bool {
	const exactBits = 256
	spelled, _, _ := big.ParseFloat(string(spelling), 10, exactBits, big.ToNearestEven)
	distance, accuracy := spelled.Sub(spelled, big.NewFloat(f)).Float64()
	next := math.Nextafter(f, math.Copysign(math.Inf(1), distance))
	if bits == 32 {
		next = float64(math.Nextafter32(float32(f), float32(math.Copysign(math.Inf(1), distance))))
	}
	return accuracy == big.Exact && 2*distance == next-f
}
