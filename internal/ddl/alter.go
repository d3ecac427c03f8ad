package ddl

import (
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

func (s *Statement) alter(node *ast.Alter) error {
	for _, action := range node.Actions {
		add, ok := action.(*ast.AddConstraint)
		if !ok || node.Kind != ast.ObjectTable {
			return sqlerr.Unsupported("this change")
		}
		t, err := s.FindTable(node.Name)
		if err == nil {
			err = s.RequireOwner(t)
		}
		if err == nil {
			err = s.changeTable(t, func(d *draft) error { return d.addConstraint(add.Constraint) })
		}
		if err != nil {
			return err
		}
	}
	return nil
}
