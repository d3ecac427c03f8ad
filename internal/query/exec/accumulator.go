package exec

import (
	"math"
	"unsafe"

	"slices"

	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/query/hashtable"
	"github.com/solidgo/solidgo/internal/value"
)

// accumulator holds the state of one aggregate for each of many groups, numbered from 0.
type accumulator interface {
	// grow makes empty states until there are n.
	grow(n int)
	add(group int, args []value.Value)
	// merge adds to a group, after its own rows, those of a group of an accumulator like this one.
	merge(group int, from accumulator, other int)
	result(group int) value.Value
	clear(group int)
	reset()
	bytes() int64
}

// accumulator inlines the common aggregates, and leaves the others to their function.State.
func (c *Compiler) accumulator(fn *function.Aggregate) accumulator {
	a := inlineAccumulator(fn)
	if a == nil {
		a = &generalAccumulator{fn: fn, compiler: c}
	}
	c.AtClose(a.reset)
	return a
}

func inlineAccumulator(fn *function.Aggregate) accumulator {
	if len(fn.Args) > 1 {
		return nil
	}
	switch fn.Name {
	case "count":
		return &counter{}
	case "min", "max":
		e := &extremum{sign: 1, integral: hashtable.IsIntegral(fn.Args[0].Kind), compare: value.Compare}
		if fn.Name == "min" {
			e.sign = -1
		}
		if kind := fn.Args[0].Kind; kind != value.Null {
			e.compare = value.Comparator(kind.Runtime())
		}
		return e
	case "sum", "avg":
		arg, result, average := fn.Args[0].Kind, fn.Result.Kind, fn.Name == "avg"
		switch {
		case arg.IsFloat() && result == value.Double:
			return &floatSum{average: average}
		case (arg.IsInteger() || arg == value.Decimal) && result == value.Decimal, arg.IsInteger() && result == value.BigInt && !average:
			return &exactSum{integers: arg.IsInteger(), average: average, asInteger: result == value.BigInt}
		}
	}
	return nil
}

// states is the part of an accumulator that needs to know only that the zero T is an empty group.
type states[T any] struct {
	of []T
	// expected is how many there were before the last reset. Once they outgrow keptItems, room is made for as many at once.
	expected int
}

func (s *states[T]) grow(n int) {
	if more := n - len(s.of); more > 0 {
		had := len(s.of)
		if n > cap(s.of) && n > keptItems && s.expected > n {
			s.of = slices.Grow(s.of, s.expected-had)
		}
		s.of = roomFor(s.of, more)[:n]
		clear(s.of[had:])
	}
}

func (s *states[T]) clear(group int) { clear(s.of[group : group+1]) }

func (s *states[T]) reset() {
	if len(s.of) > 0 {
		s.expected = len(s.of)
	}
	s.of = emptied(s.of)
}

func (s *states[T]) bytes() int64 {
	var state T
	return int64(len(s.of)) * int64(unsafe.Sizeof(state))
}

type counter struct{ states[int64] }

func (c *counter) add(group int, args []value.Value) {
	if len(args) == 0 || !args[0].IsNull() {
		c.of[group]++
	}
}

func (c *counter) merge(group int, from accumulator, other int) {
	c.of[group] += from.(*counter).of[other]
}
func (c *counter) result(group int) value.Value { return value.NewInt(c.of[group]) }

type floatSum struct {
	states[floatState]
	average bool
}

type floatState struct {
	sum   float64
	count int64
}

func (s *floatState) add(f float64, count int64) {
	sum := s.sum + f
	if s.count == 0 {
		sum = f // which keeps the sign of -0
	}
	if math.Abs(sum) > math.MaxFloat64 {
		_, err := value.AddFloat(s.sum, f)
		eval.Check(err)
	}
	s.sum, s.count = sum, s.count+count
}

func (a *floatSum) add(group int, args []value.Value) {
	if v := args[0]; !v.IsNull() {
		a.of[group].add(v.Float(), 1)
	}
}

func (a *floatSum) merge(group int, from accumulator, other int) {
	if s := from.(*floatSum).of[other]; s.count > 0 {
		a.of[group].add(s.sum, s.count)
	}
}

