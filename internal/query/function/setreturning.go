package function

import (
	"cmp"
	"slices"

	"github.com/solidgo/solidgo/internal/value"
)

// Table is one resolved overload of a set-returning function.
type Table struct {
	Name       string
	Args       []value.Type
	Columns    []Column
	Volatility Volatility

	// Open starts the rows for one set of arguments, NULLs included. It does not keep the slice.
	Open func(ctx *Context, args []value.Value) (Rows, error)

	// UsualRows, if not 0, is the estimate of a function that has no other.
	UsualRows float64
	estimate  func(args []value.Value) float64
}

// Column is a column of a Table. A sole column that is named after its function
// takes the name of the table's alias, if there is one.
type Column struct {
	Name string
	Type value.Type
}

// Rows yields the rows of a Table. It needs no closing; the caller watches the context.
type Rows interface {
	// Next fills row, which has a place per column, or reports false at the end.
	Next(row []value.Value) (bool, error)
}

// EstimateRows guesses the number of rows. An argument that is not known is NULL.
func (t *Table) EstimateRows(args []value.Value) float64 {
	if t.estimate == nil || slices.ContainsFunc(args, value.Value.IsNull) {
		return cmp.Or(t.UsualRows, 100)
	}
	return t.estimate(args)
}

// ResolveTable is ResolveScalar for set-returning functions.
func ResolveTable(name string, args []value.Type) (*Table, error) {
	row, call, err := resolve(builtins().tables[name], name, args)
	if err != nil {
		return nil, err
	}
	open := row.open
	if row.bind != nil {
		open = row.bind(call.args)
	}
	t := &Table{Name: name, Args: call.args, Columns: call.columns, Open: open, estimate: row.estimate}
	if t.Columns == nil {
		t.Columns = []Column{{name, call.result}}
	}
	if mentionsZone(call.args) || row.stable {
		t.Volatility = Stable
	}
	if !row.takesNulls {
		t.Open = func(ctx *Context, args []value.Value) (Rows, error) {
			if slices.ContainsFunc(args, value.Value.IsNull) {
				return &listedRows{}, nil
			}
			return open(ctx, args)
		}
	}
	return t, nil
}

type tableOpener = func(ctx *Context, args []value.Value) (Rows, error)

// tableRow is one line of a table of set-returning functions.
type tableRow struct {
	signature  string
	open       tableOpener
	bind       func(types []value.Type) tableOpener // in place of open
	estimate   func(args []value.Value) float64
	stable     bool // it reads the catalog
	takesNulls bool // otherwise a NULL argument gives no rows
}

// listedRows yields rows that are laid end to end.
type listedRows struct{ values []value.Value }

func (r *listedRows) Next(row []value.Value) (bool, error) {
	n := copy(row, r.values)
	r.values = r.values[n:]
	return n > 0, nil
}
