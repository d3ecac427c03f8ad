package solidgo

import (
	"context"
	"database/sql/driver"

	"github.com/solidgo/solidgo/internal/engine"
)

// stmt is a prepared statement. It holds nothing to free: its plans belong to the script.
type stmt struct {
	conn   *conn
	script *engine.Script
}

var _ interface {
	driver.Stmt
	driver.StmtExecContext
	driver.StmtQueryContext
	driver.NamedValueChecker
} = (*stmt)(nil)

func (s *stmt) ExecContext(ctx context.Context, args []driver.NamedValue) (driver.Result, error) {
	return s.conn.exec(ctx, s.script, args)
}

func (s *stmt) QueryContext(ctx context.Context, args []driver.NamedValue) (driver.Rows, error) {
	return s.conn.query(ctx, s.script, args)
}

func (s *stmt) Exec(args []driver.Value) (driver.Result, error) {
	return s.ExecContext(context.Background(), inOrder(args))
}

func (s *stmt) Query(args []driver.Value) (driver.Rows, error) {
	return s.QueryContext(context.Background(), inOrder(args))
}

func inOrder(args []driver.Value) []driver.NamedValue {
	named := make([]driver.NamedValue, len(args))
	for i, arg := range args {
		named[i] = driver.NamedValue{Ordinal: i + 1, Value: arg}
	}
	return named
}

// NumInput leaves the counting to the engine, whose error says which argument is missing.
func (*stmt) NumInput() int { return -1 }

func (s *stmt) CheckNamedValue(arg *driver.NamedValue) error { return s.conn.CheckNamedValue(arg) }

func (*stmt) Close() error { return nil }
