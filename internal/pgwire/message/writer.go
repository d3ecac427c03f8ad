package message

import (
	"encoding/binary"
	"io"
	"math"
	"strconv"
	"time"

	"github.com/jackc/pgx/v5/pgproto3"

	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// The types of the server's messages that have no body.
const (
	ParseComplete      = '1'
	BindComplete       = '2'
	CloseComplete      = '3'
	EmptyQueryResponse = 'I'
	NoData             = 'n'
	PortalSuspended    = 's'
)

// The types of the messages that begin a COPY.
const (
	CopyInResponse  = 'G'
	CopyOutResponse = 'H'
)

// flushBytes leaves room in the buffer for a message of a usual size.
const flushBytes = largeBufferBytes * 3 / 4

// Writer gathers the server's messages until Flush, or until they fill its buffer, which it holds only
// meanwhile. After the first failure it drops them all.
type Writer struct {
	Target io.Writer
	// Sent, unless nil, is told the type and the size of the body of each message.
	Sent func(kind byte, bytes int)

	borrowed *[largeBufferBytes]byte
	pending  []byte
	err      error
}

// Err returns the first failure.
func (w *Writer) Err() error { return w.err }

// Flush writes what has been gathered.
func (w *Writer) Flush() error {
	if w.borrowed == nil {
		return w.err
	}
	if w.err == nil && len(w.pending) > 0 {
		_, w.err = w.Target.Write(w.pending)
	}
	largeBuffers.Put(w.borrowed)
	w.borrowed, w.pending = nil, nil
	return w.err
}

func (w *Writer) buffer() []byte {
	if w.borrowed == nil {
		w.borrowed = largeBuffers.Get().(*[largeBufferBytes]byte)
		w.pending = w.borrowed[:0]
	}
	return w.pending
}

// Begin returns the buffer with the header of one more message. The caller appends the body, and passes all of it to End.
func (w *Writer) Begin(kind byte) []byte { return append(w.buffer(), kind, 0, 0, 0, 0) }

// End adds the message that Begin began.
func (w *Writer) End(buffer []byte) {
	added := buffer[len(w.pending):]
	binary.BigEndian.PutUint32(added[1:], uint32(len(added)-1))
	if w.Sent != nil {
		w.Sent(added[0], len(added)-headerBytes)
	}
	if w.pending = buffer; len(buffer) >= flushBytes {
		_ = w.Flush() // Err keeps the failure
	}
}

// Send adds any message.
func (w *Writer) Send(m pgproto3.BackendMessage) {
	if buffer, err := m.Encode(w.buffer()); err == nil {
		w.End(buffer)
	} else if w.err == nil {
		w.err = err
	}
}

// Signal adds a message that has no body.
func (w *Writer) Signal(kind byte) { w.End(w.Begin(kind)) }

// ReadyForQuery adds the message that ends an answer.
func (w *Writer) ReadyForQuery(status byte) { w.End(append(w.Begin('Z'), status)) }

// CommandComplete adds a statement's tag, followed by count unless that is negative.
func (w *Writer) CommandComplete(tag string, count int64) {
	buffer := append(w.Begin('C'), tag...)
	if count >= 0 {
		buffer = strconv.AppendInt(append(buffer, ' '), count, 10)
	}
	w.End(append(buffer, 0))
}

// DataRow adds a row, unless it is too long for a message.
func (w *Writer) DataRow(row []value.Value, columns []plan.Column, formats Formats, zone *time.Location) error {
	buffer := binary.BigEndian.AppendUint16(w.Begin('D'), uint16(len(columns)))
	for i := range columns {
		buffer = formats.At(i).AppendField(buffer, row[i], &columns[i].Type, zone)
		if len(buffer)-len(w.pending) >= math.MaxInt32 {
			return sqlerr.New(sqlerr.ProgramLimitExceeded, "a row of the result takes more than the 2 GB that a message can hold")
		}
	}
	w.End(buffer)
	return nil
}
