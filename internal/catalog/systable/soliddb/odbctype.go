package soliddb

import (
	"strings"

	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
	"github.com/solidgo/solidgo/internal/value"
)

// odbcKinds gives each kind's number in ODBC, and the precision of its unsized form.
// A kind that ODBC lacks counts as long text.
var odbcKinds = [...]struct{ number, precision int }{
	value.Null: {-1, 0}, value.Bool: {-7, 1}, value.TinyInt: {-6, 3}, value.SmallInt: {5, 5}, value.Int: {4, 10}, value.BigInt: {-5, 19},
	value.Real: {7, 24}, value.Double: {8, 53}, value.Decimal: {2, value.MaxDecimalDigits},
	value.Text: {-1, value.MaxLength}, value.Bytes: {-4, value.MaxLength},
	value.Date: {91, 10}, value.Time: {92, 18}, value.Timestamp: {93, 29}, value.TimestampTZ: {93, 35}, value.Interval: {10, 0},
	value.UUID: {-11, 36}, value.JSON: {-1, value.MaxLength}, value.JSONB: {-1, value.MaxLength}, value.Enum: {12, 0}, value.Array: {-1, 0},
}

var odbcSpellings = [...]int{
	value.SpelledChar: 1, value.SpelledVarchar: 12, value.SpelledClob: -1, value.SpelledWChar: -8, value.SpelledWVarchar: -9,
	value.SpelledNClob: -10, value.SpelledBinary: -2, value.SpelledVarbinary: -3, value.SpelledBlob: -4, value.SpelledDecimal: 3,
}

func odbcNumber(t value.Type) int {
	if t.Kind != value.Array && t.Spelling != value.SpelledPlain && int(t.Spelling) < len(odbcSpellings) {
		return odbcSpellings[t.Spelling]
	}
	return odbcKinds[t.Kind].number
}

func odbcPrecision(t value.Type) int {
	return reader.Either(t.Length > 0, int(t.Length), odbcKinds[t.Kind].precision)
}

func odbcName(t value.Type) string { return strings.ToUpper(t.Base().Name()) }

func isString(t value.Type) bool { return t.Kind == value.Text || t.Kind == value.Bytes }

// setDigits sets the radix of a number, and its scale if that is fixed.
func setDigits(w reader.Row, radix, scale string, t value.Type) reader.Row {
	if t.Kind.IsNumeric() {
		w.Int(radix, reader.Either(t.Kind.IsFloat(), 2, 10))
	}
	if t.Kind.IsInteger() || t.HasScale {
		w.Int(scale, int(t.Scale))
	}
	return w
}
