package formatting

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/solidgo/solidgo/internal/value"
)

// romanWidth is the length of the longest Roman numeral.
const romanWidth = len("MMMDCCCLXXXVIII")

// FormatInt spells an integer of so many bits. With an exponent, a narrow one is rounded as a float is.
func (p *Number) FormatInt(n int64, bits int) (string, error) {
	if p.scientific && bits < 64 {
		return p.FormatFloat(float64(n), 64), nil
	}
	return p.FormatDecimal(value.NewDecimal(n, 0))
}

// FormatDecimal spells a decimal.
func (p *Number) FormatDecimal(v value.Value) (string, error) {
	switch {
	case p.scientific:
		return p.decimalWithExponent(v)
	case p.roman:
		rounded, err := value.RoundDecimal(v, 0, value.HalfAwayFromZero)
		if err != nil {
			return "", err
		}
		n, _ := strconv.ParseFloat(rounded.String(), 64) // infinite if out of range
		return p.formatRoman(n), nil
	}
	v, err := value.RoundDecimal(v, min(p.fraction+p.shift, v.Scale()), value.HalfAwayFromZero)
	if err != nil {
		return "", err
	}
	text, negative := strings.CutPrefix(v.String(), "-")
	whole, fraction, _ := strings.Cut(text, ".")
	fraction += strings.Repeat("0", p.fraction+p.shift-len(fraction))
	whole, fraction = strings.TrimLeft(whole+fraction[:p.shift], "0"), fraction[p.shift:]
	return p.layOut(either(whole == "", "0", whole), fraction, negative), nil
}

// FormatFloat spells a float of so many bits. It shows no decimals beyond the 6 or
// 15 significant digits that such a float is sure to hold.
func (p *Number) FormatFloat(f float64, bits int) string {
	finite := !math.IsNaN(f) && !math.IsInf(f, 0)
	switch {
	case p.scientific && !finite:
		return " " + strings.Repeat("#", p.whole) + "." + strings.Repeat("#", p.fraction+len("e+00"))
	case p.scientific:
		return either(math.Signbit(f), "", " ") + strconv.FormatFloat(f, 'e', p.fraction, 64)
	case p.roman:
		return p.formatRoman(math.RoundToEven(f))
	}
	significant := 15
	if f *= math.Pow10(p.shift); bits == 32 {
		f, significant = float64(float32(f)), 6
	}
	size, whole, fraction := math.Abs(f), either(math.IsNaN(f), "NaN", "Infinity"), ""
	if size <= math.MaxFloat64 {
		decimals := max(min(p.fraction, significant-len(strconv.FormatFloat(size, 'f', 0, 64))), 0)
		whole, fraction, _ = strings.Cut(strconv.FormatFloat(size, 'f', decimals, 64), ".")
		if len(whole) > p.whole+p.shift {
			fraction = strings.Repeat("#", decimals)
		}
	} else if len(whole) > p.whole+p.shift {
		fraction = strings.Repeat("#", max(min(p.fraction, significant-len(whole)), 0))
	}
	return p.layOut(whole, fraction, math.Signbit(f) && !math.IsNaN(f))
}

func (p *Number) decimalWithExponent(v value.Value) (string, error) {
	text, negative := strings.CutPrefix(v.String(), "-")
	whole, fraction, _ := strings.Cut(text, ".")
	digits, exponent := strings.TrimLeft(whole+fraction, "0"), 0
	if digits == "" {
		digits = "0"
	} else {
		exponent = len(digits) - len(fraction) - 1
	}
	mantissa, err := value.ParseDecimal(digits[:1] + "." + digits[1:min(len(digits), value.MaxDecimalDigits)])
	if err == nil {
		mantissa, err = value.RoundDecimal(mantissa, min(p.fraction, value.MaxDecimalDigits), value.HalfAwayFromZero)
	}
	return fmt.Sprintf("%s%se%+03d", either(negative, "-", " "), mantissa, exponent), err
}

