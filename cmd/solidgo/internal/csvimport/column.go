package csvimport

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/google/uuid"

	"github.com/solidgo/solidgo/internal/value"
)

// column is a column of the file, with the evidence about its type that its fields have given.
type column struct {
	name     string
	field    int
	kind     value.Kind
	inferred bool // its kind is to be found from its fields
	notNull  bool
	labels   []string // of an enum

	values           int  // fields that are not NULL
	withUnit         int  // those such as $5 or 5%
	missing          cell // the first field such as N/A, which counts for nothing else
	notBool, notUUID bool
	code             bool          // some field only looks like a number
	numbers          readings      // with a decimal point, and with a comma
	numberKinds      [2]value.Kind // by reading
	beyondFloat      [2]bool       // by reading: some number has digits that a float would lose
	dates            readings      // with the day first, and with the month
	timed            bool
	zoned, unzoned   bool

	groupedCodes int  // the fields from the first on that isGroupedCode knows
	longCode     cell // the first of them with more than two groups

	second bool // the second of the readings applies
}

type cell struct {
	line int
	text string
}

// readings tracks two rival ways to parse a column, such as day first and month first.
type readings struct {
	refuted      [2]cell // the first field that each cannot read
	differ       cell    // the first that both read, with different results
	stray        cell    // the first that neither reads
	read, strays int
}

func (r *readings) see(at cell, read [2]bool, same bool) {
	if read[0] || read[1] {
		r.read++
	} else if r.strays++; r.strays == 1 {
		r.stray = at
	}
	for i := range read {
		if !read[i] && r.allows(i) {
			r.refuted[i] = at
		}
	}
	if read[0] && read[1] && !same && r.differ.line == 0 {
		r.differ = at
	}
}

func (r *readings) allows(i int) bool { return r.refuted[i].line == 0 }
func (r *readings) possible() bool    { return r.allows(0) || r.allows(1) }

// worthTrying reports whether further fields should be parsed. It is false once the first
// fields have shown the column to be plain text.
func (r *readings) worthTrying(values int) bool { return r.read > 0 || values <= 20 }

// mostlyFit reports whether so few fields stray that they look like faults, not like text.
func (r *readings) mostlyFit() bool { return r.strays > 0 && r.read >= 3*r.strays }

func dropUnit(r rune) rune {
	if r == '%' || unicode.Is(unicode.Sc, r) {
		return -1
	}
	return r
}

func hasUnit(text string) bool {
	bare := trim(strings.Map(dropUnit, text))
	return len(bare) < len(text) && isNumber(bare)
}

func isNumber(text string) bool {
	_, withPoint := readNumber(text, '.')
	_, withComma := readNumber(text, ',')
	return withPoint || withComma
}

const marks = ".,"

var missingMarks = []string{"na", "n/a", "#n/a", "#div/0!", "#value!", "#ref!", "#name?", "#num!", "null", "none", "nan", "-", "–", "—", "?", `\n`}

func isMissingMark(text string) bool {
	return slices.ContainsFunc(missingMarks, func(mark string) bool { return strings.EqualFold(mark, text) })
}

func (c *column) isDate() bool { return c.kind == value.Date || c.kind.IsTimestamp() }

func (c *column) see(line int, text string) {
	at := cell{line, text}
	if isMissingMark(text) {
		if c.missing.line == 0 {
			c.missing = at
		}
		return
	}
	c.values++
	if !c.inferred && c.kind == value.Text {
		return
	}
	if hasUnit(text) {
		c.withUnit++
	}
	if c.groupedCodes == c.values-1 && isGroupedCode(text) {
		if c.groupedCodes++; c.longCode.line == 0 && len(text) > len("100,100") {
			c.longCode = at
		}
	}
	c.notBool = c.notBool || !strings.EqualFold(text, "true") && !strings.EqualFold(text, "false")
	c.notUUID = c.notUUID || len(text) != 36 || uuid.Validate(text) != nil
	if c.kind.IsNumeric() || c.inferred && c.numbers.worthTrying(c.values) {
		c.seeNumber(at)
	}
	if c.isDate() || c.inferred && c.dates.worthTrying(c.values) {
		dayFirst, ok0 := readDate(text, false)
		monthFirst, ok1 := dayFirst, ok0
		if digits, _ := leadingDigits(text); len(digits) <= 2 {
			monthFirst, ok1 = readDate(text, true)
		}
		// A column of a table may hold spellings that only the engine reads. They say nothing either way.
		if ok0 || ok1 || c.inferred {
			c.dates.see(at, [2]bool{ok0, ok1}, dayFirst == monthFirst)
		}
		if !ok0 {
			dayFirst = monthFirst
		}
		c.timed = c.timed || dayFirst.clock != ""
		c.zoned, c.unzoned = c.zoned || dayFirst.zone != "", c.unzoned || dayFirst.zone == ""
	}
}

