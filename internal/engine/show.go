package engine

import (
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/value"
)

func (s *Session) show(c *cursor, stmt *ast.Show) error {
	if stmt.Name != "all" {
		text, err := s.settings.Get(stmt.Name)
		if err == nil {
			c.setRows(textColumns(stmt.Name), [][]value.Value{{value.NewText(text)}})
		}
		return err
	}
	var rows [][]value.Value
	for _, name := range s.settings.Names() {
		text, err := s.settings.Get(name)
		if err != nil {
			return err
		}
		rows = append(rows, []value.Value{value.NewText(name), value.NewText(text)})
	}
	c.setRows(textColumns("name", "setting"), rows)
	return nil
}
