package formatting

import (
	"strings"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// numberReader gathers the sign and the digits of one text.
type numberReader struct {
	*Number
	rest            string
	signRead        byte // '+', '-', or 0 while there is none
	whole, fraction []byte
	afterPoint      bool
}

// Parse reads a decimal. Each position of the template takes one character of s,
// and ignores it unless it is a digit, the point or a sign.
func (p *Number) Parse(s string) (value.Value, error) {
	switch {
	case p.roman || p.scientific:
		return value.Value{}, sqlerr.Unsupported("reading a number with %q", either(p.roman, "RN", "EEEE"))
	case len(p.items) == 0:
		return value.Value{}, nil
	}
	r := numberReader{Number: p, rest: s}
	for _, item := range p.items {
		if r.rest != "" {
			r.read(item)
		}
	}
	if len(r.whole)+len(r.fraction) == 0 {
		return value.Value{}, sqlerr.New(sqlerr.InvalidText, "invalid input syntax for type numeric: %.40q has no digits where the format has them", s)
	}
	if len(strings.TrimLeft(string(r.whole), "0")) > p.whole+p.shift {
		return value.Value{}, sqlerr.New(sqlerr.NumericOutOfRange, "numeric field overflow: %.40q has more digits before its point than the format", s)
	}
	v, err := value.ParseDecimal(either(r.signRead == '-', "-", "") + string(r.whole) + "." + string(r.fraction))
	if err != nil || !p.hasShift {
		return v, err
	}
	// The scale is that of PostgreSQL's negative power of ten.
	const powerScale = 16
	factor, err := value.ParseDecimal(shiftedOne(p.shift, powerScale))
	if err != nil {
		return v, err
	}
	return value.MulDecimal(v, factor)
}

// shiftedOne spells 10^-shift with at least so many decimals.
func shiftedOne(shift, decimals int) string {
	digits := strings.Repeat("0", shift) + "1" + strings.Repeat("0", max(decimals-shift, 0))
	return digits[:1] + "." + digits[1:]
}

func (r *numberReader) read(item numberItem) {
	switch item.field {
	case "9", "0", ".", "D":
		r.readPosition(item.field == "9" || item.field == "0")
	case ",", "G":
		if !r.compact {
			r.rest = strings.TrimPrefix(r.rest, ",")
		}
	case "MI", "PL", "SG":
		if !r.takeSign(map[string]string{"MI": "-", "PL": "+", "SG": "+-"}[item.field]) {
			r.skipDecoration()
		}
	case "L":
		r.skipDecoration()
	case "TH":
		if !r.hasPoint {
			r.skipDecoration()
			r.skipDecoration()
		}
	case "":
		for range item.text {
			r.rest = skipCharacter(r.rest)
		}
	}
}

// takeSign reads one of the given signs, if it comes next.
func (r *numberReader) takeSign(signs string) bool {
	if r.rest == "" || strings.IndexByte(signs, r.rest[0]) < 0 {
		return false
	}
	r.signRead, r.rest = either(r.rest[0] == '+', "+", "-")[0], r.rest[1:]
	return true
}

// skipDecoration passes over a character, unless it may be part of a number.
func (r *numberReader) skipDecoration() {
	if r.rest != "" && !strings.Contains("0123456789.,+-", r.rest[:1]) {
		r.rest = skipCharacter(r.rest)
	}
}

// readPosition reads one character, with a blank or a sign before it, or the sign of an S after it.
func (r *numberReader) readPosition(isDigitPosition bool) {
	digits := func() int { return len(r.whole) + len(r.fraction) }
	if r.rest = strings.TrimPrefix(r.rest, " "); r.signRead == 0 && isDigitPosition && digits() == 0 {
		r.takeSign(either(r.sign == signBrackets, "+-<", "+-"))
	}
	if r.rest == "" {
		return
	}
	c, used := r.rest[0], true
	switch r.rest = r.rest[1:]; {
	case isDigit(c) && !r.afterPoint:
		r.whole = append(r.whole, c)
	case isDigit(c) && len(r.fraction) < r.Number.fraction:
		r.fraction = append(r.fraction, c)
	case c == '.' && r.hasPoint && !r.afterPoint:
		r.afterPoint = true
	default:
		used = false
	}
	switch {
	case r.signRead != 0 || digits() == 0:
	case used && r.sign == signExplicit:
		r.takeSign("+-")
	case r.placesSign && (c == '+' || c == '-'):
		r.signRead = c
	}
}
