package settings

import (
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

type unit struct {
	name   string
	amount int64
}

// The units, largest first.
var (
	sizeUnits = []unit{{"TB", 1 << 40}, {"GB", 1 << 30}, {"MB", 1 << 20}, {"KB", 1 << 10}, {"B", 1}}
	timeUnits = []unit{{"d", int64(24 * time.Hour)}, {"h", int64(time.Hour)}, {"min", int64(time.Minute)},
		{"s", int64(time.Second)}, {"ms", int64(time.Millisecond)}, {"us", int64(time.Microsecond)}, {"ns", 1}}
)

// ParseSize reads a size such as "64MB". A bare number counts in bareBytes.
func ParseSize(text string, bareBytes int64) (bytes int64, ok bool) {
	return parseQuantity(text, sizeUnits, bareBytes)
}

func formatSize(bytes int64) string { return formatQuantity(bytes, sizeUnits) }

func parseDuration(name, text string) (time.Duration, error) {
	nanos, ok := parseQuantity(text, timeUnits, int64(time.Millisecond))
	if !ok {
		return 0, invalid(name, text, "a time such as '500ms' or '30s'")
	}
	return time.Duration(nanos), nil
}

func formatDuration(d time.Duration) string { return formatQuantity(int64(d), timeUnits) }

func parseQuantity(text string, units []unit, bare int64) (int64, bool) {
	text = strings.TrimSpace(text)
	suffix := strings.TrimLeft(text, "0123456789.")
	number, err := strconv.ParseFloat(text[:len(text)-len(suffix)], 64)
	amount, known := bare, suffix == ""
	for _, u := range units {
		if strings.EqualFold(u.name, strings.TrimSpace(suffix)) {
			amount, known = u.amount, true
		}
	}
	total := math.Round(number * float64(amount))
	if err != nil || !known || total >= math.MaxInt64 {
		return 0, false
	}
	return int64(total), true
}

func formatQuantity(n int64, units []unit) string {
	for _, u := range units {
		if n != 0 && n%u.amount == 0 {
			return strconv.FormatInt(n/u.amount, 10) + u.name
		}
	}
	return "0"
}

func parseFlag(name, text string) (bool, error) {
	switch strings.ToLower(text) {
	case "on", "true", "yes", "1":
		return true, nil
	case "off", "false", "no", "0":
		return false, nil
	}
	return false, invalid(name, text, "ON or OFF")
}

func formatFlag(on bool) string {
	if on {
		return "on"
	}
	return "off"
}

func invalid(name, text, wanted string) error {
	err := sqlerr.New(sqlerr.InvalidParameterValue, "invalid value for parameter %q: %q", name, text)
	return sqlerr.Hinted(err, "give %s", wanted)
}
