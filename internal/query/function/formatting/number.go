package formatting

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

// Number is a compiled template for numbers. It is immutable.
type Number struct {
	items           []numberItem
	whole, fraction int // digit positions before and after the point
	shift           int // of the whole ones, those after a V
	padFrom         int // the first position that shows a leading zero, or -1
	padThrough      int // the positions before this one show trailing zeros even under FM
	compact         bool
	hasPoint        bool
	sign            signStyle
}

// numberItem is a keyword in upper case, or a literal.
type numberItem struct{ field, text string }

type signStyle uint8

const (
	signBlank    signStyle = iota // a minus or a blank before the first digit
	signBefore                    // S before the digits
	signAfter                     // S after them
	signBrackets                  // PR
	signPlaced                    // MI or SG, wherever it stands
)

// CompileNumber compiles a template. Whatever is not a keyword stands for itself.
func CompileNumber(template string) (*Number, error) {
	if err := checkTemplate(template); err != nil {
		return nil, err
	}
	p := &Number{padFrom: -1}
	shifting := false
	for s := template; s != ""; {
		item := numberItem{field: keyword(s, "9", "0", ".", "D", ",", "G", "FM", "SG", "S", "MI", "PL", "PR", "L", "V", "TH", "RN", "EEEE")}
		if item.text, s = s[:len(item.field)], s[len(item.field):]; item.field == "" {
			item.text, s, _ = cutLiteral(s)
		}
		switch item.field {
		case "9", "0":
			p.addDigit(item.field == "0", shifting)
		case ".", "D", "V":
			if p.hasPoint || shifting {
				return nil, sqlerr.New(sqlerr.SyntaxError, `a number format may have only one decimal point or "V"`)
			}
			p.hasPoint, shifting = item.field != "V", item.field == "V"
		case "FM":
			p.compact = true
		case "S", "PR", "MI", "SG":
			if p.sign != signBlank {
				return nil, sqlerr.New(sqlerr.SyntaxError, "a number format may have only one of S, PR, MI and SG")
			}
			p.sign = p.styleOf(item.field)
		case "RN", "EEEE":
			return nil, sqlerr.Unsupported("%q in a number format", item.field)
		}
		p.items = append(p.items, item)
	}
	return p, nil
}

func (p *Number) addDigit(zero, shifting bool) {
	if position := p.whole + p.fraction; zero {
		if p.padThrough = position + 1; p.padFrom < 0 && !p.hasPoint {
			p.padFrom = position
		}
	}
	switch {
	case p.hasPoint:
		p.fraction++
	case shifting:
		p.shift++
		fallthrough
	default:
		p.whole++
	}
}

func (p *Number) styleOf(field string) signStyle {
	switch {
	case field == "PR":
		return signBrackets
	case field != "S":
		return signPlaced
	case p.whole == 0 && !p.hasPoint:
		return signBefore
	}
	return signAfter
}

// Scale returns the number of digits after the point that Format wants.
func (p *Number) Scale() int { return p.fraction + p.shift }

// Format spells a decimal that has been rounded to Scale digits.
func (p *Number) Format(decimal string) string {
	decimal, negative := strings.CutPrefix(decimal, "-")
	whole, fraction, _ := strings.Cut(decimal, ".")
	fraction += strings.Repeat("0", max(p.Scale()-len(fraction), 0))
	whole, fraction = strings.TrimLeft(whole+fraction[:p.shift], "0"), fraction[p.shift:]
	if max(len(whole), 1) > p.whole {
		return p.FormatOverflow(negative)
	}
	if p.compact {
		fraction = fraction[:max(len(strings.TrimRight(fraction, "0")), p.padThrough-p.whole, 0)]
	}
	if whole == "" && fraction == "" {
		whole = "0"
	}
	if p.padFrom >= 0 {
		whole = strings.Repeat("0", max(p.whole-p.padFrom-len(whole), 0)) + whole
	}
	return p.layOut(whole, fraction, negative)
}

// FormatOverflow spells a number that does not fit.
func (p *Number) FormatOverflow(negative bool) string {
	return p.layOut(strings.Repeat("#", p.whole), strings.Repeat("#", p.fraction), negative)
}

