// Package client holds the shell's one connection to a database.
package client

import (
	"cmp"
	"context"
	"database/sql"

	"github.com/solidgo/solidgo"
	"github.com/solidgo/solidgo/internal/engine"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/value"
)

// Conn is a session with the handle that it came from.
type Conn struct {
	*engine.Session
	db   *sql.DB
	conn *sql.Conn // keeps the session out of the pool
}

// Open opens a database and logs in.
func Open(ctx context.Context, config solidgo.Config) (*Conn, error) {
	connector, err := solidgo.NewConnector(config)
	if err != nil {
		return nil, err
	}
	c := &Conn{db: sql.OpenDB(connector)}
	if c.conn, err = c.db.Conn(ctx); err == nil {
		err = c.conn.Raw(func(raw any) error {
			c.Session = raw.(interface{ EngineSession() *engine.Session }).EngineSession()
			return nil
		})
	}
	if err != nil {
		return nil, cmp.Or(err, c.db.Close())
	}
	return c, nil
}

// Close rolls back any transaction and closes the database.
func (c *Conn) Close() error { return cmp.Or(c.conn.Close(), c.db.Close()) }

// Run runs statements, and drops their rows.
func (c *Conn) Run(ctx context.Context, text string) error {
	script, err := c.Prepare(text)
	if err == nil {
		_, err = c.Exec(ctx, script, nil)
	}
	return err
}

// Each calls visit for each row of a query. The row is valid during the call.
func (c *Conn) Each(ctx context.Context, query string, visit func([]value.Value) error) error {
	script, err := c.Prepare(query)
	if err != nil {
		return err
	}
	var results engine.Results
	if err := c.Query(ctx, script, nil, &results); err != nil {
		return err
	}
	return cmp.Or(Drain(&results, visit), results.Close())
}

// Drain calls visit for each row left in the current result.
func Drain(results *engine.Results, visit func([]value.Value) error) error {
	for {
		row, ok, err := results.Next()
		if err != nil || !ok {
			return err
		}
		if err := visit(row); err != nil {
			return err
		}
	}
}

// Atomically undoes all that work did if it fails. A transaction that was open stays open.
func (c *Conn) Atomically(ctx context.Context, work func() error) error {
	if !c.InTransaction() {
		if err := c.Begin(ast.TransactionModes{}); err != nil {
			return err
		}
		if err := work(); err != nil {
			return cmp.Or(err, c.Rollback())
		}
		return c.Commit(ctx)
	}
	if err := c.Run(ctx, "SAVEPOINT solidgo_shell"); err != nil {
		return err
	}
	if err := work(); err != nil {
		return cmp.Or(err, c.Run(context.WithoutCancel(ctx), "ROLLBACK TO SAVEPOINT solidgo_shell; RELEASE SAVEPOINT solidgo_shell"))
	}
	return c.Run(ctx, "RELEASE SAVEPOINT solidgo_shell")
}
