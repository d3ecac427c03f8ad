//go:build !linux || race

package pgwire

import "net"

// direct returns the quickest way to use a connection.
func direct(conn net.Conn) net.Conn { return conn }