func (c *column) seeNumber(at cell) {
	var literals [2]string
	var read [2]bool
	for i := range read {
		if literals[i], read[i] = readNumber(at.text, marks[i]); !read[i] {
			continue
		}
		c.beyondFloat[i] = c.beyondFloat[i] || c.inferred && !fitsFloat(literals[i])
		switch kind := kindOfNumber(literals[i]); {
		case c.numberKinds[i] == value.Double:
		case kind != value.BigInt || c.numberKinds[i] == value.Null:
			c.numberKinds[i] = kind
		}
	}
	if read[0] || read[1] || c.inferred {
		c.numbers.see(at, read, literals[0] == literals[1])
	}
	c.code = c.code || (read[0] || read[1]) && (isCode(at.text) || len(at.text) > value.MaxDecimalDigits)
}

// fitsFloat reports whether the float nearest to a number is shown as that number.
func fitsFloat(literal string) bool {
	const safeDigits = 15
	if len(literal) <= safeDigits && !strings.ContainsAny(literal, "eE") {
		return true
	}
	f, err := strconv.ParseFloat(literal, 64)
	if err != nil {
		return false
	}
	exact, exactErr := value.ParseDecimal(literal)
	shown, shownErr := value.DecimalFromFloat(f)
	return exactErr == nil && shownErr == nil && value.Equal(exact, shown)
}

func kindOfNumber(literal string) value.Kind {
	if strings.ContainsAny(literal, "eE") {
		return value.Double
	}
	if strings.Contains(literal, ".") {
		return value.Decimal
	}
	if _, err := strconv.ParseInt(literal, 10, 64); err != nil {
		return value.Decimal
	}
	return value.BigInt
}

// literal respells a field that is not NULL.
func (c *column) literal(text string) (string, error) {
	switch {
	case isMissingMark(text) && c.kind != value.Enum && !c.kind.IsJSON() && !(c.kind.IsFloat() && strings.EqualFold(text, "nan")):
		return "", fmt.Errorf("%q is not of type %s; if it stands for no value, pass --null '%s'", text, c.kind, text)
	case c.kind.IsNumeric():
		mark := marks[c.reading()]
		if literal, ok := readNumber(text, mark); ok {
			if whole, fraction, _ := strings.Cut(literal, "."); c.kind.IsInteger() && strings.Trim(fraction, "0") == "" {
				return whole, nil
			}
			return literal, nil
		}
		if hasUnit(text) {
			return "", fmt.Errorf("%q has a currency or percent sign; save the column as plain numbers", text)
		}
		if isNumber(text) {
			return "", fmt.Errorf("%q is not a number with the decimal mark %q, which --decimal sets", text, mark)
		}
	case c.isDate():
		if m, ok := readDate(text, c.second); ok {
			return m.String(), nil
		}
		if p := numericDate.FindStringSubmatch(text); p != nil && len(p[1]) < len("2000") {
			if len(p[5]) < len("2000") {
				return "", fmt.Errorf("%q does not give its century; save the file with years of four digits", text)
			}
			return "", fmt.Errorf("%q is not a date in the order %s, which --date-order sets", text, dateOrders[c.reading()])
		}
	}
	return text, nil
}

func (c *column) reading() int {
	if c.second {
		return 1
	}
	return 0
}
