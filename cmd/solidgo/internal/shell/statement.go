package shell

import (
	"context"
	"errors"
	"strings"

	"github.com/solidgo/solidgo/cmd/solidgo/internal/client"
	"github.com/solidgo/solidgo/cmd/solidgo/internal/output"
	"github.com/solidgo/solidgo/internal/sql/ast"
)

var pastTense = map[string]string{"INSERT": "inserted", "UPDATE": "updated", "DELETE": "deleted", "MERGE": "merged"}

func (s *Shell) statement(ctx context.Context, from *source, text string, receive func(output.Result) error) error {
	if from.isForeign {
		if text = fromPostgres(text); text == "" {
			return nil
		}
	}
	node := s.parseIfNeeded(text)
	if s.Atomic && beginsOrEndsTransaction(node) {
		return errors.New("with --single-transaction, a script cannot begin or end a transaction")
	}
	if from.isForeign {
		if err := s.makeMissingRoles(ctx, node); err != nil {
			return err
		}
	}
	switch node := node.(type) {
	case *ast.Copy:
		if node.From {
			return s.copyFromScript(ctx, from, text, node)
		}
		return s.copyOut(ctx, from, text, s.Printer.Target())
	case *ast.Set:
		if node.Name == "client_encoding" && from.isForeign {
			return nil // the text has been decoded
		}
	}
	if from.isDump && strings.HasPrefix(text, "SELECT pg_catalog.set") {
		return client.Run(ctx, s.Conn, text)
	}
	if receive != nil {
		_, err := s.Conn.Execute(ctx, text, receive)
		return err
	}
	return s.print(ctx, from, text)
}

// parseIfNeeded returns the tree of a statement that the shell may have a part in. For most
// statements it gives nil, as it does for a malformed one, which the database reports.
func (s *Shell) parseIfNeeded(text string) ast.Statement {
	scanner := s.grammar().NewScanner(text)
	switch scanner.Next().Text {
	case "select", "insert", "update", "delete", "with", "create":
		return nil
	}
	parsed, err := s.grammar().Parse(text)
	if err != nil || len(parsed.Statements) == 0 {
		return nil
	}
	return parsed.Statements[0].Node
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

// print runs a statement, and prints its results or else what it did.
func (s *Shell) print(ctx context.Context, from *source, text string) error {
	printed, hadFailed := false, s.Conn.InFailedTransaction()
	outcome, err := s.Conn.Execute(ctx, text, func(result output.Result) error {
		rows, err := s.Printer.Print(result)
		if printed = true; err == nil {
			s.confirm(from, "("+output.Count(rows, "row")+")")
		}
		return err
	})
	switch verb := pastTense[outcome.Verb]; {
	case err != nil || printed:
	case hadFailed && !s.Conn.InTransaction():
		s.confirm(from, "The transaction had failed, and is rolled back.")
	case verb != "":
		s.confirm(from, output.Count(outcome.Rows, "row")+" "+verb)
	default:
		s.confirm(from, "OK")
	}
	return err
}
