package function

import "github.com/solidgo/solidgo/internal/value"

// foldingFunctions and foldingAggregates reduce values two at a time, ignoring NULLs.
func foldingFunctions() []scalarRow {
	return []scalarRow{
		strict("greatest(sortable...) sortable", foldArguments(greater)).takingNulls(),
		strict("least(sortable...) sortable", foldArguments(lesser)).takingNulls(),
		strict("num_nulls(any...) int", countNulls(true)).takingNulls(),
		strict("num_nonnulls(any...) int", countNulls(false)).takingNulls(),
		strict("nullval_char() text", constant(null)),
		strict("nullval_int() int", constant(null)),
	}
}

func foldingAggregates() []aggregateRow {
	return []aggregateRow{
		aggregate("max(sortable) sortable", folding(greater)),
		aggregate("min(sortable) sortable", folding(lesser)),
		aggregate("any_value(T) T", folding(func(a, _ value.Value) value.Value { return a })),
		aggregate("bool_and every(bool) bool", folding(lesser)),
		aggregate("bool_or(bool) bool", folding(greater)),
		aggregate("bit_and(integer) integer", folding(func(a, b value.Value) value.Value { return value.NewInt(a.Int() & b.Int()) })),
		aggregate("bit_or(integer) integer", folding(func(a, b value.Value) value.Value { return value.NewInt(a.Int() | b.Int()) })),
		aggregate("bit_xor(integer) integer", folding(func(a, b value.Value) value.Value { return value.NewInt(a.Int() ^ b.Int()) })),
	}
}

type combiner func(a, b value.Value) value.Value

func greater(a, b value.Value) value.Value {
	if value.Compare(b, a) > 0 {
		return b
	}
	return a
}

func lesser(a, b value.Value) value.Value {
	if value.Compare(b, a) < 0 {
		return b
	}
	return a
}

type fold struct {
	result  value.Value
	combine combiner
}

func folding(combine combiner) stateMaker {
	return func(*Context, []value.Type) State { return &fold{combine: combine} }
}

func (f *fold) add(v value.Value) {
	switch {
	case v.IsNull():
	case f.result.IsNull():
		f.result = v
	default:
		f.result = f.combine(f.result, v)
	}
}

func (f *fold) Add(args []value.Value) error { f.add(args[0]); return nil }
func (f *fold) Merge(other State) error      { f.add(other.(*fold).result); return nil }
func (f *fold) Result() (value.Value, error) { return f.result, nil }

func foldArguments(combine combiner) Func {
	return func(_ *Context, args []value.Value) (value.Value, error) {
		f := fold{combine: combine}
		for _, v := range args {
			f.add(v)
		}
		return f.result, nil
	}
}

func countNulls(nulls bool) Func {
	return func(_ *Context, args []value.Value) (value.Value, error) {
		n := 0
		for _, v := range args {
			if v.IsNull() == nulls {
				n++
			}
		}
		return intResult(n)
	}
}
