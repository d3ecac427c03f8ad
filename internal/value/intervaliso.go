package value

import (
	"strconv"
	"strings"
	"unsafe"
)

// isoMark is what the ptr of an interval points to if it shows in the style of ISO 8601.
var isoMark byte

// InISOStyle returns an interval, or an array of them, that shows in the style of ISO 8601.
// It compares and is stored as v is, so the style is set just before a value is shown.
func InISOStyle(v Value) Value {
	switch v.Kind() {
	case Interval:
		v.ptr = unsafe.Pointer(&isoMark)
	case Array:
		v, _ = mapElements(v, func(e Value) (Value, error) { return InISOStyle(e), nil })
	}
	return v
}

func appendISOInterval(dst []byte, s Span) []byte {
	if s == (Span{}) {
		return append(dst, "PT0S"...)
	}
	part := func(n int64, unit byte) {
		if n != 0 {
			dst = append(strconv.AppendInt(dst, n, 10), unit)
		}
	}
	dst = append(dst, 'P')
	part(int64(s.Months/12), 'Y')
	part(int64(s.Months%12), 'M')
	if part(int64(s.Days), 'D'); s.Nanos != 0 {
		dst = append(dst, 'T')
	}
	part(s.Nanos/nanosPerHour, 'H')
	part(s.Nanos%nanosPerHour/nanosPerMinute, 'M')
	if nanos := s.Nanos % nanosPerMinute; nanos != 0 {
		seconds := string(appendDecimal(nil, NewDecimal(nanos, maxSecondDigits)))
		dst = append(append(dst, strings.TrimSuffix(strings.TrimRight(seconds, "0"), ".")...), 'S')
	}
	return dst
}
