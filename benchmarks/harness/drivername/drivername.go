// Package drivername keeps two SQLite drivers from both registering as "sqlite3", which
// would panic. Their own remedy is a linker flag, which a plain "go run ." does not pass.
//
// It must import nothing that needs initializing: Go then initializes it before them.
package drivername

import _ "unsafe" // for go:linkname

//go:linkname ncruces github.com/ncruces/go-sqlite3/driver.driverName
var ncruces string

func init() { ncruces = "" }
