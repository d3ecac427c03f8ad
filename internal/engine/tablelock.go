package engine

import (
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/statement/locktable"
)

func (s *Session) lockScope() locktable.Scope {
	in := s.scope()
	return locktable.Scope{User: in.user, Path: in.path}
}

func (s *Session) runLockTables(c *cursor, stmt *ast.LockTables) error {
	if _, err := s.schemaToWorkIn(); err != nil {
		return err
	}
	return s.tableLocks.Lock(c.ctx, stmt, s.lockScope(), c.alone && !s.control.Explicit())
}
