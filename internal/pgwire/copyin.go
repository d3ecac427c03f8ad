package pgwire

import (
	"context"
	"errors"
	"io"

	"github.com/solidgo/solidgo/internal/pgwire/message"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// copyInput reads what a client sends after CopyInResponse, up to CopyDone. Its reader may stop early:
// the messages that are left are then ignored.
type copyInput struct {
	client  *client
	context context.Context // of the statement
	broken  error           // what has happened to the connection itself, if anything
	data    []byte          // left of the last message
	err     error
}

func (in *copyInput) Read(p []byte) (int, error) {
	for len(in.data) == 0 && in.err == nil {
		in.data, in.err = in.client.nextCopyData(in.context)
		if _, ends := errors.AsType[fatal](in.err); ends {
			in.broken, in.err = in.err, sqlerr.Wrap(in.err, sqlerr.ConnectionDoesNotExist, "cannot read the data of COPY")
		}
	}
	n := copy(p, in.data)
	in.data = in.data[n:]
	return n, in.err
}

// nextCopyData returns the content of the next CopyData, which may be empty, or io.EOF for CopyDone.
func (c *client) nextCopyData(ctx context.Context) ([]byte, error) {
	if err := c.out.Flush(); err != nil {
		return nil, fatal{err}
	}
	kind, body, err := c.in.Next()
	switch {
	case err == errWoken && c.session.Err() != nil:
		return nil, fatal{c.session.Err()}
	case (err == nil || err == errWoken) && ctx.Err() != nil:
		return nil, sqlerr.Canceled(ctx)
	case err == errWoken:
		return nil, nil
	case err == io.EOF:
		return nil, fatal{io.ErrUnexpectedEOF}
	case err != nil:
		return nil, fatal{err}
	}
	switch c.traceReceived(kind, len(body)); kind {
	case message.CopyData:
		return body, nil
	case message.CopyDone:
		return nil, io.EOF
	case message.CopyFail:
		fields := message.FieldsOf(body)
		return nil, sqlerr.New(sqlerr.QueryCanceled, "COPY from stdin failed: %s", fields.Text())
	case message.Flush, message.Sync: // a client may send these before it knows that its statement was a COPY
		return nil, nil
	}
	return nil, protocolViolation("unexpected message type %d during COPY from stdin", kind)
}
