package pgwire

import (
	"context"
	"io"

	"github.com/solidgo/solidgo/internal/pgwire/message"
	"github.com/solidgo/solidgo/internal/statement/bulk"
)

// runCopy runs a portal's COPY to its end.
func (c *client) runCopy(p *portal) error {
	in, stop := &copyInput{client: c}, func() bool { return false }
	ctx := bulk.WithClient(c.work.context, &bulk.Client{
		MaxLineBytes: c.server.options.MaxMessageBytes,
		BeginOutput:  func(l bulk.Layout) { c.beginCopy(message.CopyOutResponse, l) },
		Input: func(ctx context.Context, l bulk.Layout) io.Reader {
			c.beginCopy(message.CopyInResponse, l)
			in.context, stop = ctx, context.AfterFunc(ctx, c.socket.wake)
			return in
		},
	})
	err := c.session.Query(ctx, p.script, p.args, &p.results)
	if stop(); in.broken != nil {
		return in.broken
	} else if err != nil {
		return err
	}
	if p.state = suspended; len(p.columns()) > 0 {
		if err := c.sendCopyData(p); err != nil {
			return err
		}
	}
	return p.finish()
}

func (c *client) beginCopy(kind byte, l bulk.Layout) {
	buffer := bigEndian.AppendUint16(append(c.out.Begin(kind), byte(l.Format)), uint16(l.Columns))
	for range l.Columns {
		buffer = bigEndian.AppendUint16(buffer, uint16(l.Format))
	}
	c.out.End(buffer)
}

func (c *client) sendCopyData(p *portal) error {
	for c.out.Err() == nil {
		row, more, err := p.results.Next()
		if err != nil {
			return err
		}
		if !more {
			c.out.Signal(message.CopyDone)
			return nil
		}
		c.out.End(append(c.out.Begin(message.CopyData), row[0].Bytes()...))
	}
	return fatal{c.out.Err()}
}
