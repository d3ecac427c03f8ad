// Package routine runs the bodies of stored procedures, functions and triggers.
//
// A body is compiled once, to a flat list of steps over numbered variables. A run of
// it is an Activation, which is little more than those variables and the number of the
// next step, so RETURN ROW hands a row to the caller without a goroutine.
//
// Names in a body are resolved when its steps first run, and again after the schema
// changes. An expression that depends on nothing but variables becomes a closure over
// them. Everything else goes to the statement.Runner as a statement whose arguments are the variables.
package routine
