package shell

import (
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/solidgo/solidgo/cmd/solidgo/internal/client"
	"github.com/solidgo/solidgo/cmd/solidgo/internal/load"
	"github.com/solidgo/solidgo/cmd/solidgo/internal/output"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

func (s *Shell) copyRows(ctx context.Context, from *source, node *ast.CopyFrom) error {
	if from.Typed {
		fmt.Fprintf(s.Out, "Enter rows with tabs between their fields, and then %s on a line of its own.\n", load.EndOfRows)
	}
	ended := false
	next := func() (string, int, error) {
		text, line, err := from.Row()
		switch ended = err != nil || strings.TrimRight(text, " \t") == load.EndOfRows; {
		case err == io.EOF:
			err = fmt.Errorf("the input ends before the line %s that ends the rows of COPY", load.EndOfRows)
		case err == nil && ended:
			err = io.EOF
		}
		return text, line, err
	}
	var rows int64
	var err error = sqlerr.Unsupported("COPY to a server from the shell")
	if conn, isEmbedded := s.Conn.(*client.Embedded); isEmbedded {
		rows, err = load.Copy(ctx, conn, node, next)
	}
	if err == nil {
		s.confirm(from, output.Count(rows, "row")+" inserted")
	}
	// The unread rows of a failed COPY are skipped, so that they are not taken for statements.
	for !ended && ctx.Err() == nil {
		_, _, _ = next()
	}
	return err
}