func (p *Number) formatRoman(n float64) string {
	numeral := strings.Repeat("#", romanWidth)
	if n >= 1 && n <= 3999 {
		numeral = roman(int(n))
	}
	numeral = strings.Repeat(p.blank(), romanWidth-len(numeral)) + numeral
	var b strings.Builder
	for _, item := range p.items {
		switch item.field {
		case "RN":
			b.WriteString(either(item.text == "rn", strings.ToLower(numeral), numeral))
		case "":
			b.WriteString(item.text)
		}
	}
	return b.String()
}

func (p *Number) blank() string { return either(p.compact, "", " ") }

// anchoredSigns returns what goes before the first digit and after the last.
func (p *Number) anchoredSigns(negative bool) (before, after string) {
	switch {
	case p.sign == signExplicit && p.signLeads():
		return either(negative, "-", "+"), ""
	case p.sign == signExplicit:
		return "", either(negative, "-", "+")
	case p.sign == signBrackets:
		return either(negative, "<", p.blank()), either(negative, ">", p.blank())
	case p.sign == signBlank:
		return either(negative, "-", p.blank()), ""
	}
	return "", ""
}

// cell is what one digit position or the point of a template shows.
type cell struct {
	text    string
	padding bool // it precedes the number, and so the sign
	filler  bool // it is the zero that FM puts before a bare point, and no separator follows it
}

// cells returns what the positions show, from the left. There are fewer than the
// template has if the fraction is shorter, as that of a float may be.
func (p *Number) cells(whole, fraction string) []cell {
	positions, point := p.whole+p.shift, fraction != ""
	if len(whole) > positions {
		whole, fraction, point = strings.Repeat("#", positions), strings.Repeat("#", len(fraction)), p.hasPoint
	}
	shown := len(fraction)
	if p.compact {
		shown = max(len(strings.TrimRight(fraction, "0")), min(p.padThrough-positions, shown))
	}
	cells := make([]cell, 0, positions+1+p.fraction)
	for i := range positions {
		switch at := i - (positions - len(whole)); {
		case at == 0 && whole == "0" && p.padFrom < 0 && shown > 0: // a number below one starts at its point
			cells = append(cells, cell{text: p.blank(), padding: true})
		case at == 0 && whole == "0" && p.padFrom < 0 && fraction != "":
			cells = append(cells, cell{text: whole, filler: true})
		case at >= 0:
			cells = append(cells, cell{text: whole[at : at+1]})
		case p.padFrom >= 0 && i >= p.padFrom:
			cells = append(cells, cell{text: "0"})
		default:
			cells = append(cells, cell{text: p.blank(), padding: true})
		}
	}
	if point {
		cells = append(cells, cell{text: "."})
	}
	for i := range len(fraction) {
		cells = append(cells, cell{text: either(i < shown, fraction[i:i+1], "")})
	}
	return cells
}

// layOut fills the template with the digits of a number. As in PostgreSQL, the
// result ends at a position for which there is no digit, unless FM drops that position.
func (p *Number) layOut(whole, fraction string, negative bool) string {
	cells := p.cells(whole, fraction)
	fits, dropsRest := len(whole) <= p.whole+p.shift, p.compact && len(cells) > p.whole+p.shift
	before, after := p.anchoredSigns(negative)
	afterDigit := false
	var b strings.Builder
	for _, item := range p.items {
		switch item.field {
		case "9", "0", ".", "D":
			if len(cells) == 0 {
				if dropsRest && item.field == "9" {
					continue
				}
				return b.String()
			}
			c := cells[0]
			if !c.padding {
				b.WriteString(before)
				before = ""
			}
			b.WriteString(c.text)
			afterDigit = !c.padding && !c.filler && c.text != "" && c.text != "."
			if cells = cells[1:]; len(cells) == 0 && (!p.hasPoint || fraction != "" || !fits) {
				b.WriteString(after)
			}
		case ",", "G":
			b.WriteString(either(afterDigit, ",", p.blank()))
		case "MI":
			b.WriteString(either(negative, "-", p.blank()))
		case "PL":
			b.WriteString(either(negative, p.blank(), "+"))
		case "SG":
			b.WriteString(either(negative, "-", "+"))
		case "L":
			b.WriteString(" ")
		case "TH":
			if !negative && !p.hasPoint && fits {
				b.WriteString(ordinalSuffix(whole, item.text))
			}
		case "":
			b.WriteString(item.text)
		}
	}
	return b.String()
}
