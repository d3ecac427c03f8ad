// Package configure carries out the statements that show, change and reset a connection's own state: SET, SHOW and DISCARD.
package configure

import (
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/session"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/statement"
	"github.com/solidgo/solidgo/internal/value"
)

// Set carries out SET and RESET.
func Set(s *session.State, node *ast.Set) error {
	if err := s.MaySet(s.Scope().User, node.Name); err != nil {
		return err
	}
	if node.Local && !s.Control.Tx.Active() {
		s.Control.WarnOutsideBlock("SET LOCAL")
	}
	return s.Settings.Run(node)
}

// Show carries out SHOW.
func Show(r statement.Request, node *ast.Show) error {
	s := r.Session()
	if node.Name != "all" {
		text, err := s.Settings.Get(node.Name)
		if err == nil {
			r.SetRows(ShowColumns(node), [][]value.Value{{value.NewText(text)}})
		}
		return err
	}
	var rows [][]value.Value
	for _, name := range s.Settings.Names() {
		text, err := s.Settings.Get(name)
		if err != nil {
			return err
		}
		rows = append(rows, []value.Value{value.NewText(name), value.NewText(text)})
	}
	r.SetRows(ShowColumns(node), rows)
	return nil
}

// ShowColumns describes the result of SHOW.
func ShowColumns(node *ast.Show) []plan.Column {
	if node.Name == "all" {
		return statement.TextColumns("name", "setting")
	}
	return statement.TextColumns(node.Name)
}
