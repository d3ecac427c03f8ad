package value

import (
	"cmp"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

// loadedZones and loadedAbbreviations map the lower-case names found so far to their *time.Location.
var loadedZones, loadedAbbreviations sync.Map

// LookupZone returns the time zone with the given IANA name, abbreviation or POSIX rule,
// or at the given offset. A bare offset such as "+05:30" counts east of UTC, as in a
// timestamp; one after letters, as in "UTC+3", counts west, as in POSIX.
//
// It is for a session's zone, where CET, EET, MET and WET are the IANA zones, which have summer time.
func LookupZone(name string) (*time.Location, error) {
	if folded := strings.ToLower(name); folded == "cet" || folded == "eet" || folded == "met" || folded == "wet" {
		if loc := namedZone(strings.ToUpper(name)); loc != nil {
			return loc, nil
		}
	}
	return LookupZoneOfValue(name)
}

// LookupZoneOfValue is LookupZone for the zone in a literal or an argument, where an abbreviation always wins.
func LookupZoneOfValue(name string) (*time.Location, error) {
	folded := strings.ToLower(name)
	if folded == "utc" {
		return time.UTC, nil
	}
	if loc, ok := loadedAbbreviations.Load(folded); ok {
		return loc.(*time.Location), nil
	}
	offsetText := strings.TrimLeft(folded, "abcdefghijklmnopqrstuvwxyz")
	if offsetText == "" {
		if loc := abbreviatedZone(folded); loc != nil {
			loadedAbbreviations.Store(folded, loc)
			return loc, nil
		}
	}
	if digits, _ := cutSign(offsetText); offsetText != folded && len(digits) > 2 && strings.Trim(digits, "0123456789") == "" {
		return zoneOfManyHours(name, offsetText)
	}
	if offset, rest, ok := cutOffset(offsetText); ok && rest == "" {
		if offsetText == folded {
			return fixedZone(name, offset), nil
		}
		return cmp.Or(ruleZone(name), fixedZone(name, -offset)), nil
	}
	if loc := namedZone(name); loc != nil {
		return loc, nil
	}
	if loc := ruleZone(name); loc != nil {
		return loc, nil
	}
	return nil, sqlerr.New(sqlerr.InvalidParameterValue, "time zone %s not recognized", excerpt(name))
}

// zoneOfManyHours returns a zone such as GMT+0100. As in POSIX, all the digits after its letters are hours west.
func zoneOfManyHours(name, offsetText string) (*time.Location, error) {
	const hoursPerWeek = 7 * 24
	hours, _ := strconv.Atoi(offsetText) // at its limit if out of range
	if hours <= -hoursPerWeek || hours >= hoursPerWeek {
		err := sqlerr.New(sqlerr.InvalidParameterValue, "time zone %s not recognized", excerpt(name))
		return nil, sqlerr.Hinted(err, "a number after letters counts hours west; for hours and minutes east, leave the letters out")
	}
	return fixedZone(name, -hours*3600), nil
}

// irregularZoneNames are the IANA names whose capitals follow no rule.
var irregularZoneNames = [...]string{
	"Africa/Dar_es_Salaam", "America/Argentina/ComodRivadavia", "America/Knox_IN", "America/Port-au-Prince", "America/Port_of_Spain",
	"Antarctica/DumontDUrville", "Antarctica/McMurdo", "Australia/ACT", "Australia/LHI", "Australia/NSW", "Brazil/DeNoronha",
	"Chile/EasterIsland", "Europe/Isle_of_Man", "GB-Eire", "Mexico/BajaNorte", "Mexico/BajaSur",
}

// namedZone returns the IANA zone that has the name in any case, or nil.
func namedZone(name string) *time.Location {
	folded := strings.ToLower(name)
	if loc, ok := loadedZones.Load(folded); ok {
		return loc.(*time.Location)
	}
	if !isZoneName(folded) {
		return nil
	}
	for _, irregular := range irregularZoneNames {
		if strings.EqualFold(name, irregular) {
			name = irregular
		}
	}
	for _, spelling := range [...]string{name, titleCase(folded), strings.ToUpper(name), "US" + titleCase(strings.TrimPrefix(folded, "us")), "Etc" + strings.ToUpper(strings.TrimPrefix(folded, "etc"))} {
		if loc, err := time.LoadLocation(spelling); err == nil {
			loadedZones.Store(folded, loc)
			return loc
		}
	}
	return nil
}

func fixedZone(name string, offset int) *time.Location {
	if offset == 0 {
		return time.UTC
	}
	return time.FixedZone(name, offset)
}

// isZoneName keeps paths, and the host's own zone, from reaching time.LoadLocation.
func isZoneName(folded string) bool {
	return folded != "" && len(folded) <= 64 && !strings.HasPrefix(folded, "local") && !strings.Contains("/"+folded, "//") &&
		strings.Trim(folded, "abcdefghijklmnopqrstuvwxyz0123456789/_+-") == ""
}

// titleCase spells a lower-case zone name as nearly all are spelled: America/New_York.
func titleCase(folded string) string {
	b := []byte(folded)
	for i, c := range b {
		if isLetter(c) && (i == 0 || !isLetter(b[i-1])) {
			b[i] = c &^ 0x20
		}
	}
	return string(b)
}

func isLetter(c byte) bool { return c|0x20-'a' < 26 }

// cutOffset reads [+-]h, hh, hmm, hhmm, hhmmss or h:mm[:ss] as seconds.
func cutOffset(s string) (offset int, rest string, ok bool) {
	rest, negative := cutSign(s)
	digits, rest := cutDigits(rest)
	var parts [3]string
	switch n := len(digits); n {
	case 1, 2:
		parts[0] = digits
		for i := 1; i < len(parts) && len(rest) > 1 && rest[0] == ':' && isDigit(rest[1]); i++ {
			parts[i], rest = cutDigits(rest[1:])
		}
	case 3, 4:
		parts[0], parts[1] = digits[:n-2], digits[n-2:]
	case 6:
		parts = [3]string{digits[:2], digits[2:4], digits[4:]}
	default:
		return 0, s, false
	}
	hours, minutes, seconds := smallNumber(parts[0]), smallNumber(parts[1]), smallNumber(parts[2])
	if offset = 3600*hours + 60*minutes + seconds; negative {
		offset = -offset
	}
	return offset, rest, hours <= 15 && minutes < 60 && seconds < 60
}

// smallNumber returns the number that digits spell, or 0 if there are none. It stops at a
// limit that is too large for any field of a date or time.
func smallNumber(digits string) int {
	if digits == "" {
		return 0
	}
	n, _ := strconv.ParseInt(digits, 10, 20) // at its limit if out of range
	return int(n)
}

// offsetAt returns the seconds that loc is ahead of UTC at an instant. A nil loc is UTC.
func offsetAt(instant int64, loc *time.Location) int64 {
	if loc == nil || loc == time.UTC {
		return 0
	}
	_, offset := time.Unix(instant, 0).In(loc).Zone()
	return int64(offset)
}

// instantOf returns when clocks in loc show wallSeconds. As in PostgreSQL, a time
// that was skipped takes the offset before the change, and a repeated one the offset after.
func instantOf(wallSeconds int64, loc *time.Location) int64 {
	if after := offsetAt(wallSeconds+secondsPerDay, loc); offsetAt(wallSeconds-after, loc) == after {
		return wallSeconds - after
	}
	return wallSeconds - offsetAt(wallSeconds-secondsPerDay, loc)
}
