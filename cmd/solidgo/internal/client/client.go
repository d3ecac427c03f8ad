// Package client holds the shell's one connection to a database, which is in this process or behind a server.
package client

import (
	"cmp"
	"context"
	"fmt"
	"io"

	"github.com/solidgo/solidgo/cmd/solidgo/internal/output"
	"github.com/solidgo/solidgo/internal/session/notice"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/statement/notify"
	"github.com/solidgo/solidgo/internal/value"
)

// Conn is an Embedded or a Remote. Either gives the same values, and errors of the type *sqlerr.Error.
type Conn interface {
	// Execute runs statements, and gives receive each result that has columns. If that is nil, it drops the rows.
	Execute(ctx context.Context, text string, receive func(output.Result) error) (Outcome, error)
	// CopyIn runs COPY FROM STDIN, and counts its rows. It calls open for the data once the statement has passed its checks.
	CopyIn(ctx context.Context, text string, open func() io.Reader) (int64, error)
	// CopyOut runs COPY TO STDOUT, and counts its rows.
	CopyOut(ctx context.Context, text string, out io.Writer) (int64, error)
	// OnNotice names who is told of notices, while their statement runs.
	OnNotice(receive func(notice.Notice))
	// Notifications takes those that have come. The error says that later ones have been lost.
	Notifications() ([]*notify.Notification, error)
	InTransaction() bool
	// InFailedTransaction reports whether the open transaction can only be rolled back.
	InFailedTransaction() bool
	Dialect() dialect.Dialect
	// Lost reports whether the connection has ended. Reconnect then makes a new one.
	Lost() bool
	Reconnect(ctx context.Context) error
	// Use changes the database and the user. An empty name stands for the present one.
	Use(ctx context.Context, database, user string) error
	// Info says what the connection leads to, and never holds a password.
	Info() (string, error)
	// Check verifies the database.
	Check(ctx context.Context) error
	Close() error
}

// Outcome is what a statement did.
type Outcome struct {
	Verb string // INSERT, UPDATE, DELETE or MERGE, if it is one of those
	Rows int64  // that it changed
}

// notices hands each notice to whoever has asked for them.
type notices struct{ receive func(notice.Notice) }

// OnNotice is that of Conn.
func (n *notices) OnNotice(receive func(notice.Notice)) { n.receive = receive }

func (n *notices) raise(raised notice.Notice) {
	if n.receive != nil {
		n.receive(raised)
	}
}

func describeConnection(database, user, way string, d dialect.Dialect) string {
	return fmt.Sprintf("Connected to database %q as user %q %s. The dialect is %s.", database, user, way, d)
}

// Run runs statements, and drops their rows.
func Run(ctx context.Context, conn Conn, text string) error {
	_, err := conn.Execute(ctx, text, nil)
	return err
}

// Each calls visit for each row of a query. The row is valid during the call.
func Each(ctx context.Context, conn Conn, query string, visit func([]value.Value) error) error {
	_, err := conn.Execute(ctx, query, func(result output.Result) error { return result.Each(visit) })
	return err
}

// Atomically undoes all that work did if it fails. A transaction that was open stays open.
func Atomically(ctx context.Context, conn Conn, work func() error) error {
	begin, keep, undo := "BEGIN", "COMMIT", "ROLLBACK"
	if conn.InTransaction() {
		begin, keep = "SAVEPOINT solidgo_shell", "RELEASE SAVEPOINT solidgo_shell"
		undo = "ROLLBACK TO SAVEPOINT solidgo_shell; " + keep
	}
	if err := Run(ctx, conn, begin); err != nil {
		return err
	}
	if err := work(); err != nil {
		return cmp.Or(err, Run(context.WithoutCancel(ctx), conn, undo))
	}
	return Run(ctx, conn, keep)
}
