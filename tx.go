package solidgo

import (
	"cmp"
	"context"
	"database/sql"
	"database/sql/driver"

	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

type tx struct {
	conn *conn
	ctx  context.Context // ends the waits of deferred checks
}

func (c *conn) Begin() (driver.Tx, error) { return c.BeginTx(context.Background(), driver.TxOptions{}) }

func (c *conn) BeginTx(ctx context.Context, options driver.TxOptions) (driver.Tx, error) {
	var modes ast.TransactionModes
	switch level := sql.IsolationLevel(options.Isolation); level {
	case sql.LevelDefault:
	case sql.LevelReadUncommitted:
		modes.Isolation = ast.ReadUncommitted
	case sql.LevelReadCommitted:
		modes.Isolation = ast.ReadCommitted
	case sql.LevelRepeatableRead, sql.LevelSnapshot:
		modes.Isolation = ast.RepeatableRead
	case sql.LevelSerializable:
		modes.Isolation = ast.Serializable
	default:
		return nil, sqlerr.Unsupported("isolation level %q", level)
	}
	if options.ReadOnly {
		modes.Access = ast.ReadOnly
	}
	if err := c.session.Begin(modes); err != nil {
		return nil, err
	}
	c.tx = &tx{c, ctx}
	return c.tx, nil
}

func (t *tx) Commit() error {
	if copying := t.conn.copying; copying != nil {
		if err := copying.Close(); err != nil {
			return cmp.Or(err, t.Rollback())
		}
	}
	t.conn.tx = nil
	return t.conn.session.Commit(t.ctx)
}

func (t *tx) Rollback() error {
	t.conn.dropCopy()
	t.conn.tx = nil
	return t.conn.session.Rollback()
}
