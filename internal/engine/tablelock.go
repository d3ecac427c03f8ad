package engine

import (
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/tablelock"
)

func (s *Session) lockScope() tablelock.Scope {
	in := s.scope()
	return tablelock.Scope{User: in.user, Path: in.path}
}

func (s *Session) runLockTables(c *cursor, stmt *ast.LockTables) error {
	if _, err := s.schemaToWorkIn(); err != nil {
		return err
	}
	return s.tableLocks.Lock(c.ctx, stmt, s.lockScope(), c.alone && !s.control.Explicit())
}
