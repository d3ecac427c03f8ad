package codec

import (
	"bytes"
	"strconv"

	"github.com/solidgo/solidgo/internal/value"
)

// A NUMERIC is four 16-bit fields and then its groups of four digits. The fields are the number of
// groups, the power of 10000 that the first counts, the sign, and the digits shown after the point.
const (
	numericHeaderBytes = 8
	groupDigits        = 4
	groupBase          = 10000
	maxNumericScale    = 0x3fff

	signPositive = 0x0000
	signNegative = 0x4000
)

// specialNumerics are the values that are only a sign.
var specialNumerics = [...]struct {
	sign uint16
	text string
}{{0xc000, "NaN"}, {0xd000, "Infinity"}, {0xf000, "-Infinity"}}

func appendNumericHeader(dst []byte, groups, weight int, sign uint16, scale int) []byte {
	return network.AppendUint64(dst, uint64(groups)<<48|uint64(uint16(weight))<<32|uint64(sign)<<16|uint64(scale))
}

// appendNumeric uses the space past the end of dst for the value's text, and then moves the result over it.
func appendNumeric(dst []byte, v value.Value, t *value.Type) []byte {
	start := len(dst)
	dst = value.Append(dst, v, *t, nil)
	text, sign := dst[start:], uint16(signPositive)
	for _, special := range specialNumerics {
		if string(text) == special.text {
			return appendNumericHeader(dst[:start], 0, 0, special.sign, 0)
		}
	}
	if text[0] == '-' {
		text, sign = text[1:], signNegative
	}
	whole, fraction, _ := bytes.Cut(text, []byte{'.'})
	digit := func(place int) uint16 { // place 0 is the first after the point
		switch {
		case place < -len(whole) || place >= len(fraction):
			return 0
		case place < 0:
			return uint16(whole[len(whole)+place] - '0')
		}
		return uint16(fraction[place] - '0')
	}
	group := func(weight int) uint16 {
		place := -groupDigits * (weight + 1)
		return 1000*digit(place) + 100*digit(place+1) + 10*digit(place+2) + digit(place+3)
	}
	high, low := (len(whole)-1)/groupDigits, -(len(fraction)+groupDigits-1)/groupDigits
	for high >= low && group(high) == 0 {
		high--
	}
	for high >= low && group(low) == 0 {
		low++
	}
	if high < low {
		return appendNumericHeader(dst[:start], 0, 0, signPositive, len(fraction))
	}
	result := len(dst)
	dst = appendNumericHeader(dst, high-low+1, high, sign, len(fraction))
	for weight := high; weight >= low; weight-- {
		dst = network.AppendUint16(dst, group(weight))
	}
	return append(dst[:start], dst[result:]...)
}

func parseNumeric(data []byte, t *value.Type) (value.Value, error) {
	if len(data) < numericHeaderBytes || len(data) != numericHeaderBytes+2*int(network.Uint16(data)) {
		return value.Value{}, malformed(t, "its length does not match its number of digits")
	}
	high, sign, scale := int(int16(network.Uint16(data[2:]))), network.Uint16(data[4:]), int(network.Uint16(data[6:]))
	for _, special := range specialNumerics {
		if sign == special.sign {
			return value.Parse(special.text, *t, nil)
		}
	}
	if sign != signPositive && sign != signNegative || scale > maxNumericScale {
		return value.Value{}, malformed(t, "its sign or its scale is invalid")
	}
	groups := data[numericHeaderBytes:]
	for i := 0; i < len(groups); i += 2 {
		if network.Uint16(groups[i:]) >= groupBase {
			return value.Value{}, malformed(t, "a digit is invalid")
		}
	}
	text := make([]byte, 0, 64)
	if sign == signNegative {
		text = append(text, '-')
	}
	appendGroup := func(weight int) {
		var n uint16
		if i := 2 * (high - weight); 0 <= i && i < len(groups) {
			n = network.Uint16(groups[i:])
		}
		for unit := uint16(groupBase / 10); unit > 0; unit /= 10 {
			text = strconv.AppendUint(text, uint64(n/unit%10), 10)
		}
	}
	for weight := max(high, 0); weight >= 0; weight-- {
		appendGroup(weight)
	}
	if scale > 0 {
		text = append(text, '.')
		end := len(text) + scale
		for weight := -1; len(text) < end; weight-- {
			appendGroup(weight)
		}
		text = text[:end]
	}
	return value.ParseDecimal(string(text))
}
