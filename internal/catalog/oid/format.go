package oid

import (
	"fmt"
	"strings"

	"github.com/solidgo/solidgo/internal/value"
)

// Format spells the type with a modifier, as format_type does when it is given one.
func (b *BuiltIn) Format(modifier int32) string {
	switch kind := b.Type.Kind; {
	case modifier < 0 && b.Type.Spelling == value.SpelledChar:
		return b.Name // a bare CHARACTER would read back as CHARACTER(1)
	case modifier < 0, kind.IsInteger(), kind.IsFloat(), kind == value.Bool:
	case kind == value.Decimal:
		if modifier -= headerBytes; modifier >= 0 {
			const unused = 32 - scaleBits
			return fmt.Sprintf("%s(%d,%d)", b.SQLName, modifier>>16, modifier<<unused>>unused)
		}
	case b.Type.Spelling == value.SpelledChar, b.Type.Spelling == value.SpelledVarchar:
		if modifier > headerBytes {
			return fmt.Sprintf("%s(%d)", b.SQLName, modifier-headerBytes)
		}
	case kind == value.Interval:
		return formatInterval(modifier)
	case kind == value.Time, kind.IsTimestamp():
		name, zone, _ := strings.Cut(b.SQLName, " ")
		return fmt.Sprintf("%s(%d) %s", name, modifier, zone)
	default:
		return fmt.Sprintf("%s(%d)", b.SQLName, modifier)
	}
	return b.SQLName
}

func formatInterval(modifier int32) string {
	text, first, last := "interval", "", ""
	if fields := modifier >> 16; fields != anyIntervalFields {
		for _, unit := range intervalUnits {
			if fields&unit.bit != 0 && first == "" {
				first = " " + unit.name
			} else if fields&unit.bit != 0 {
				last = " to " + unit.name
			}
		}
	}
	if text += first + last; modifier&anyIntervalDigits != anyIntervalDigits {
		text += fmt.Sprintf("(%d)", modifier&anyIntervalDigits)
	}
	return text
}
