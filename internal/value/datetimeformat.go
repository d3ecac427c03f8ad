package value

import (
	"strconv"
	"time"
)

func appendTwoDigits(dst []byte, n uint64) []byte {
	if n < 10 {
		dst = append(dst, '0')
	}
	return strconv.AppendUint(dst, n, 10)
}

func appendDate(dst []byte, days int64) []byte {
	year, month, day := newDate(days).Time().Date()
	year = max(year, 1) // the year before 1 is 1 BC
	dst = appendTwoDigits(appendTwoDigits(dst, uint64(year/100)), uint64(year%100))
	dst = appendTwoDigits(append(dst, '-'), uint64(month))
	return appendTwoDigits(append(dst, '-'), uint64(day))
}

// appendClock appends hh:mm:ss, and the fraction of a second without trailing zeros.
func appendClock(dst []byte, nanos uint64) []byte {
	dst = appendTwoDigits(dst, nanos/nanosPerHour)
	dst = appendTwoDigits(append(dst, ':'), nanos/nanosPerMinute%60)
	dst = appendTwoDigits(append(dst, ':'), nanos/nanosPerSecond%60)
	if nanos %= nanosPerSecond; nanos > 0 {
		dst = append(dst, '.')
		for ; nanos > 0; nanos %= nanosPerSecond {
			nanos *= 10
			dst = append(dst, '0'+byte(nanos/nanosPerSecond))
		}
	}
	return dst
}

func appendTimestamp(dst []byte, wallSeconds, nanos int64) []byte {
	days, seconds := floorDivide(wallSeconds, secondsPerDay)
	return appendClock(append(appendDate(dst, days), ' '), uint64(seconds*nanosPerSecond+nanos))
}

func appendTimestampTZ(dst []byte, v Value, loc *time.Location) []byte {
	offset := offsetAt(v.num, loc)
	sign, size := byte('+'), magnitude(offset)
	if offset < 0 {
		sign = '-'
	}
	if dst = append(appendTimestamp(dst, v.num+offset, v.high()), sign); size >= 100*3600 {
		dst = append(dst, '1') // an offset is less than a week
	}
	dst = appendTwoDigits(dst, size/3600%100)
	if size%3600 != 0 {
		dst = appendTwoDigits(append(dst, ':'), size/60%60)
	}
	if size%60 != 0 {
		dst = appendTwoDigits(append(dst, ':'), size%60)
	}
	if v.num+offset < firstDay*secondsPerDay { // the first hours of year 1, west of Greenwich
		dst = append(dst, " BC"...)
	}
	return dst
}

// appendInterval uses PostgreSQL's default style: 1 year 2 mons -3 days +04:05:06.
func appendInterval(dst []byte, s Span) []byte {
	start, afterNegative := len(dst), false
	begin := func(n int64) {
		if len(dst) > start {
			dst = append(dst, ' ')
		}
		if n < 0 {
			dst = append(dst, '-')
		} else if afterNegative {
			dst = append(dst, '+')
		}
		afterNegative = n < 0
	}
	part := func(n int32, unit string) {
		if n == 0 {
			return
		}
		begin(int64(n))
		if dst = append(strconv.AppendUint(dst, magnitude(int64(n)), 10), unit...); n != 1 {
			dst = append(dst, 's')
		}
	}
	part(s.Months/12, " year")
	part(s.Months%12, " mon")
	part(s.Days, " day")
	if s.Nanos != 0 || len(dst) == start {
		begin(s.Nanos)
		dst = appendClock(dst, magnitude(s.Nanos))
	}
	return dst
}
