// Package simulation tests the whole engine, through SQL, against power cuts,
// failing disks and damaged files. It holds only tests; docs/reliability.md
// lists them and their flags.
//
// One goroutine drives several connections and background work is off, so a
// run depends on nothing but its seed.
package simulation
