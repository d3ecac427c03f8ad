package function

import (
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// Window is one resolved overload of a ranking or navigation function.
type Window struct {
	Name   string
	Args   []value.Type
	Result value.Type

	// Eval returns the result for one row of p. It keeps no state.
	Eval func(p Partition, row int) (value.Value, error)
}

// Partition is the rows of one window partition, in order and numbered from 0.
type Partition interface {
	Len() int
	// Peers returns the rows [first, end) that sort equal to row, and the
	// number of that group of peers, from 0.
	Peers(row int) (first, end, group int)
	// Arg returns one of the function's arguments as evaluated at row.
	Arg(row, arg int) value.Value
	// FirstNotNull returns the first row at which an argument is not NULL, or row + 1 if there
	// is none up to row. A function calls it for each row in turn, with one argument.
	FirstNotNull(row, arg int) int
	// FrameRow returns the nth row of row's frame, counting from 0 and leaving
	// out excluded rows, or its last if n is -1. ok is false if there is none.
	FrameRow(row, n int) (found int, ok bool)
}

// ResolveWindow is ResolveScalar for functions that need an OVER clause.
func ResolveWindow(name string, args []value.Type) (*Window, error) {
	row, call, err := resolve(builtins().windows[name], name, args)
	if err != nil {
		return nil, err
	}
	return &Window{Name: name, Args: call.args, Result: call.result, Eval: row.eval}, nil
}

type windowFunc = func(p Partition, row int) (value.Value, error)

type windowRow struct {
	signature string
	eval      windowFunc
}

func windowFunctions() []windowRow {
	return []windowRow{
		{"row_number() bigint", rowNumber},
		{"rank() bigint", rank},
		{"dense_rank() bigint", denseRank},
		{"percent_rank() double", percentRank},
		{"cume_dist() double", cumulativeDistribution},
		{"ntile(int) int", ntile},
		{"lag(T) T", neighbor(-1, 1)},
		{"lag(T, int) T", neighbor(-1, 2)},
		{"lag(T, int, T) T", neighbor(-1, 3)},
		{"lead(T) T", neighbor(+1, 1)},
		{"lead(T, int) T", neighbor(+1, 2)},
		{"lead(T, int, T) T", neighbor(+1, 3)},
		{"first_value(T) T", func(p Partition, row int) (value.Value, error) { return frameValue(p, row, 0) }},
		{"last_value(T) T", func(p Partition, row int) (value.Value, error) { return frameValue(p, row, -1) }},
		{"nth_value(T, int) T", nthValue},
	}
}

func rowNumber(_ Partition, row int) (value.Value, error) { return value.NewInt(int64(row) + 1), nil }

func rank(p Partition, row int) (value.Value, error) {
	first, _, _ := p.Peers(row)
	return value.NewInt(int64(first) + 1), nil
}

func denseRank(p Partition, row int) (value.Value, error) {
	_, _, group := p.Peers(row)
	return value.NewInt(int64(group) + 1), nil
}

func percentRank(p Partition, row int) (value.Value, error) {
	first, _, _ := p.Peers(row)
	return value.NewFloat(float64(first) / float64(max(p.Len()-1, 1))), nil
}

func cumulativeDistribution(p Partition, row int) (value.Value, error) {
	_, end, _ := p.Peers(row)
	return value.NewFloat(float64(end) / float64(p.Len())), nil
}

// ntile starts to count at the first row that gives a number of buckets. The larger buckets come first.
func ntile(p Partition, row int) (value.Value, error) {
	first := p.FirstNotNull(row, 0)
	if first > row {
		return null, nil
	}
	count := p.Arg(first, 0)
	row -= first
	buckets := int(count.Int())
	if buckets <= 0 {
		return null, sqlerr.New(sqlerr.InvalidNtileArgument, "argument of ntile must be greater than zero")
	}
	size, larger := p.Len()/buckets, p.Len()%buckets
	if row < larger*(size+1) {
		return value.NewInt(int64(row/(size+1) + 1)), nil
	}
	return value.NewInt(int64((row-larger)/size + 1)), nil
}

// neighbor makes lag or lead, for a call with argCount arguments.
func neighbor(direction int64, argCount int) windowFunc {
	return func(p Partition, row int) (value.Value, error) {
		offset := int64(1)
		if argCount > 1 {
			given := p.Arg(row, 1)
			if given.IsNull() {
				return null, nil
			}
			offset = given.Int()
		}
		if target := int64(row) + direction*offset; target >= 0 && target < int64(p.Len()) {
			return p.Arg(int(target), 0), nil
		}
		if argCount > 2 {
			return p.Arg(row, 2), nil
		}
		return null, nil
	}
}

func nthValue(p Partition, row int) (value.Value, error) {
	n := p.Arg(row, 1)
	if n.IsNull() {
		return null, nil
	}
	if n.Int() <= 0 {
		return null, sqlerr.New(sqlerr.InvalidNthValueArgument, "argument of nth_value must be greater than zero")
	}
	return frameValue(p, row, int(n.Int()-1))
}

func frameValue(p Partition, row, n int) (value.Value, error) {
	found, ok := p.FrameRow(row, n)
	if !ok {
		return null, nil
	}
	return p.Arg(found, 0), nil
}
