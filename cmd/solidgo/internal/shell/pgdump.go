package shell

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/solidgo/solidgo/cmd/solidgo/internal/client"
	"github.com/solidgo/solidgo/cmd/solidgo/internal/output"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/value"
)

// fromPostgres respells a statement of pg_dump, and gives "" for one that is to be passed over.
func fromPostgres(text string) string {
	switch {
	case strings.HasPrefix(text, "CREATE DATABASE "):
		text, _, _ = strings.Cut(text, " WITH TEMPLATE = ") // a catalog has no encoding or locale of its own
	case strings.HasPrefix(text, "DROP DATABASE "):
		text = strings.TrimSuffix(text, ";") + " CASCADE" // PostgreSQL's goes with all that it holds
	case strings.HasPrefix(text, "COMMENT ON EXTENSION "):
		return "" // it came with the extension, which is no object here
	}
	return text
}

func (from *source) restrict(on bool, key string) error {
	switch {
	case key == "":
		return errors.New("the command takes a key")
	case on:
		from.restriction = key
	case key != from.restriction:
		return errors.New(`the key is not that of \restrict`)
	default:
		from.restriction = ""
	}
	return nil
}

// makeMissingRoles makes the owners and grantees that a statement of pg_dump names, as its output does not define them.
func (s *Shell) makeMissingRoles(ctx context.Context, node ast.Statement) error {
	var roles []ast.RoleSpec
	switch node := node.(type) {
	case *ast.Grant:
		roles = node.Grantees
	case *ast.Alter:
		if action, ok := node.Actions[0].(*ast.SetOwner); ok {
			roles = append(roles, action.Owner)
		}
	}
	for _, role := range roles {
		if role.Kind != ast.RoleNamed {
			continue
		}
		exists := false
		err := client.Each(ctx, s.Conn, "SELECT rolname FROM pg_catalog.pg_roles", func(row []value.Value) error {
			exists = exists || row[0].Text() == role.Name.Name || !role.Name.Exact && ast.Fold(row[0].Text()) == ast.Fold(role.Name.Name)
			return nil
		})
		if err != nil {
			return err
		} else if exists {
			continue
		}
		name := ast.QuoteIdent(role.Name.Name)
		if err := client.Run(ctx, s.Conn, "CREATE ROLE "+name); err != nil {
			return err
		}
		fmt.Fprintf(s.Messages, "note: made the role %s, which the dump names but does not define; it cannot log in\n", output.Escape(name))
	}
	return nil
}
