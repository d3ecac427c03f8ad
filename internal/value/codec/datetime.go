package codec

import (
	"math"
	"time"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// The binary format counts days and microseconds from 2000-01-01, so finer parts are cut off.
// The largest and the smallest number stand for the infinities.
const (
	epochDays       = 10957
	secondsPerDay   = 86400
	epochSeconds    = epochDays * secondsPerDay
	microsPerSecond = 1_000_000
	nanosPerMicro   = 1000
)

func parseInfinity(negative bool, t *value.Type) (value.Value, error) {
	if negative {
		return value.Parse("-infinity", *t, nil)
	}
	return value.Parse("infinity", *t, nil)
}

func appendDate(dst []byte, v value.Value, _ *value.Type) []byte {
	return network.AppendUint32(dst, uint32(v.Int()-epochDays))
}

func parseDate(data []byte, t *value.Type) (value.Value, error) {
	days := int64(int32(network.Uint32(data)))
	if days == math.MaxInt32 || days == math.MinInt32 {
		return parseInfinity(days < 0, t)
	}
	return value.DateOf(time.Unix(epochSeconds+days*secondsPerDay, 0).UTC())
}

func appendTime(dst []byte, v value.Value, _ *value.Type) []byte {
	return network.AppendUint64(dst, uint64(v.Int()/nanosPerMicro))
}

func parseTime(data []byte, t *value.Type) (value.Value, error) {
	switch micros := network.Uint64(data); {
	case micros < secondsPerDay*microsPerSecond:
		return value.NewTime(int64(micros) * nanosPerMicro), nil
	case micros == secondsPerDay*microsPerSecond:
		return value.Parse("24:00:00", *t, nil)
	}
	return value.Value{}, sqlerr.New(sqlerr.DatetimeOverflow, "time out of range")
}

func appendTimestamp(dst []byte, v value.Value, _ *value.Type) []byte {
	return network.AppendUint64(dst, uint64(v.Time().UnixMicro()-epochSeconds*microsPerSecond))
}

func parseTimestamp(data []byte, t *value.Type) (value.Value, error) {
	micros := int64(network.Uint64(data))
	if micros == math.MaxInt64 || micros == math.MinInt64 {
		return parseInfinity(micros < 0, t)
	}
	instant := time.Unix(epochSeconds+micros/microsPerSecond, micros%microsPerSecond*nanosPerMicro).UTC()
	if t.Kind == value.Timestamp {
		return value.TimestampOf(instant)
	}
	return value.TimestampTZOf(instant)
}

func appendInterval(dst []byte, v value.Value, _ *value.Type) []byte {
	span := v.Span()
	dst = network.AppendUint64(dst, uint64(span.Nanos/nanosPerMicro))
	return network.AppendUint32(network.AppendUint32(dst, uint32(span.Days)), uint32(span.Months))
}

func parseInterval(data []byte, _ *value.Type) (value.Value, error) {
	nanos, err := value.MulInt(int64(network.Uint64(data)), nanosPerMicro)
	if err != nil {
		return value.Value{}, sqlerr.New(sqlerr.DatetimeOverflow, "interval out of range")
	}
	return value.IntervalOf(int64(int32(network.Uint32(data[12:]))), int64(int32(network.Uint32(data[8:]))), nanos)
}
