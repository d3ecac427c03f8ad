package solidgo

import (
	"cmp"
	"context"
	"database/sql/driver"

	"github.com/solidgo/solidgo/internal/engine"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// conn is one connection. database/sql calls it, its statements and its rows from one goroutine at a time.
type conn struct {
	handle     *engine.Handle
	session    *engine.Session
	ownsHandle bool    // it was opened without a connector
	tx         *tx     // from BeginTx until its Commit or Rollback
	copying    *copyIn // from its Prepare until it ends

	// Space that one call leaves for the next.
	args    []value.Value
	results *engine.Results
	boxer   value.Boxer
}

var _ interface {
	driver.Conn
	driver.ConnBeginTx
	driver.ConnPrepareContext
	driver.ExecerContext
	driver.QueryerContext
	driver.NamedValueChecker
	driver.Pinger
	driver.SessionResetter
	driver.Validator
} = (*conn)(nil)

func (c *conn) Prepare(query string) (driver.Stmt, error) {
	return c.PrepareContext(context.Background(), query)
}

func (c *conn) PrepareContext(ctx context.Context, query string) (driver.Stmt, error) {
	script, err := c.session.Prepare(query)
	if err == nil {
		err = c.session.Resolve(ctx, script)
	}
	if err != nil {
		return nil, c.session.Refuse(err)
	}
	if node, ok := script.First().(*ast.Copy); ok && node.From && script.Len() == 1 {
		return c.prepareCopy(ctx, script, node)
	}
	return &stmt{c, script}, nil
}

func (c *conn) ExecContext(ctx context.Context, query string, args []driver.NamedValue) (driver.Result, error) {
	script, err := c.session.Prepare(query)
	if err != nil {
		return nil, c.session.Refuse(err)
	}
	return c.exec(ctx, script, args)
}

func (c *conn) QueryContext(ctx context.Context, query string, args []driver.NamedValue) (driver.Rows, error) {
	script, err := c.session.Prepare(query)
	if err != nil {
		return nil, c.session.Refuse(err)
	}
	return c.query(ctx, script, args)
}

func (c *conn) exec(ctx context.Context, script *engine.Script, given []driver.NamedValue) (driver.Result, error) {
	args, out, err := c.admit(script, given)
	if err != nil {
		return nil, c.session.Refuse(err)
	}
	if out != nil {
		ctx = out.Collect(ctx)
	}
	done, err := c.session.Exec(ctx, script, args)
	clear(args)
	if err == nil && out != nil {
		err = out.deliver(c.session.Zone())
	}
	switch {
	case err != nil:
		return nil, err
	case c.session.Dialect().Has(dialect.WireValues):
		return driver.RowsAffected(done.RowsAffected), nil // it has no LastInsertId, as PostgreSQL's drivers have none
	case done.HasInsertID:
		return insertResult{done.RowsAffected, done.LastInsertID}, nil
	}
	return rowsAffected(done.RowsAffected), nil
}

func (c *conn) query(ctx context.Context, script *engine.Script, given []driver.NamedValue) (driver.Rows, error) {
	args, out, err := c.admit(script, given)
	if err != nil {
		return nil, c.session.Refuse(err)
	}
	if out != nil {
		ctx = out.Collect(ctx)
	}
	results := c.results
	if c.results = nil; results == nil {
		results = new(engine.Results)
	}
	err = c.session.Query(ctx, script, args, results)
	clear(args)
	if err != nil {
		return nil, err
	}
	return &rows{conn: c, results: results, outputs: out}, nil
}

// admit converts a script's arguments, and keeps it out of a transaction whose context has ended.
// database/sql is about to roll that back, from another goroutine, and a sql.Conn does not wait for it.
func (c *conn) admit(script *engine.Script, given []driver.NamedValue) ([]value.Value, *outputs, error) {
	if c.tx != nil && c.tx.ctx.Err() != nil {
		return nil, nil, sqlerr.Canceled(c.tx.ctx)
	}
	return c.arguments(script, given)
}

// CheckNamedValue lets every Go value through. They are converted when the statement runs.
func (*conn) CheckNamedValue(*driver.NamedValue) error { return nil }

// Ping fails if the connection has ended, or the database has stopped taking writes.
// It never gives driver.ErrBadConn, at which a sql.Conn would wait for its own open Tx or Rows.
func (c *conn) Ping(ctx context.Context) error {
	if ctx.Err() != nil {
		return sqlerr.Canceled(ctx)
	}
	return cmp.Or(c.session.Err(), c.session.Database().Err())
}

// IsValid is called as the connection returns to the pool, which never gets a transaction or its locks.
func (c *conn) IsValid() bool {
	c.dropCopy()
	if c.tx = nil; c.session.InTransaction() {
		c.handle.Session.Abandoned.Store(true)
		return c.session.Rollback() == nil
	}
	return c.session.Err() == nil
}

// ResetSession is called as the connection leaves the pool, before any work, so it may ask for another.
func (c *conn) ResetSession(context.Context) error {
	if c.session.Err() != nil {
		return driver.ErrBadConn
	}
	return nil
}

func (c *conn) Close() error {
	c.dropCopy()
	err := c.session.Close()
	if c.ownsHandle {
		return cmp.Or(err, c.handle.Close())
	}
	return err
}

// rowsAffected is the result of a statement that generated no identity value.
type rowsAffected int64

func (rowsAffected) LastInsertId() (int64, error)   { return 0, nil }
func (n rowsAffected) RowsAffected() (int64, error) { return int64(n), nil }

type insertResult struct{ rows, lastID int64 }

func (r insertResult) LastInsertId() (int64, error) { return r.lastID, nil }
func (r insertResult) RowsAffected() (int64, error) { return r.rows, nil }