// signs returns what goes before the first digit and after the last.
func (p *Number) signs(negative bool) (before, after string) {
	switch {
	case p.sign == signBefore:
		return either(negative, "-", "+"), ""
	case p.sign == signAfter:
		return "", either(negative, "-", "+")
	case p.sign == signBrackets:
		return either(negative, "<", p.blank()), either(negative, ">", p.blank())
	case p.sign == signBlank:
		return either(negative, "-", p.blank()), ""
	}
	return "", ""
}

func (p *Number) blank() string { return either(p.compact, "", " ") }

func either(first bool, a, b string) string {
	if first {
		return a
	}
	return b
}

func (item numberItem) isDigitOrPoint() bool {
	return item.field == "9" || item.field == "0" || item.field == "." || item.field == "D"
}

func (p *Number) layOut(whole, fraction string, negative bool) string {
	last := -1
	for i, item := range p.items {
		if item.isDigitOrPoint() {
			last = i
		}
	}
	before, after := p.signs(negative)
	digits, position := whole+fraction, len(whole)-p.whole // negative while the positions are blank
	var b strings.Builder
	for i, item := range p.items {
		switch item.field {
		case "9", "0":
			if position < 0 {
				b.WriteString(p.blank())
			} else if position < len(digits) {
				b.WriteString(before + digits[position:position+1])
				before = ""
			}
			position++
		case ".", "D":
			b.WriteString(before + either(p.fraction > 0, ".", ""))
			before = ""
		case ",", "G":
			b.WriteString(either(position > 0, ",", p.blank()))
		case "MI":
			b.WriteString(either(negative, "-", p.blank()))
		case "PL":
			b.WriteString(either(negative, p.blank(), "+"))
		case "SG":
			b.WriteString(either(negative, "-", "+"))
		case "L":
			b.WriteString(" ")
		case "TH":
			if !negative && !p.hasPoint && whole != "" && whole[0] != '#' {
				b.WriteString(ordinalSuffix(whole, item.text))
			}
		case "":
			b.WriteString(item.text)
		}
		if i == last {
			b.WriteString(after)
		}
	}
	return b.String()
}

// Extract returns the plain spelling of the number that s holds. Each position
// of the template takes one character, and whatever is no digit, point or sign is ignored.
func (p *Number) Extract(s string) string {
	var number []byte
	negative, afterPoint, fractionDigits := false, false, 0
	takeSign := func() {
		if s != "" && strings.Contains("+-<>", s[:1]) {
			negative, s = negative || s[0] == '-' || s[0] == '<', s[1:]
		}
	}
	for _, item := range p.items {
		switch {
		case item.isDigitOrPoint():
			if s = strings.TrimPrefix(s, " "); len(number) == 0 {
				takeSign()
			}
			c, size := utf8.DecodeRuneInString(s)
			switch s = s[size:]; {
			case c == '-':
				negative = true
			case c == '.' && p.hasPoint && !afterPoint:
				number, afterPoint = append(number, '.'), true
			case c >= '0' && c <= '9' && !afterPoint:
				number = append(number, byte(c))
			case c >= '0' && c <= '9' && fractionDigits < p.fraction:
				number, fractionDigits = append(number, byte(c)), fractionDigits+1
			}
		case item.field == "," || item.field == "G":
			s = strings.TrimPrefix(s, ",")
		case slices.Contains([]string{"S", "SG", "MI", "PL", "PR"}, item.field):
			takeSign()
		case item.field == "" || item.field == "L" || item.field == "TH":
			for range utf8.RuneCountInString(item.text) {
				if c, size := utf8.DecodeRuneInString(s); !strings.ContainsRune("0123456789.,+-", c) {
					s = s[size:]
				}
			}
		}
	}
	if p.shift > 0 && len(number) > 0 {
		number = slices.Concat([]byte(strings.Repeat("0", p.shift)), number)
		number = slices.Insert(number, len(number)-p.shift, '.')
	}
	return either(negative, "-", "") + string(number)
}
