package formatting

import "strings"

// Time is a compiled template for dates, times and intervals. It is immutable.
type Time []timeItem

// timeItem is a field or one literal character.
type timeItem struct {
	field     string // the keyword in upper case, or empty for a literal
	text      string // the keyword as written, whose case a word follows, or the literal
	compact   bool   // FM: no padding
	localized bool   // TM: no padding of a name
	ordinal   string // the TH or th after it
	quoted    bool
}

// timeFields has every keyword before any other that it starts with.
var timeFields = [...]string{
	"A.D.", "A.M.", "AD", "AM", "B.C.", "BC", "CC", "DAY", "DDD", "DD", "DY", "D", "FF1", "FF2", "FF3", "FF4", "FF5", "FF6", "FX",
	"HH24", "HH12", "HH", "IDDD", "ID", "IW", "IYYY", "IYY", "IY", "I", "J", "MI", "MM", "MONTH", "MON", "MS", "OF", "P.M.", "PM",
	"Q", "RM", "SSSSS", "SSSS", "SS", "TZH", "TZM", "TZ", "US", "WW", "W", "Y,YYY", "YYYY", "YYY", "YY", "Y",
}

// CompileTime compiles a template. Whatever is not a keyword stands for itself.
func CompileTime(template string) (Time, error) {
	if err := checkTemplate(template); err != nil {
		return nil, err
	}
	var items Time
	for s := template; s != ""; {
		var item timeItem
		var literal string
		if prefix := keyword(s, "FM", "TM"); prefix != "" {
			item.compact, item.localized, s = prefix == "FM", prefix == "TM", s[len(prefix):]
		}
		if item.field = keyword(s, timeFields[:]...); item.field == "" {
			literal, s, item.quoted = cutLiteral(s)
			for _, c := range literal {
				items = append(items, timeItem{text: string(c), quoted: item.quoted})
			}
			continue
		}
		item.text, s = s[:len(item.field)], s[len(item.field):]
		if keyword(s, "TH") != "" {
			item.ordinal, s = s[:2], s[2:]
		} else {
			s = strings.TrimPrefix(s, "SP") // spelling a number out, which PostgreSQL accepts and ignores
		}
		items = append(items, item)
	}
	return items, nil
}

// digits returns the width of a numeric field, or 0 for any other.
func (item timeItem) digits() int {
	switch item.field {
	case "D", "ID", "I", "Y", "Q", "W", "J", "SSSS", "SSSSS":
		return 1
	case "CC", "DD", "HH", "HH12", "HH24", "IW", "IY", "MI", "MM", "SS", "TZM", "WW", "YY":
		return 2
	case "DDD", "IDDD", "IYY", "YYY", "MS":
		return 3
	case "IYYY", "YYYY":
		return 4
	case "US":
		return 6
	case "FF1", "FF2", "FF3", "FF4", "FF5", "FF6":
		return int(item.field[2] - '0')
	}
	return 0
}

// inputWidth returns how many characters a numeric field takes when more digits follow it at once.
func (item timeItem) inputWidth() int {
	switch item.field {
	case "SSSS", "SSSSS":
		return len(item.field)
	case "TZH":
		return 2
	}
	return item.digits()
}

func (item timeItem) isFraction() bool {
	return item.field == "MS" || item.field == "US" || strings.HasPrefix(item.field, "FF")
}

const julianDayOf1970 = 2440588
