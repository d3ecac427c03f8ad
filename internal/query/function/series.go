package function

import (
	"math"
	"time"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

func seriesTables() []tableRow {
	return []tableRow{
		{signature: "generate_series(integer, integer, integer?) integer", open: openIntegerSeries, estimate: integerSeriesLength},
		{signature: "generate_series(numeric, numeric, numeric?) numeric", open: openDecimalSeries},
		{signature: "generate_series(timestamp, timestamp, interval) timestamp", open: openTimeSeries},
		{signature: "generate_series(timestamptz, timestamptz, interval) timestamptz", open: openTimeSeries},
	}
}

func zeroStep() error { return invalidArgument("step size cannot equal zero") }

type integerSeries struct {
	next, last, step int64
	done             bool
}

func integerStep(args []value.Value) int64 {
	if len(args) > 2 {
		return args[2].Int()
	}
	return 1
}

func openIntegerSeries(_ *Context, args []value.Value) (Rows, error) {
	if integerStep(args) == 0 {
		return nil, zeroStep()
	}
	return &integerSeries{next: args[0].Int(), last: args[1].Int(), step: integerStep(args)}, nil
}

func integerSeriesLength(args []value.Value) float64 {
	if integerStep(args) == 0 {
		return 0
	}
	return max(math.Floor((float64(args[1].Int())-float64(args[0].Int()))/float64(integerStep(args)))+1, 0)
}

func (s *integerSeries) Next(row []value.Value) (bool, error) {
	current := s.next
	if s.done || s.step > 0 && current > s.last || s.step < 0 && current < s.last {
		return false, nil
	}
	row[0] = value.NewInt(current)
	s.next += s.step
	s.done = (s.next > current) != (s.step > 0) // it wrapped round
	return true, nil
}

// steppedSeries runs until next passes last in the given direction, or is NULL.
type steppedSeries struct {
	next, last value.Value
	direction  int
	advance    func(value.Value) (value.Value, error)
}

func (s *steppedSeries) Next(row []value.Value) (ok bool, err error) {
	if s.next.IsNull() || value.Compare(s.next, s.last) == s.direction {
		return false, nil
	}
	row[0] = s.next
	s.next, err = s.advance(s.next)
	if sqlerr.Is(err, sqlerr.DatetimeOverflow) || sqlerr.Is(err, sqlerr.NumericOutOfRange) {
		s.next, err = null, nil // beyond the type's range is beyond the last value too
	}
	return err == nil, err
}

func openDecimalSeries(_ *Context, args []value.Value) (Rows, error) {
	step := value.NewDecimal(1, 0)
	if len(args) > 2 {
		step = args[2]
	}
	if value.DecimalSign(step) == 0 {
		return nil, zeroStep()
	}
	advance := func(v value.Value) (value.Value, error) { return value.AddDecimal(v, step) }
	return &steppedSeries{args[0], args[1], value.DecimalSign(step), advance}, nil
}

func openTimeSeries(ctx *Context, args []value.Value) (Rows, error) {
	step := args[2]
	direction := value.Compare(step, duration(0))
	if direction == 0 {
		return nil, zeroStep()
	}
	advance := func(v value.Value) (value.Value, error) { return value.AddInterval(v, step, ctx.Zone) }
	return &steppedSeries{args[0], args[1], direction, advance}, nil
}

func duration(d time.Duration) value.Value { return value.NewInterval(value.Span{Nanos: int64(d)}) }
