package value

import (
	"strings"
	"unicode/utf8"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

// This file narrows values to what PostgreSQL's types hold, for the dialects that ask for that.

// WithPadding returns t with Padded set, if it is a CHAR(n).
func (t Type) WithPadding() Type {
	t.Padded = t.dropsBlanks() && t.Length > 0
	return t
}

func pad(s string, t Type) string {
	return s + strings.Repeat(" ", max(int(t.Length)-utf8.RuneCountInString(s), 0))
}

// MicrosecondDigits is the precision that ToMicroseconds leaves.
const MicrosecondDigits = 6

// HasSeconds reports whether t, or its element, has fractions of a second.
func (t Type) HasSeconds() bool {
	k := t.Kind
	if k == Array {
		k = t.Elem
	}
	return k == Time || k == Interval || k.IsTimestamp()
}

// ToMicroseconds rounds a time, timestamp or interval, or each of an array. It returns any other value as it is.
func ToMicroseconds(v Value) (Value, error) {
	switch t := TypeOf(v.Kind()); {
	case t.Kind == Array:
		return mapElements(v, ToMicroseconds)
	case t.HasSeconds():
		t.Scale, t.HasScale = MicrosecondDigits, true
		return fit(v, t)
	}
	return v, nil
}

// CheckNoNul fails if text, a string in JSONB, or an element of an array holds the character NUL.
func CheckNoNul(v Value) error {
	switch v.Kind() {
	case Text:
		if strings.IndexByte(v.Text(), 0) >= 0 {
			return sqlerr.New(sqlerr.InvalidEncoding, `invalid byte sequence for encoding "UTF8": 0x00`)
		}
	case JSONB:
		if text := v.Text(); strings.Contains(text, `\u0000`) && strings.Contains(strings.ReplaceAll(text, `\\`, ""), `\u0000`) {
			err := sqlerr.New(sqlerr.UntranslatableCharacter, "unsupported Unicode escape sequence")
			err.Detail = `\u0000 cannot be converted to text`
			return err
		}
	case Array:
		for _, e := range v.Elements() {
			if err := CheckNoNul(e); err != nil {
				return err
			}
		}
	}
	return nil
}

// WallClockArgument takes what FromGo returned for a time.Time, or for a slice of them, and returns
// the argument that shows the same date and time of day in UTC. It returns any other argument as it is.
func WallClockArgument(v Value) (Value, error) {
	switch v.Kind() {
	case TimestampTZ:
		return checkedTimestamp(TimestampTZ, v.num+v.middle(), v.high())
	case Array:
		return mapElements(v, WallClockArgument)
	}
	return v, nil
}

// PosixZoneName returns the name under which LookupZone counts a bare offset west of UTC.
func PosixZoneName(name string) string {
	switch {
	case strings.Trim(name, "+-0123456789:") != "" || name == "":
		return name
	case name[0] == '+' || name[0] == '-':
		return "UTC" + name
	}
	return "UTC+" + name
}
