package client

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"

	"github.com/solidgo/solidgo"
	"github.com/solidgo/solidgo/cmd/solidgo/internal/output"
	"github.com/solidgo/solidgo/internal/engine"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/statement/notify"
	"github.com/solidgo/solidgo/internal/value"
)

// Embedded is a session of a database that this process has opened, with the handle that it came from.
type Embedded struct {
	*engine.Session
	notices
	db       *sql.DB
	conn     *sql.Conn // keeps the session out of the pool
	path     string
	listener *notify.Listener
}

// Open opens a database and logs in.
func Open(ctx context.Context, config solidgo.Config) (*Embedded, error) {
	connector, err := solidgo.NewConnector(config)
	if err != nil {
		return nil, err
	}
	e := &Embedded{db: sql.OpenDB(connector), path: engine.HandleOf(connector).Options.Path}
	if err := e.Reconnect(ctx); err != nil {
		return nil, cmp.Or(err, e.db.Close())
	}
	return e, nil
}

// Reconnect takes a new session from the handle.
func (e *Embedded) Reconnect(ctx context.Context) error {
	conn, err := e.db.Conn(ctx)
	if err != nil {
		return err
	}
	if e.conn != nil {
		_ = e.conn.Close() // the new session is good whatever became of the old
	}
	e.conn = conn
	return conn.Raw(func(raw any) error {
		e.Session = raw.(interface{ EngineSession() *engine.Session }).EngineSession()
		e.listener = e.Receive(e.raise, func() {})
		return nil
	})
}

// Execute hands on the engine's own values.
func (e *Embedded) Execute(ctx context.Context, text string, receive func(output.Result) error) (Outcome, error) {
	script, err := e.Prepare(text)
	switch {
	case err != nil:
		return Outcome{}, err
	case script.Positional > 0 || len(script.Names) > 0:
		return Outcome{}, errPlaceholder()
	case receive == nil:
		result, err := e.Exec(ctx, script, nil)
		return Outcome{verbOf(script.First()), result.RowsAffected}, err
	}
	var results engine.Results
	if err := e.Query(ctx, script, nil, &results); err != nil {
		return Outcome{}, err
	}
	err = cmp.Or(deliver(&results, receive), results.Close())
	return Outcome{verbOf(script.First()), results.RowsAffected()}, err
}

func deliver(results *engine.Results, receive func(output.Result) error) error {
	each := func(visit func([]value.Value) error) error {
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
	for len(results.Columns()) > 0 {
		if err := receive(output.Result{Columns: results.Columns(), Zone: results.Zone(), Each: each}); err != nil || !results.HasNextSet() {
			return err
		}
		if err := results.NextSet(); err != nil {
			return err
		}
	}
	return nil
}

func verbOf(node ast.Statement) string {
	switch node.(type) {
	case *ast.Insert:
		return "INSERT"
	case *ast.Update:
		return "UPDATE"
	case *ast.Delete:
		return "DELETE"
	case *ast.Merge:
		return "MERGE"
	}
	return ""
}

// Notifications empties the session's queue.
func (e *Embedded) Notifications() ([]*notify.Notification, error) { return e.listener.Take() }

// InFailedTransaction asks the session.
func (e *Embedded) InFailedTransaction() bool {
	return e.Status().Transaction == engine.InFailedTransaction
}

// Lost reports whether the session has been ended, as by a timeout.
func (e *Embedded) Lost() bool { return e.Err() != nil }

// Use changes the catalog.
func (e *Embedded) Use(ctx context.Context, database, user string) error {
	switch {
	case user != "":
		return errors.New("only a server takes another user; start the shell with --user")
	case database == "":
		return nil
	}
	return Run(ctx, e, "SET CATALOG "+ast.QuoteIdent(database))
}

// Info names the file, without the options of its data source.
func (e *Embedded) Info() (string, error) {
	view, err := e.View()
	if err != nil {
		return "", err
	}
	user, err := e.Setting("session_authorization")
	way := "in memory"
	if e.path != "" {
		way = fmt.Sprintf("in the file %q", e.path)
	}
	return describeConnection(view.Schema.NameOf(view.Path.Catalog), user, way, e.Dialect()), err
}

// Close rolls back any transaction and closes the database.
func (e *Embedded) Close() error { return cmp.Or(e.conn.Close(), e.db.Close()) }
