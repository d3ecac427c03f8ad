package function

import "github.com/solidgo/solidgo/internal/value"

// Aggregate is one resolved overload of an aggregate function. COUNT(*) is
// count with no arguments.
type Aggregate struct {
	Name   string
	Args   []value.Type
	Result value.Type

	// OrderedSet marks f(a) WITHIN GROUP (ORDER BY x). It is resolved and fed
	// as f(a, x ORDER BY x): the rows must arrive in that order.
	OrderedSet bool
	// Collects marks a state that grows with its input, and whose result
	// depends on the order of that input.
	Collects bool

	// New returns the state of an empty group.
	New func(ctx *Context) State
}

// State accumulates one group. It is not safe for concurrent use.
type State interface {
	// Add takes one row's arguments, NULLs included. It may keep the values, but not the slice.
	Add(args []value.Value) error
	// Merge adds, after this state's rows, those of another state of the same Aggregate.
	Merge(other State) error
	// Result returns the aggregate of the rows so far. More may be added afterwards.
	Result() (value.Value, error)
}

// ResolveAggregate is ResolveScalar for aggregates.
func ResolveAggregate(name string, args []value.Type) (*Aggregate, error) {
	row, call, err := resolve(builtins().aggregates[name], name, args)
	if err != nil {
		return nil, err
	}
	return &Aggregate{
		Name: name, Args: call.args, Result: call.result, OrderedSet: row.orderedSet, Collects: row.collects,
		New: func(ctx *Context) State { return row.newState(ctx, call.args) },
	}, nil
}

// aggregateRow is one line of a table of aggregates.
type aggregateRow struct {
	signature  string
	newState   stateMaker
	orderedSet bool
	collects   bool
}

type stateMaker func(ctx *Context, types []value.Type) State

func aggregate(signature string, newState stateMaker) aggregateRow {
	return aggregateRow{signature: signature, newState: newState}
}

func (r aggregateRow) collecting() aggregateRow  { r.collects = true; return r }
func (r aggregateRow) withinGroup() aggregateRow { r.collects, r.orderedSet = true, true; return r }
