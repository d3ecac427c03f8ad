package shell

import (
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/solidgo/solidgo/cmd/solidgo/internal/client"
	"github.com/solidgo/solidgo/cmd/solidgo/internal/output"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/statement/bulk"
)

// scriptRows reads the lines that follow COPY FROM STDIN.
type scriptRows struct {
	from      *source
	unread    string
	firstLine int
	err       error // io.EOF after the end marker
}

var errUnendedRows = fmt.Errorf("the input ends before the line %s that ends the rows of COPY", bulk.EndMarker)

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
	text, line, err := r.from.Row()
	switch {
	case err == io.EOF:
		r.err = errUnendedRows
	case err != nil:
		r.err = err
	case strings.TrimRight(text, " \t") == bulk.EndMarker:
		r.err = io.EOF
	default:
		if r.unread = text + "\n"; r.firstLine == 0 {
			r.firstLine = line
		}
	}
}

// skip passes over the rows that a failed COPY has left, so that they are not taken for statements.
func (r *scriptRows) skip(ctx context.Context) {
	for r.err == nil && ctx.Err() == nil {
		r.next()
	}
}

// copyFromScript takes the rows from the lines after the statement. If that is the end of a -c, they are on standard input.
func (s *Shell) copyFromScript(ctx context.Context, from *source, text string, node *ast.Copy) error {
	rows := &scriptRows{from: from}
	if from.kind == commandLine {
		if rows.next(); rows.err == errUnendedRows {
			return s.copyFromFile(ctx, from, text, node, stdinName, s.Stdin(ctx))
		}
	}
	asked := !from.Typed
	count, err := s.Conn.CopyIn(ctx, s.inUTF8(text, node), func() io.Reader {
		asked = true
		s.confirm(from, "Enter the rows, and then "+bulk.EndMarker+" on a line of its own.")
		return rows
	})
	if asked {
		rows.skip(ctx)
	}
	if err != nil {
		return client.AtLine(err, func(line int) int { return rows.firstLine + line - 1 })
	}
	s.confirm(from, output.Count(count, "row")+" inserted")
	return nil
}

func (s *Shell) copyOut(ctx context.Context, from *source, text string, out io.Writer) error {
	count, err := s.Conn.CopyOut(ctx, text, out)
	if err == nil {
		s.confirm(from, output.Count(count, "row")+" written")
	}
	return err
}

// optionOf returns an option of COPY that has a value, or nil.
func optionOf(node *ast.Copy, name string) *ast.CopyOption {
	for i := range node.Options {
		if option := &node.Options[i]; option.Name.Word() == name && option.Value != nil {
			return option
		}
	}
	return nil
}

// inUTF8 returns COPY FROM as it is sent: whatever encoding it names, the shell has decoded the data.
func (s *Shell) inUTF8(text string, node *ast.Copy) string {
	option := optionOf(node, "encoding")
	if option == nil {
		return text
	}
	start := option.Name.Offset()
	scanner := s.grammar().NewScanner(text[start:])
	scanner.Next()
	name := scanner.Next()
	if name.Text == "as" {
		name = scanner.Next()
	}
	return text[:start+name.Pos] + "'UTF8'" + text[start+name.End:]
}
