package value

import (
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

// zoneAbbreviations gives the minutes east of UTC that PostgreSQL reads each abbreviation as.
var zoneAbbreviations = map[string]int{
	"z": 0, "ut": 0, "utc": 0, "gmt": 0, "zulu": 0, "wet": 0,
	"bst": 60, "cet": 60, "met": 60, "wat": 60, "cest": 120, "eet": 120, "ist": 120, "sast": 120,
	"eest": 180, "msk": 180, "eat": 180, "pkt": 300, "hkt": 480, "sgt": 480, "awst": 480, "jst": 540, "kst": 540,
	"acst": 570, "aest": 600, "acdt": 630, "aedt": 660, "nzst": 720, "nzdt": 780,
	"ndt": -150, "adt": -180, "brt": -180, "nst": -210, "ast": -240, "edt": -240, "est": -300, "cdt": -300,
	"cst": -360, "mdt": -360, "mst": -420, "pdt": -420, "pst": -480, "akdt": -480, "akst": -540, "hst": -600,
}

// loadedZones maps the lower-case names found so far to their *time.Location.
var loadedZones sync.Map

// LookupZone returns the time zone with the given IANA name or abbreviation, or
// at the given offset. A bare offset such as "+05:30" counts east of UTC, as in
// a timestamp; one after letters, as in "UTC+3", counts west, as in POSIX.
func LookupZone(name string) (*time.Location, error) {
	folded := strings.ToLower(name)
	if minutes, ok := zoneAbbreviations[folded]; ok {
		return fixedZone(strings.ToUpper(name), 60*minutes), nil
	}
	if loc, ok := loadedZones.Load(folded); ok {
		return loc.(*time.Location), nil
	}
	offsetText := strings.TrimLeft(folded, "abcdefghijklmnopqrstuvwxyz")
	if offset, rest, ok := cutOffset(offsetText); ok && rest == "" {
		if offsetText != folded {
			offset = -offset
		}
		return fixedZone(name, offset), nil
	}
	if isZoneName(folded) {
		for _, spelling := range [...]string{name, titleCase(folded), strings.ToUpper(name), "US" + titleCase(strings.TrimPrefix(folded, "us")), "Etc" + strings.ToUpper(strings.TrimPrefix(folded, "etc"))} {
			if loc, err := time.LoadLocation(spelling); err == nil {
				loadedZones.Store(folded, loc)
				return loc, nil
			}
		}
	}
	return nil, sqlerr.New(sqlerr.InvalidParameterValue, "time zone %s not recognized", excerpt(name))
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
