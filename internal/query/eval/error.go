package eval

import "github.com/solidgo/solidgo/internal/sqlerr"

// Raise abandons the evaluation with an error, which the nearest Catch returns.
// Passing errors up by hand would cost every closure a test for every row.
func Raise(err error) { panic(sqlerr.From(err)) }

// Check raises err unless it is nil.
func Check(err error) {
	if err != nil {
		Raise(err)
	}
}

// Catch, when deferred, stores a raised error in *err. Any other panic becomes an internal error.
func Catch(err *error) {
	if panicked := recover(); panicked != nil {
		*err = sqlerr.Recovered(panicked)
	}
}
