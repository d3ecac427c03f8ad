// Package function holds the built-in operators and the scalar, aggregate,
// window and table functions, and chooses among their overloads.
//
// Each family is a table of signatures (see signature.go) in a file of its own,
// listed in builtins.go. Resolving a call yields an immutable description whose
// Args are the types that the arguments must have. The caller converts them
// with assignment casts. An entry of Args that is still unknown takes the
// argument as it comes: a string literal as text, a parameter as its own kind.
package function

import "github.com/solidgo/solidgo/internal/value"

// Volatility says how long a function's result for given arguments stays the same.
type Volatility uint8

// The volatilities.
const (
	Immutable Volatility = iota // for ever: the call may be folded into a shared plan
	Stable                      // for one statement: it reads the time zone, clock or session
	Volatile                    // not at all, or the call has effects
)

// Func computes a scalar. It neither keeps nor changes args, which the caller
// reuses, but its result may share memory with the values in it.
type Func = func(ctx *Context, args []value.Value) (value.Value, error)

// Scalar is one resolved overload of an operator or scalar function.
type Scalar struct {
	Name       string
	Args       []value.Type // one per argument of the call
	Result     value.Type
	Strict     bool // the result is NULL if any argument is, and Eval must then not be called
	Volatility Volatility
	Eval       Func // safe for concurrent use
	Registered bool // it comes from the host program, and may share its Name with a built-in

	bind funcBinder
	read catalogFunc // if it reads the catalog
}

// Specialize returns an Eval for one call site. Where the function compiles an
// argument (a pattern, a format, a zone), the result has its own memory of the
// last one, so that executions with different parameters do not evict each other's.
func (s *Scalar) Specialize() Func {
	if s.bind == nil {
		return s.Eval
	}
	return s.bind(s.Args)
}

// ResolveScalar chooses the overload of a function or operator for arguments of
// the given types. The name is in lower case; an operator's is its symbol.
func ResolveScalar(name string, args []value.Type) (*Scalar, error) {
	row, call, err := resolve(builtins().scalars[name], name, args)
	if err != nil {
		return nil, err
	}
	s := &Scalar{
		Name: name, Args: call.args, Result: call.result,
		Strict: row.strict, Volatility: row.volatility, Eval: row.eval, bind: row.bind, read: row.read,
	}
	if row.zoned && s.Volatility == Immutable && mentionsZone(call.args) {
		s.Volatility = Stable
	}
	s.Eval = s.Specialize()
	return s, nil
}

func mentionsZone(types []value.Type) bool {
	for _, t := range types {
		if t.Kind == value.TimestampTZ || t.Elem == value.TimestampTZ || t.Kind == value.Null {
			return true
		}
	}
	return false
}

// funcBinder makes the Func for a call whose arguments have the given types.
type funcBinder func(types []value.Type) Func

// scalarRow is one line of a table of scalar functions. It has eval or bind.
type scalarRow struct {
	signature  string
	eval       Func
	bind       funcBinder
	read       catalogFunc
	strict     bool
	zoned      bool
	volatility Volatility
}

// strict defines an immutable function that gives NULL for any NULL argument.
func strict(signature string, eval Func) scalarRow {
	return scalarRow{signature: signature, eval: eval, strict: true}
}

// bound is strict for a function that needs its argument types or a cache.
func bound(signature string, bind funcBinder) scalarRow {
	return scalarRow{signature: signature, bind: bind, strict: true}
}

// takingNulls marks a function that is called with NULL arguments too.
func (r scalarRow) takingNulls() scalarRow { r.strict = false; return r }

// inZone marks a function that reads the session's zone if it is given a TIMESTAMPTZ.
func (r scalarRow) inZone() scalarRow { r.zoned = true; return r }

func (r scalarRow) stable() scalarRow   { r.volatility = Stable; return r }
func (r scalarRow) volatile() scalarRow { r.volatility = Volatile; return r }

// null is the SQL NULL.
var null value.Value
