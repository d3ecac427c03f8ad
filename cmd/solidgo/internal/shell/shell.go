// Package shell runs statements and backslash commands, from scripts and from a terminal.
package shell

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/solidgo/solidgo/cmd/solidgo/internal/client"
	"github.com/solidgo/solidgo/cmd/solidgo/internal/load"
	"github.com/solidgo/solidgo/cmd/solidgo/internal/output"
	"github.com/solidgo/solidgo/cmd/solidgo/internal/script"
	"github.com/solidgo/solidgo/internal/engine"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// ErrReported stands for a failure that the shell has already described.
var ErrReported = errors.New("a statement failed")

// ErrQuit is how \q ends a script.
var ErrQuit = errors.New("quit")

// Shell is the state that lasts from one statement to the next.
type Shell struct {
	Conn          *client.Conn
	Printer       *output.Printer
	Out, Messages io.Writer
	Encoding      string // of scripts
	KeepGoing     bool   // after an error in a script
	Timing        bool
	Atomic        bool // all scripts run in one transaction, which they may not end
	// Failed says that a statement of a script failed, and the script went on.
	Failed bool

	depth int // of scripts that include others
}

// source is where items come from.
type source struct {
	script.Reader
	name string // for errors; empty at the terminal
	// isDump says that a program wrote it, and isForeign that it was pg_dump.
	isDump, isForeign bool
	restriction       string // the key of \restrict
}

// run carries out one item, and reports its failure.
func (s *Shell) run(ctx context.Context, from *source, item script.Item) (err error) {
	start := time.Now()
	if item.IsCommand() {
		err = s.command(ctx, from, item.Text)
	} else {
		err = s.statement(ctx, from, item.Text)
	}
	if err == nil && s.Atomic && !s.Conn.InTransaction() {
		err = errors.New("the statement ended the transaction of --single-transaction, so the rest is not run")
	}
	if err != nil && err != ErrQuit && err != ErrReported {
		s.report(from.name, item, err)
		err = ErrReported
	}
	if s.Timing && !item.IsCommand() {
		fmt.Fprintf(s.Messages, "Time: %.3f ms\n", time.Since(start).Seconds()*1000)
	}
	return err
}

func (s *Shell) statement(ctx context.Context, from *source, text string) error {
	switch {
	case !from.isForeign:
	case strings.HasPrefix(text, "CREATE DATABASE "):
		text, _, _ = strings.Cut(text, " WITH TEMPLATE = ") // a catalog has no encoding or locale of its own
	case strings.HasPrefix(text, "DROP DATABASE "):
		text = strings.TrimSuffix(text, ";") + " CASCADE" // PostgreSQL's goes with all that it holds
	case strings.HasPrefix(text, "COMMENT ON EXTENSION "):
		return nil // it came with the extension, which is no object here
	}
	prepared, err := s.Conn.Prepare(text)
	if err != nil {
		return err
	}
	if prepared.Positional > 0 || len(prepared.Names) > 0 {
		return sqlerr.Hinted(sqlerr.Unsupported("a placeholder in the shell"), "write the value itself")
	}
	if s.Atomic && beginsOrEndsTransaction(prepared.First()) {
		return errors.New("with --single-transaction, a script cannot begin or end a transaction")
	}
	if from.isForeign {
		if err := s.makeMissingRoles(ctx, prepared.First()); err != nil {
			return err
		}
	}
	switch node := prepared.First().(type) {
	case *ast.CopyFrom:
		return s.copyRows(ctx, from, node)
	case *ast.Set:
		if node.Name == "client_encoding" && from.isForeign {
			return nil // the text has been decoded
		}
	case *ast.Query:
		if from.isDump && strings.HasPrefix(text, "SELECT pg_catalog.set") {
			_, err := s.Conn.Exec(ctx, prepared, nil)
			return err
		}
	}
	var results engine.Results
	if err := s.Conn.Query(ctx, prepared, nil, &results); err != nil {
		return err
	}
	return cmp.Or(s.print(from, prepared.First(), &results), results.Close())
}

func beginsOrEndsTransaction(node ast.Statement) bool {
	switch node := node.(type) {
	case *ast.Begin, *ast.Commit:
		return true
	case *ast.Rollback:
		return node.Savepoint.Name == ""
	}
	return false
}

func (s *Shell) print(from *source, node ast.Statement, results *engine.Results) error {
	if len(results.Columns()) == 0 {
		if verb := pastTense(node); verb != "" {
			s.confirm(from, output.Count(results.RowsAffected(), "row")+" "+verb)
		} else {
			s.confirm(from, "OK")
		}
		return nil
	}
	for {
		each := func(visit func([]value.Value) error) error { return client.Drain(results, visit) }
		rows, err := s.Printer.Print(output.Result{Columns: results.Columns(), Zone: results.Zone(), Each: each})
		if err != nil {
			return err
		}
		if s.confirm(from, "("+output.Count(rows, "row")+")"); !results.HasNextSet() {
			return nil
		}
		if err := results.NextSet(); err != nil {
			return err
		}
	}
}

func pastTense(node ast.Statement) string {
	switch node.(type) {
	case *ast.Insert:
		return "inserted"
	case *ast.Update:
		return "updated"
	case *ast.Delete:
		return "deleted"
	case *ast.Merge:
		return "merged"
	}
	return ""
}

// confirm tells someone at the terminal how a statement went. Scripts print only results.
func (s *Shell) confirm(from *source, text string) {
	if from.Typed {
		fmt.Fprintln(s.Out, text)
	}
}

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
	rows, err := load.Copy(ctx, s.Conn, node, next)
	if err == nil {
		s.confirm(from, output.Count(rows, "row")+" inserted")
	}
	// The unread rows of a failed COPY are skipped, so that they are not taken for statements.
	for !ended && ctx.Err() == nil {
		_, _, _ = next()
	}
	return err
}
