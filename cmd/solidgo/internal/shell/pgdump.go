package shell

import (
	"context"
	"fmt"

	"github.com/solidgo/solidgo/cmd/solidgo/internal/output"
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
)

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
		view, err := s.Conn.View()
		if err != nil {
			return err
		}
		if role.Kind != ast.RoleNamed || view.Schema.Named(catalog.NoID, catalog.Roles, role.Name) != nil {
			continue
		}
		name := ast.QuoteIdent(role.Name.Name)
		if err := s.Conn.Run(ctx, "CREATE ROLE "+name); err != nil {
			return err
		}
		fmt.Fprintf(s.Messages, "note: made the role %s, which the dump names but does not define; it cannot log in\n", output.Escape(name))
	}
	return nil
}
