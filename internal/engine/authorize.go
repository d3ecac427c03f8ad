package engine

import (
	"github.com/solidgo/solidgo/internal/statement/auth"
	"github.com/solidgo/solidgo/internal/value"
)

// authorize runs a statement that changes users, roles or privileges.
func (s *Session) authorize(c *cursor, stmt *statement, args []value.Value) error {
	change, err := s.schemaStatement(c.ctx, stmt, args)
	if err != nil {
		return err
	}
	s.recheckWaiters()
	return auth.Run(change, s.settings.Role, stmt.node)
}
