package value

import (
	"encoding/hex"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value/jsondoc"
)

// Parse reads the text of a literal as a value of type t, and applies t's
// modifiers as an assignment does. For the unknown type it gives text. loc is the
// zone of a TIMESTAMPTZ that names none; nil is UTC.
func Parse(s string, t Type, loc *time.Location) (Value, error) {
	v, err := parseUnsized(s, t, loc)
	if err != nil {
		return Value{}, err
	}
	return fit(v, t)
}

func parseUnsized(s string, t Type, loc *time.Location) (Value, error) {
	switch t.Kind {
	case Bool:
		return parseBool(s)
	case TinyInt, SmallInt, Int, BigInt:
		if t.isUnsigned() {
			return parseUnsigned(s, t)
		}
		return parseInt(s, t.Kind)
	case Real, Double:
		return parseFloat(s, t.Kind)
	case Decimal:
		return ParseDecimal(s)
	case Bytes:
		return parseBytes(s, t)
	case Date, Time, Timestamp, TimestampTZ:
		return parseDatetime(s, t.Kind, loc)
	case Interval:
		return parseInterval(s, t)
	case UUID:
		return parseUUID(s)
	case Enum:
		return t.User.parseLabel(s)
	case Array:
		if t.IsVector() {
			return parseVector(s, t)
		}
		return parseArray(s, t.Element(), loc)
	}
	if err := CheckText(s); err != nil {
		return Value{}, err
	}
	switch t.Kind {
	case JSON:
		return NewJSON(s), jsondoc.Validate(s)
	case JSONB:
		normal, err := jsondoc.Normal(s)
		return NewJSONB(normal), err
	}
	return NewText(s), nil
}

// CheckText returns 22021 unless s is valid UTF-8.
func CheckText(s string) error {
	if utf8.ValidString(s) {
		return nil
	}
	for at := 0; ; {
		r, size := utf8.DecodeRuneInString(s[at:])
		if r == utf8.RuneError && size == 1 {
			return sqlerr.New(sqlerr.InvalidEncoding, `invalid byte sequence for encoding "UTF8": 0x%02x at byte %d`, s[at], at+1)
		}
		at += size
	}
}

// CheckLength returns 54000 if a value of so many bytes would pass MaxLength.
func CheckLength(bytes int64) error {
	if bytes > MaxLength {
		return sqlerr.New(sqlerr.ProgramLimitExceeded, "value of %d bytes is larger than the limit of 1 GiB", bytes)
	}
	return nil
}

func parseBool(s string) (Value, error) {
	switch word := strings.ToLower(trimSpace(s)); {
	case word == "":
	case word == "1" || word == "on" || strings.HasPrefix("true", word) || strings.HasPrefix("yes", word):
		return NewBool(true), nil
	case word == "0" || word == "of" || word == "off" || strings.HasPrefix("false", word) || strings.HasPrefix("no", word):
		return NewBool(false), nil
	}
	return Value{}, invalidText(Bool, s)
}

// parseBytes reads hex digits after \x, or with no prefix for BINARY and VARBINARY.
// Otherwise the text stands for its own bytes, but for \\ and octal \ooo.
func parseBytes(s string, t Type) (Value, error) {
	if digits, found := strings.CutPrefix(s, `\x`); found || t.spelledInHex() {
		b, err := hex.DecodeString(strings.Join(strings.Fields(digits), ""))
		if err != nil {
			code := sqlerr.InvalidParameterValue
			if t.spelledInHex() {
				code = sqlerr.InvalidText
			}
			return Value{}, sqlerr.New(code, "invalid hexadecimal data for type %s: %s", t.Name(), excerpt(s))
		}
		return NewBytes(b), nil
	}
	b := make([]byte, 0, len(s))
	for i := 0; i < len(s); i++ {
		switch rest := s[i+1:]; {
		case s[i] != '\\':
			b = append(b, s[i])
		case strings.HasPrefix(rest, `\`):
			b = append(b, '\\')
			i++
		case len(rest) >= 3 && rest[0]-'0' < 4 && rest[1]-'0' < 8 && rest[2]-'0' < 8:
			b = append(b, (rest[0]-'0')<<6|(rest[1]-'0')<<3|(rest[2]-'0'))
			i += 3
		default:
			return Value{}, invalidText(Bytes, s)
		}
	}
	return NewBytes(b), nil
}

// parseUUID takes PostgreSQL's forms, which uuid.Parse does not match: 32 hex
// digits, with or without braces, and with a hyphen or none after any group of four.
func parseUUID(s string) (Value, error) {
	rest := s
	if strings.HasPrefix(s, "{") && strings.HasSuffix(s, "}") {
		rest = s[1 : len(s)-1]
	}
	var id [16]byte
	for i := 0; i < len(id); i += 2 {
		if i > 0 {
			rest = strings.TrimPrefix(rest, "-")
		}
		if len(rest) < 4 {
			return Value{}, invalidText(UUID, s)
		}
		if _, err := hex.Decode(id[i:], []byte(rest[:4])); err != nil {
			return Value{}, invalidText(UUID, s)
		}
		rest = rest[4:]
	}
	if rest != "" {
		return Value{}, invalidText(UUID, s)
	}
	return NewUUID(id), nil
}