func (a *floatSum) result(group int) value.Value {
	switch s := a.of[group]; {
	case s.count == 0:
		return null
	case a.average:
		return value.NewFloat((0 + s.sum) / float64(s.count)) // an average starts from +0
	default:
		return value.NewFloat(s.sum)
	}
}

// exactSum adds integers or decimals.
type exactSum struct {
	states[exactState]
	integers, average, asInteger bool
}

type exactState struct {
	sum   value.DecimalSum
	count int64
}

func (a *exactSum) add(group int, args []value.Value) {
	v, s := args[0], &a.of[group]
	switch {
	case v.IsNull():
		return
	case a.integers:
		s.sum.AddInt(v.Int())
	default:
		s.sum.Add(v)
	}
	s.count++
}

func (a *exactSum) merge(group int, from accumulator, other int) {
	s, more := &a.of[group], &from.(*exactSum).of[other]
	s.sum.Merge(&more.sum)
	s.count += more.count
}

func (a *exactSum) result(group int) value.Value {
	s := &a.of[group]
	if s.count == 0 {
		return null
	}
	total, err := s.sum.Total()
	eval.Check(err)
	switch {
	case a.average:
		total, err = value.DivDecimal(total, value.NewDecimal(s.count, 0))
	case a.asInteger:
		var n int64
		n, err = value.DecimalToInt(total)
		total = value.NewInt(n)
	}
	eval.Check(err)
	return total
}

// extremum is min or max. Of equal values it keeps the last, as PostgreSQL does.
type extremum struct {
	states[value.Value]
	sign     int
	integral bool
	compare  func(a, b value.Value) int
	indirect int64 // bytes that the values hold
}

func (e *extremum) add(group int, args []value.Value) {
	switch v, best := args[0], &e.of[group]; {
	case v.IsNull():
	case e.integral:
		if (v.Int() > best.Int()) == (e.sign > 0) || best.IsNull() {
			*best = v
		}
	case best.IsNull() || e.compare(v, *best)*e.sign >= 0:
		e.indirect += int64(v.Size() - best.Size())
		*best = v
	}
}

func (e *extremum) merge(group int, from accumulator, other int) {
	e.add(group, from.(*extremum).of[other:other+1])
}

func (e *extremum) result(group int) value.Value { return e.of[group] }
func (e *extremum) bytes() int64                 { return e.states.bytes() + e.indirect }

func (e *extremum) clear(group int) {
	e.indirect -= int64(e.of[group].Size() - null.Size())
	e.of[group] = null
}

func (e *extremum) reset() {
	e.states.reset()
	e.indirect = 0
}

// generalStateBytes is a guess at the size of an empty function.State.
const generalStateBytes = 96

type generalAccumulator struct {
	states[generalState]
	fn        *function.Aggregate
	compiler  *Compiler
	collected int64 // bytes, in all groups
}

type generalState struct {
	function.State // nil until first used
	collected      int64
}

func (a *generalAccumulator) state(group int) function.State {
	s := &a.of[group]
	if s.State == nil {
		s.State = a.fn.New(a.compiler.Functions())
	}
	return s.State
}

func (a *generalAccumulator) add(group int, args []value.Value) {
	eval.Check(a.state(group).Add(args))
	if a.fn.Collects {
		a.collect(group, sizeOf(args))
	}
}

func (a *generalAccumulator) collect(group int, bytes int64) {
	a.of[group].collected += bytes
	a.collected += bytes
	a.compiler.program.limitMemory(a.collected, a.fn.Name)
}

func (a *generalAccumulator) merge(group int, from accumulator, other int) {
	if s := from.(*generalAccumulator).of[other]; s.State != nil {
		eval.Check(a.state(group).Merge(s.State))
		a.collect(group, s.collected)
	}
}

func (a *generalAccumulator) result(group int) value.Value {
	v, err := a.state(group).Result()
	eval.Check(err)
	return v
}

func (a *generalAccumulator) bytes() int64 { return int64(len(a.of))*generalStateBytes + a.collected }

func (a *generalAccumulator) clear(group int) {
	a.collected -= a.of[group].collected
	a.states.clear(group)
}

func (a *generalAccumulator) reset() {
	a.states.reset()
	a.collected = 0
}
