// Package message frames the messages of PostgreSQL's protocol for a server.
//
// pgproto3's Backend is not used for that: it allocates whatever length a client declares, and
// allocates again for each Bind. Its message types do encode whatever is not sent for each statement.
package message

import (
	"encoding/binary"
	"io"
	"sync"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

// The types of a client's messages.
const (
	Bind         = 'B'
	Close        = 'C'
	CopyData     = 'd'
	CopyDone     = 'c'
	CopyFail     = 'f'
	Describe     = 'D'
	Execute      = 'E'
	Flush        = 'H'
	FunctionCall = 'F'
	Parse        = 'P'
	Password     = 'p'
	Query        = 'Q'
	Sync         = 'S'
	Terminate    = 'X'
)

const (
	lengthBytes = 4
	headerBytes = 1 + lengthBytes
	// An idle connection keeps only a small buffer. One that is busy borrows a large one.
	smallBufferBytes = 2 << 10
	largeBufferBytes = 64 << 10
)

var largeBuffers = sync.Pool{New: func() any { return new([largeBufferBytes]byte) }}

// Reader reads a client's messages. Its buffer grows with the bytes that arrive, never with the
// length that a message declares. After an error of Source, such as a timeout, a call may be repeated.
type Reader struct {
	Source io.Reader
	// MaxBytes bounds the body of a message.
	MaxBytes int

	buffer     []byte // nil, small, a large one of the pool, or larger still
	start, end int    // of what is unread in buffer
	streaming  bool   // the last read filled the buffer
	small      [smallBufferBytes]byte
}

// Next returns a message. Its body is valid until the next call of any method but Buffered.
func (r *Reader) Next() (kind byte, body []byte, err error) {
	whole, err := r.frame(headerBytes)
	if err != nil {
		return 0, nil, err
	}
	return whole[0], whole[headerBytes:], nil
}

// NextUntyped returns the body of a message that has no type, as those that open a connection do.
func (r *Reader) NextUntyped() (body []byte, err error) {
	whole, err := r.frame(lengthBytes)
	if err != nil {
		return nil, err
	}
	return whole[lengthBytes:], nil
}

// Buffered returns the bytes that have been read and not yet returned.
func (r *Reader) Buffered() []byte { return r.buffer[r.start:r.end] }

// Peek waits for the next byte, and leaves it unread.
func (r *Reader) Peek() (byte, error) {
	if err := r.fill(1); err != nil {
		return 0, err
	}
	return r.buffer[r.start], nil
}

// Discard drops what is buffered.
func (r *Reader) Discard() { r.start = r.end }

// frame takes a message whose header ends with its length.
func (r *Reader) frame(header int) ([]byte, error) {
	if err := r.fill(header); err != nil {
		return nil, err
	}
	body := int64(binary.BigEndian.Uint32(r.buffer[r.start+header-lengthBytes:])) - lengthBytes
	switch {
	case body < 0:
		return nil, sqlerr.New(sqlerr.ProtocolViolation, "invalid message length")
	case body > int64(r.MaxBytes):
		return nil, sqlerr.New(sqlerr.ProtocolViolation, "a message of %d bytes is longer than the limit of %d", body, r.MaxBytes)
	}
	size := header + int(body)
	if err := r.fill(size); err != nil {
		return nil, err
	}
	r.start += size
	return r.buffer[r.start-size : r.start : r.start], nil
}

// fill reads until so many bytes are buffered.
func (r *Reader) fill(bytes int) error {
	for r.end-r.start < bytes {
		r.makeRoom(bytes)
		n, err := r.Source.Read(r.buffer[r.end:])
		r.end += n
		if r.streaming = r.end == len(r.buffer); n == 0 && err != nil {
			return err
		}
	}
	return nil
}

// makeRoom leaves free space at the end of the buffer, for a message of so many bytes.
func (r *Reader) makeRoom(bytes int) {
	unread := r.Buffered()
	switch {
	case len(unread) == 0 && !r.streaming:
		r.moveTo(r.small[:])
	case r.end < len(r.buffer):
	case len(unread) >= largeBufferBytes:
		r.moveTo(make([]byte, min(bytes, 2*len(unread))))
	case len(r.buffer) == largeBufferBytes:
		r.start, r.end = 0, copy(r.buffer, unread)
	default:
		r.moveTo(largeBuffers.Get().(*[largeBufferBytes]byte)[:])
	}
}

func (r *Reader) moveTo(buffer []byte) {
	old := r.buffer
	r.start, r.end = 0, copy(buffer, r.Buffered())
	if r.buffer = buffer; len(old) == largeBufferBytes {
		largeBuffers.Put((*[largeBufferBytes]byte)(old))
	}
}
