package formatting

import "github.com/solidgo/solidgo/internal/sqlerr"

// Number is a compiled template for numbers. It is immutable.
type Number struct {
	items           []numberItem
	whole, fraction int // digit positions before and after the point
	shift           int // the nines after a V, which are not counted in whole
	padFrom         int // the first position that shows a leading zero, or -1
	padThrough      int // the positions before this one show trailing zeros even under FM
	compact         bool
	hasPoint        bool
	hasShift        bool
	roman           bool // RN
	scientific      bool // EEEE
	sign            signStyle
	placesSign      bool // MI, PL or SG shows a sign where it stands
	digitsBeforeS   int  // the positions before an S that precedes the point, or -1
}

// numberItem is a keyword in upper case with its text as written, or a literal.
type numberItem struct{ field, text string }

// signStyle says how the sign that is anchored to the digits is shown.
type signStyle uint8

const (
	signBlank    signStyle = iota // a minus or a blank before the first digit
	signExplicit                  // S: a minus or a plus, before or after the digits
	signBrackets                  // PR
	signNone                      // MI or SG shows it instead
)

// numberFields has every keyword before any other that it starts with. B, C and SP do nothing.
var numberFields = [...]string{"9", "0", ".", "D", ",", "G", "FM", "SG", "SP", "S", "MI", "PL", "PR", "L", "V", "TH", "RN", "EEEE", "B", "C"}

// CompileNumber compiles a template. Whatever is not a keyword stands for itself.
func CompileNumber(template string) (*Number, error) {
	if err := checkTemplate(template); err != nil {
		return nil, err
	}
	p := &Number{padFrom: -1, digitsBeforeS: -1}
	for s := template; s != ""; {
		item := numberItem{field: keyword(s, numberFields[:]...)}
		if item.text, s = s[:len(item.field)], s[len(item.field):]; item.field == "" {
			item.text, s, _ = cutLiteral(s)
		} else if fault := p.add(item.field); fault != "" {
			return nil, sqlerr.New(sqlerr.SyntaxError, "a number format %s", fault)
		}
		p.items = append(p.items, item)
	}
	return p, nil
}

// add takes note of a keyword, and returns what is wrong with it, if anything.
func (p *Number) add(field string) (fault string) {
	if p.scientific {
		return `must end with its "EEEE"`
	}
	switch field {
	case "9", "0":
		p.addDigit(field == "0")
	case ".", "D", "V":
		if p.hasPoint || p.hasShift && field != "V" {
			return `may have only one decimal point or "V"`
		}
		p.hasPoint, p.hasShift = field != "V", field == "V"
	case "FM":
		p.compact = true
	case "PL":
		p.placesSign = true
	case "S", "PR", "MI", "SG":
		style := map[string]signStyle{"S": signExplicit, "PR": signBrackets, "MI": signNone, "SG": signNone}[field]
		if p.sign != signBlank && (p.sign != style || style == signExplicit) {
			return "may have only one of S, PR, MI and SG"
		}
		if p.sign, p.placesSign = style, p.placesSign || style == signNone; field == "S" && !p.hasPoint {
			p.digitsBeforeS = p.whole
		}
	case "RN":
		p.roman = true
	case "EEEE":
		if p.compact || p.sign != signBlank || p.placesSign || p.roman || p.hasShift {
			return `may have only digits and a decimal point with "EEEE"`
		}
		p.scientific = true
	}
	return ""
}

func (p *Number) addDigit(zero bool) {
	if position := p.whole + p.fraction; zero {
		if p.padThrough = position + 1; p.padFrom < 0 && !p.hasPoint {
			p.padFrom = position
		}
	}
	switch {
	case p.hasPoint:
		p.fraction++
	case p.hasShift && !zero:
		p.shift++
	default:
		p.whole++
	}
}

// signLeads reports whether the sign of an S goes before the digits.
func (p *Number) signLeads() bool { return p.digitsBeforeS >= 0 && p.digitsBeforeS < p.whole+p.shift }
