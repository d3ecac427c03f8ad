//go:build !race

package pgwire

import (
	"io"
	"net"
	"os"
	"syscall"
	"unsafe"
)

// directConn reads and writes a socket without telling the scheduler of each system call.
//
// The socket never blocks, so there is nothing to tell. But a write wakes the client, which often takes the
// core at once. The runtime would take that for a blocked call, hand the goroutines to another thread, and
// go on watching for more every 20 µs. The race detector needs the usual calls, by which it orders a client and its server.
//
// One Read and one Write may run at a time.
type directConn struct {
	net.Conn
	socket           syscall.RawConn
	reading, writing transfer
}

// transfer is a Read or a Write in progress.
type transfer struct {
	trap    uintptr
	attempt func(fd uintptr) (done bool) // try, bound once to spare an allocation
	buffer  []byte
	moved   int
	errno   syscall.Errno
}

// direct returns the quickest way to use a connection.
func direct(conn net.Conn) net.Conn {
	switch conn.(type) {
	case *net.TCPConn, *net.UnixConn:
	default:
		return conn // a wrapper must see every byte
	}
	socket, err := conn.(syscall.Conn).SyscallConn()
	if err != nil {
		return conn
	}
	c := &directConn{Conn: conn, socket: socket}
	c.reading.trap, c.reading.attempt = syscall.SYS_READ, c.reading.try
	c.writing.trap, c.writing.attempt = syscall.SYS_WRITE, c.writing.try
	return c
}

func (t *transfer) try(fd uintptr) (done bool) {
	for {
		n, _, errno := syscall.RawSyscall(t.trap, fd, uintptr(unsafe.Pointer(&t.buffer[0])), uintptr(len(t.buffer)))
		if errno != syscall.EINTR {
			t.moved, t.errno = int(n), errno
			return errno != syscall.EAGAIN
		}
	}
}

// end returns the outcome of a transfer, given that of waiting for it.
func (t *transfer) end(call string, err error) (int, error) {
	switch t.buffer = nil; {
	case err != nil:
		return 0, err
	case t.errno != 0:
		return 0, os.NewSyscallError(call, t.errno)
	case t.moved == 0:
		return 0, io.EOF
	}
	return t.moved, nil
}

func (c *directConn) Read(p []byte) (int, error) {
	if len(p) == 0 {
		return 0, nil
	}
	c.reading.buffer = p
	return c.reading.end("read", c.socket.Read(c.reading.attempt))
}

func (c *directConn) Write(p []byte) (written int, err error) {
	for written < len(p) && err == nil {
		var n int
		c.writing.buffer = p[written:]
		n, err = c.writing.end("write", c.socket.Write(c.writing.attempt))
		written += n
	}
	return written, err
}
