package function

import (
	"math"

	"github.com/solidgo/solidgo/internal/value"
)

func summingAggregates() []aggregateRow {
	smallSum := func(*Context, []value.Type) State { return &intSum{} }
	return []aggregateRow{
		aggregate("count(any?) bigint", func(*Context, []value.Type) State { return new(counter) }),
		aggregate("sum(tinyint) bigint", smallSum),
		aggregate("sum(smallint) bigint", smallSum),
		aggregate("sum(int) bigint", smallSum),
		aggregate("sum(bigint) numeric", func(*Context, []value.Type) State { return &exactSum{} }),
		aggregate("sum(numeric) numeric", func(*Context, []value.Type) State { return &exactSum{} }),
		aggregate("sum(real) real", func(*Context, []value.Type) State { return &floatSum{real: true} }),
		aggregate("sum(double) double", func(*Context, []value.Type) State { return &floatSum{} }),
		aggregate("sum(interval) interval", func(*Context, []value.Type) State { return &intervalSum{} }),
		aggregate("avg(exact) numeric", func(*Context, []value.Type) State { return &exactSum{average: true} }),
		aggregate("avg(double) double", func(*Context, []value.Type) State { return &floatSum{average: true} }),
		aggregate("avg(interval) interval", func(*Context, []value.Type) State { return &intervalSum{average: true} }),
	}
}

// counter counts the rows in which none of up to two arguments is NULL.
type counter int64

func (c *counter) Add(args []value.Value) error {
	if len(args) == 0 || !args[0].IsNull() && !args[len(args)-1].IsNull() {
		*c++
	}
	return nil
}

func (c *counter) Merge(other State) error      { *c += *other.(*counter); return nil }
func (c *counter) Result() (value.Value, error) { return value.NewInt(int64(*c)), nil }

type intSum struct {
	total int64
	seen  bool
}

func (s *intSum) Add(args []value.Value) (err error) {
	if !args[0].IsNull() {
		s.seen = true
		s.total, err = value.AddInt(s.total, args[0].Int())
	}
	return err
}

func (s *intSum) Merge(other State) (err error) {
	o := other.(*intSum)
	s.seen = s.seen || o.seen
	s.total, err = value.AddInt(s.total, o.total)
	return err
}

func (s *intSum) Result() (value.Value, error) {
	if !s.seen {
		return null, nil
	}
	return value.NewInt(s.total), nil
}

// exactSum adds integers or decimals without overflow.
type exactSum struct {
	total   value.DecimalSum
	count   int64
	average bool
}

func (s *exactSum) Add(args []value.Value) error {
	switch v := args[0]; v.Kind() {
	case value.Null:
		return nil
	case value.BigInt:
		s.total.AddInt(v.Int())
	default:
		s.total.Add(v)
	}
	s.count++
	return nil
}

func (s *exactSum) Merge(other State) error {
	o := other.(*exactSum)
	s.total.Merge(&o.total)
	s.count += o.count
	return nil
}

func (s *exactSum) Result() (value.Value, error) {
	if s.count == 0 {
		return null, nil
	}
	total, err := s.total.Total()
	if err != nil || !s.average {
		return total, err
	}
	return value.DivDecimal(total, value.NewDecimal(s.count, 0))
}

type floatSum struct {
	total         float64
	count         int64
	real, average bool
}

func (s *floatSum) Add(args []value.Value) error {
	if args[0].IsNull() {
		return nil
	}
	return s.add(args[0].Float(), 1)
}

func (s *floatSum) add(f float64, count int64) (err error) {
	if count == 0 {
		return nil
	}
	if s.count == 0 && !s.average {
		s.total = math.Copysign(0, -1) // the one float that adding to changes nothing, not even -0
	}
	s.count += count
	if s.total, err = value.AddFloat(s.total, f); err == nil && s.real {
		s.total, err = value.RoundToReal(s.total)
	}
	return err
}

func (s *floatSum) Merge(other State) error {
	o := other.(*floatSum)
	return s.add(o.total, o.count)
}

func (s *floatSum) Result() (value.Value, error) {
	switch {
	case s.count == 0:
		return null, nil
	case s.average:
		return value.NewFloat(s.total / float64(s.count)), nil
	}
	return value.NewFloat(s.total), nil
}

type intervalSum struct {
	total   value.Value
	count   int64
	average bool
}

func (s *intervalSum) Add(args []value.Value) error { return s.add(args[0], 1) }

func (s *intervalSum) add(v value.Value, count int64) (err error) {
	if v.IsNull() {
		return nil
	}
	if s.count > 0 {
		v, err = value.AddInterval(s.total, v, nil)
	}
	s.total, s.count = v, s.count+count
	return err
}

func (s *intervalSum) Merge(other State) error {
	o := other.(*intervalSum)
	return s.add(o.total, o.count)
}

func (s *intervalSum) Result() (value.Value, error) {
	if s.count == 0 || !s.average {
		return s.total, nil
	}
	return value.DivInterval(s.total, float64(s.count))
}
