package client

import (
	"bufio"
	"cmp"
	"context"
	"io"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgconn/ctxwatch"
	"github.com/jackc/pgx/v5/pgproto3"

	"github.com/solidgo/solidgo/cmd/solidgo/internal/output"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement/bulk"
	"github.com/solidgo/solidgo/internal/value"
)

const copyBufferBytes = 64 << 10

// watchedReader keeps the failure of a reader, which the database would only report as its own.
type watchedReader struct {
	io.Reader
	err error
}

func (r *watchedReader) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	if err != io.EOF {
		r.err = cmp.Or(r.err, err)
	}
	return n, err
}

// CopyIn lets the engine read the data.
func (e *Embedded) CopyIn(ctx context.Context, text string, open func() io.Reader) (int64, error) {
	var data watchedReader
	outcome, err := e.Execute(bulk.WithClient(ctx, &bulk.Client{Input: func(context.Context, bulk.Layout) io.Reader {
		data.Reader = open()
		return &data
	}}), text, nil)
	return outcome.Rows, cmp.Or(data.err, err)
}

// CopyOut writes the lines that the engine gives as rows.
func (e *Embedded) CopyOut(ctx context.Context, text string, out io.Writer) (int64, error) {
	buffer := bufio.NewWriterSize(out, copyBufferBytes)
	outcome, err := e.Execute(ctx, text, func(result output.Result) error {
		return result.Each(func(row []value.Value) error {
			_, err := buffer.Write(row[0].Bytes())
			return err
		})
	})
	return outcome.Rows, cmp.Or(err, buffer.Flush())
}

// copyAnswer is how a server has answered COPY FROM STDIN.
type copyAnswer struct {
	accepted, ended chan struct{}
	rows            int64 // this and err are set once ended is closed
	err             error
}

// CopyIn speaks the protocol itself, since pgconn would read the data before the server has accepted the statement.
func (r *Remote) CopyIn(ctx context.Context, text string, open func() io.Reader) (int64, error) {
	if err := r.checkSendable(ctx, text); err != nil {
		return 0, err
	}
	watcher := ctxwatch.NewContextWatcher(r.config.BuildContextWatcherHandler(r.conn))
	watcher.Watch(ctx)
	defer watcher.Unwatch()
	answer := &copyAnswer{accepted: make(chan struct{}), ended: make(chan struct{})}
	go r.receiveCopyAnswer(answer)
	_ = r.send(&pgproto3.Query{String: text})

	var data watchedReader
	select {
	case <-answer.accepted:
		data.Reader = open()
		r.sendCopyData(&data, answer)
	case <-answer.ended:
	}
	<-answer.ended
	err := r.translate(ctx, text, answer.err)
	if data.err != nil && sqlerr.Is(err, sqlerr.QueryCanceled) {
		err = data.err // the server has only been told of it
	}
	return answer.rows, err
}

// receiveCopyAnswer reads beside the sending of the data, so that neither end waits for the other to read.
func (r *Remote) receiveCopyAnswer(answer *copyAnswer) {
	defer close(answer.ended)
	for accepted := false; ; {
		message, err := r.conn.ReceiveMessage(context.Background())
		answer.err = cmp.Or(answer.err, err)
		switch message := message.(type) {
		case nil, *pgproto3.ReadyForQuery:
			return
		case *pgproto3.CopyInResponse:
			if !accepted {
				close(answer.accepted)
			}
			accepted = true
		case *pgproto3.ErrorResponse:
			answer.err = pgconn.ErrorResponseToPgError(message)
		case *pgproto3.CommandComplete:
			answer.rows = pgconn.NewCommandTag(string(message.CommandTag)).RowsAffected()
		}
	}
}

func (r *Remote) sendCopyData(data *watchedReader, answer *copyAnswer) {
	buffer := make([]byte, copyBufferBytes)
	for {
		n, err := io.ReadFull(data, buffer)
		select {
		case <-answer.ended:
			return
		default:
		}
		switch {
		case r.send(&pgproto3.CopyData{Data: buffer[:n]}) != nil:
			return
		case data.err != nil:
			_ = r.send(&pgproto3.CopyFail{Message: "the client cannot read its input"})
			return
		case err != nil:
			_ = r.send(&pgproto3.CopyDone{})
			return
		}
	}
}

// send writes a message at once. If it cannot, it closes the socket, so that the reader of the answer reports a lost connection.
func (r *Remote) send(message pgproto3.FrontendMessage) error {
	encoded, err := message.Encode(nil)
	if err == nil {
		_, err = r.conn.Conn().Write(encoded)
	}
	if err != nil {
		r.conn.Conn().Close()
	}
	return err
}

// cancelingWriter gives up a statement if its output cannot be written, where pgconn would give up the connection.
type cancelingWriter struct {
	*bufio.Writer // keeps its first error
	cancel        func()
}

func (w cancelingWriter) Write(p []byte) (int, error) {
	if _, err := w.Writer.Write(p); err != nil {
		w.cancel()
	}
	return len(p), nil
}

// CopyOut writes the data as the server sends it.
func (r *Remote) CopyOut(ctx context.Context, text string, out io.Writer) (int64, error) {
	if err := r.checkSendable(ctx, text); err != nil {
		return 0, err
	}
	running, cancel := context.WithCancel(ctx)
	defer cancel()
	buffer := bufio.NewWriterSize(out, copyBufferBytes)
	tag, err := r.conn.CopyTo(running, cancelingWriter{buffer, cancel}, text)
	return tag.RowsAffected(), cmp.Or(buffer.Flush(), r.translate(ctx, text, err))
}
