package shell

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/solidgo/solidgo/cmd/solidgo/internal/client"
	"github.com/solidgo/solidgo/cmd/solidgo/internal/output"
	"github.com/solidgo/solidgo/cmd/solidgo/internal/textfile"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement/bulk"
	"github.com/solidgo/solidgo/internal/value"
)

// scriptRows reads the lines that follow COPY FROM STDIN. It gives no more than one at a time, so the last is the one at fault.
type scriptRows struct {
	from   *source
	unread string
	line   int
	err    error // io.EOF after the end marker
}

func (r *scriptRows) Read(p []byte) (int, error) {
	if r.unread == "" {
		if r.next(); r.err != nil {
			return 0, r.err
		}
	}
	n := copy(p, r.unread)
	r.unread = r.unread[n:]
	return n, nil
}

func (r *scriptRows) next() {
	if r.err != nil {
		return
	}
	switch r.unread, r.line, r.err = r.from.Row(); {
	case r.err == io.EOF:
		r.err = fmt.Errorf("the input ends before the line %s that ends the rows of COPY", bulk.EndMarker)
	case r.err != nil:
	case strings.TrimRight(r.unread, " \t") == bulk.EndMarker:
		r.unread, r.err = "", io.EOF
	default:
		r.unread += "\n"
	}
}

func (s *Shell) copyIn(ctx context.Context, from *source, text string) error {
	rows, begun := &scriptRows{from: from}, false
	outcome, err := s.copyEmbedded(bulk.WithClient(ctx, &bulk.Client{Input: func(context.Context, bulk.Layout) io.Reader {
		if begun = true; from.Typed {
			fmt.Fprintf(s.Out, "Enter the rows, and then %s on a line of its own.\n", bulk.EndMarker)
		}
		return rows
	}}), text, nil)
	switch {
	case err == nil:
		s.confirm(from, output.Count(outcome.Rows, "row")+" inserted")
	case rows.err != nil && rows.err != io.EOF:
		err = rows.err
	case rows.err == nil && rows.line > 0:
		err = &textfile.Error{Line: rows.line, Err: err}
	}
	// The unread rows of a failed COPY are skipped, so that they are not taken for statements.
	for rows.err == nil && ctx.Err() == nil && (begun || !from.Typed) {
		rows.next()
	}
	return err
}

func (s *Shell) copyOut(ctx context.Context, text string) error {
	out := bufio.NewWriter(s.Out)
	_, err := s.copyEmbedded(ctx, text, func(result output.Result) error {
		return result.Each(func(row []value.Value) error {
			_, err := out.Write(row[0].Bytes())
			return err
		})
	})
	return cmp.Or(err, out.Flush())
}

func (s *Shell) copyEmbedded(ctx context.Context, text string, receive func(output.Result) error) (client.Outcome, error) {
	if _, isEmbedded := s.Conn.(*client.Embedded); !isEmbedded {
		return client.Outcome{}, sqlerr.Unsupported("COPY with a server from the shell")
	}
	return s.Conn.Execute(ctx, text, receive)
}
