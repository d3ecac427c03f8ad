package csvimport

import (
	"fmt"
	"slices"
	"strings"

	"github.com/solidgo/solidgo/cmd/solidgo/internal/textfile"
	"github.com/solidgo/solidgo/internal/value"
)

var (
	decimalMarks = []string{".", ","}
	dateOrders   = []string{"dmy", "mdy"}
)

const undecided = -1

// Validate checks the values of the options.
func (o Options) Validate() error {
	switch {
	case o.Decimal != "" && !slices.Contains(decimalMarks, o.Decimal):
		return fmt.Errorf("--decimal takes '.' or ',', not %q", o.Decimal)
	case o.DateOrder != "" && !slices.Contains(dateOrders, o.DateOrder):
		return fmt.Errorf("--date-order takes dmy or mdy, not %q", o.DateOrder)
	case o.EmptyRows != "" && o.EmptyRows != "keep" && o.EmptyRows != "skip":
		return fmt.Errorf("--empty-rows takes keep or skip, not %q", o.EmptyRows)
	case o.Skip != nil && *o.Skip < 0:
		return fmt.Errorf("--skip takes a number of lines, not %d", *o.Skip)
	}
	return nil
}

// inferColumns gives each column its kind, and one reading of its numbers or dates.
func (m *importer) inferColumns() error {
	for _, c := range m.columns {
		if c.inferred {
			c.kind = c.inferKind()
		}
	}
	for _, c := range m.columns {
		var err error
		switch {
		case c.kind.IsNumeric():
			err = m.chooseDecimalMark(c)
		case c.isDate():
			err = m.chooseDateOrder(c)
		}
		if err != nil {
			return err
		}
		if c.inferred && c.kind != value.Text && c.missing.line > 0 {
			return textfile.Errorf(c.missing.line, "column %q has %q among values of type %s; pass --null '%s' if it stands for no value, or --text '%s'",
				c.name, c.missing.text, c.kind, c.missing.text, c.name)
		}
		if c.inferred && c.kind == value.Text {
			if err := m.checkTextColumn(c); err != nil {
				return err
			}
		}
	}
	return nil
}

func (c *column) inferKind() value.Kind {
	switch {
	case c.values == 0:
	case !c.notBool:
		return value.Bool
	case !c.notUUID:
		return value.UUID
	case c.numbers.possible() && !c.code:
		return value.Decimal // until its reading is known
	case !c.dates.possible():
	case !c.timed:
		return value.Date
	case !c.zoned:
		return value.Timestamp
	case !c.unzoned:
		return value.TimestampTZ
	}
	return value.Text
}

// checkTextColumn keeps a few stray fields from quietly turning a column of numbers or dates into text.
func (m *importer) checkTextColumn(c *column) error {
	const ways = "pass --null '%[2]s' if it stands for no value, --skip-line %[4]d to pass over the row, or --text '%[1]s'"
	switch numbers, dates := &c.numbers, &c.dates; {
	case numbers.mostlyFit() && !c.code:
		return textfile.Errorf(numbers.stray.line, "column %q has %q among %s; "+ways, c.name, numbers.stray.text, "numbers", numbers.stray.line)
	case dates.mostlyFit():
		return textfile.Errorf(dates.stray.line, "column %q has %q among %s; "+ways, c.name, dates.stray.text, "dates", dates.stray.line)
	case c.withUnit > 0 && c.withUnit+numbers.read == c.values:
		m.Note(fmt.Sprintf("column %q is text, as its numbers have a currency or percent sign", c.name))
	case numbers.read > 0 && numbers.strays == 0 && !c.code:
		m.Note(fmt.Sprintf("column %q is text, as line %d and line %d differ in their decimal mark", c.name, numbers.refuted[0].line, numbers.refuted[1].line))
	case dates.read > 0 && dates.strays == 0:
		m.Note(fmt.Sprintf("column %q is text, as its dates differ in their order or in having a time zone", c.name))
	}
	return nil
}

// proven returns the one reading that the fields allow.
func (r *readings) proven() int {
	switch {
	case r.allows(0) && r.allows(1):
		return undecided
	case r.allows(0) || !r.allows(1) && r.refuted[0].line > r.refuted[1].line:
		return 0
	}
	return 1
}

// provenMark returns the decimal mark that the file's columns prove, if they agree.
func (m *importer) provenMark() int {
	shown := undecided
	for _, c := range m.columns {
		if proven := c.numbers.proven(); c.kind.IsNumeric() && proven != undecided {
			if shown != undecided && shown != proven {
				return undecided
			}
			shown = proven
		}
	}
	return shown
}

// chooseDecimalMark goes by the flag, then by the column's own fields, then by the other columns.
func (m *importer) chooseDecimalMark(c *column) error {
	reading := slices.Index(decimalMarks, m.Decimal)
	if at := c.longCode; reading == undecided && c.inferred && at.line > 0 && c.groupedCodes == c.values {
		return textfile.Errorf(at.line, "column %q: %q may be a number or a code; pass --text '%[1]s' to keep it as it is, or --decimal to read it as a number", c.name, at.text)
	}
	if reading == undecided {
		reading = c.numbers.proven()
	}
	if reading == undecided {
		reading = m.provenMark()
	}
	if at := c.numbers.differ; reading == undecided {
		// Where commas separate the fields, a point is the decimal mark unless something shows otherwise.
		if at.line > 0 && (m.Delimiter != ',' || strings.Contains(at.text, ",")) {
			point, _ := readNumber(at.text, '.')
			comma, _ := readNumber(at.text, ',')
			return textfile.Errorf(at.line, "column %q: %q may be %s or %s; pass --decimal . or --decimal ,", c.name, at.text, point, comma)
		}
		reading = 0
	}
	if c.second = reading == 1; c.inferred && c.numbers.allows(reading) {
		if c.kind = c.numberKinds[reading]; c.kind == value.Double && c.beyondFloat[reading] {
			c.kind = value.Decimal
		}
	}
	return nil
}

// chooseDateOrder takes no hint from other columns, which may come from other systems.
func (m *importer) chooseDateOrder(c *column) error {
	reading := slices.Index(dateOrders, m.DateOrder)
	if reading == undecided {
		reading = c.dates.proven()
	}
	if at := c.dates.differ; reading == undecided && at.line > 0 {
		return textfile.Errorf(at.line, "column %q: %q may have the day or the month first; pass --date-order dmy or --date-order mdy", c.name, at.text)
	}
	c.second = reading == 1
	return nil
}
