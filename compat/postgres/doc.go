// Package postgres holds tests that SolidGo gives the answers of a real PostgreSQL, which they
// start on the loopback address. They are skipped where Debian's package is not installed.
package postgres
