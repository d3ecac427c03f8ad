// Package system tests the whole database through the public driver: the SQL scripts under testdata, and
// whatever needs goroutines, processes or generated input.
package system
