// Package clients holds tests that PostgreSQL's own clients cannot tell SolidGo's server from PostgreSQL. Each runs
// an unmodified client against both, on the loopback address, and most compare all that it saw.
//
// A test is skipped where its client is not installed, and says how to install it. Under CI it fails instead.
package clients
