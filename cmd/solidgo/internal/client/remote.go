package client

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/solidgo/solidgo/cmd/solidgo/internal/output"
	"github.com/solidgo/solidgo/internal/session/notice"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement/notify"
	"github.com/solidgo/solidgo/internal/value"
)

// patience is how long a server has to answer a cancel request or a goodbye.
const patience = 5 * time.Second

// Remote is a connection to a server.
type Remote struct {
	notices
	conn          *pgconn.PgConn
	config        *pgconn.Config // with which conn logged in
	dialect       dialect.Dialect
	askPassword   func(user string, refusal error) (string, error)
	notifications []*notify.Notification
}

// Dial logs in to the server that a URL names.
func Dial(ctx context.Context, url string, login Login) (*Remote, error) {
	config, err := parseURL(url, login)
	if err != nil {
		return nil, err
	}
	r := &Remote{askPassword: login.AskPassword}
	config.OnNotice = func(_ *pgconn.PgConn, n *pgconn.Notice) {
		r.raise(notice.Notice{Severity: n.Severity, Code: n.Code, Message: n.Message, Detail: n.Detail, Hint: n.Hint})
	}
	config.OnNotification = func(_ *pgconn.PgConn, n *pgconn.Notification) {
		r.notifications = append(r.notifications, &notify.Notification{Channel: n.Channel, Payload: n.Payload, Sender: uint64(n.PID)})
	}
	if err := r.connect(ctx, config); err != nil {
		return nil, err
	}
	return r, nil
}

// connect replaces the connection, if a new one can be made.
func (r *Remote) connect(ctx context.Context, config *pgconn.Config) error {
	conn, err := pgconn.ConnectConfig(ctx, config)
	if err = loginError(config, err); sqlerr.Is(err, sqlerr.InvalidPassword) && config.Password == "" {
		if config.Password, err = r.askPassword(config.User, err); err == nil {
			conn, err = pgconn.ConnectConfig(ctx, config)
			err = loginError(config, err)
		}
	}
	if err != nil {
		return err
	}
	if r.conn != nil {
		_ = r.Close() // the new connection is good whatever became of the old
	}
	r.conn, r.config, r.dialect = conn, config, dialect.Postgres
	err = Each(ctx, r, "SELECT pg_catalog.solidgo_dialect()", func(row []value.Value) error {
		return r.dialect.UnmarshalText([]byte(row[0].Text()))
	})
	if sqlerr.Is(err, sqlerr.UndefinedFunction) {
		return nil // the server is PostgreSQL itself
	}
	return err
}

// Execute sends the text as a simple query. The end of ctx becomes a cancel request.
func (r *Remote) Execute(ctx context.Context, text string, receive func(output.Result) error) (outcome Outcome, err error) {
	if err := r.checkSendable(ctx, text); err != nil {
		return outcome, err
	}
	running, cancel := context.WithCancel(ctx)
	defer cancel()
	results := r.conn.Exec(running, text)
	for err == nil && results.NextResult() {
		rows := results.ResultReader()
		if len(rows.FieldDescriptions()) > 0 && receive != nil {
			err = receive(r.result(ctx, text, rows))
		}
		if _, fromServer := errors.AsType[*sqlerr.Error](err); err != nil && !fromServer {
			cancel() // nobody wants the rows that are left
		}
		tag, _ := rows.Close() // results keeps the error
		verb, _, _ := strings.Cut(tag.String(), " ")
		outcome = Outcome{verb, tag.RowsAffected()}
	}
	return outcome, cmp.Or(err, r.translate(ctx, text, results.Close()))
}

func (r *Remote) checkSendable(ctx context.Context, text string) error {
	switch {
	case r.Lost():
		return errLost()
	case ctx.Err() != nil:
		return sqlerr.Canceled(ctx)
	case strings.Contains(text, "\x00"):
		return value.CheckText(text) // the protocol would end the text there
	}
	return nil
}

// Notifications takes those that came with the server's answers.
func (r *Remote) Notifications() (taken []*notify.Notification, err error) {
	taken, r.notifications = r.notifications, nil
	return taken, nil
}

// InTransaction goes by what the server last said.
func (r *Remote) InTransaction() bool { return !r.Lost() && r.conn.TxStatus() != 'I' }

// InFailedTransaction goes by what the server last said.
func (r *Remote) InFailedTransaction() bool { return !r.Lost() && r.conn.TxStatus() == 'E' }

// Dialect is what the server gave the connection.
func (r *Remote) Dialect() dialect.Dialect { return r.dialect }

// Lost reports whether the server or the network has ended the connection.
func (r *Remote) Lost() bool { return r.conn.IsClosed() }

// Reconnect logs in again as before.
func (r *Remote) Reconnect(ctx context.Context) error { return r.connect(ctx, r.config.Copy()) }

// Use makes a new connection to the same server.
func (r *Remote) Use(ctx context.Context, database, user string) error {
	if r.InTransaction() {
		return ErrInTransaction
	}
	config := r.config.Copy()
	if config.Database = cmp.Or(database, config.Database); user != "" && user != config.User {
		config.User, config.Password = user, os.Getenv("PGPASSWORD")
	}
	return r.connect(ctx, config)
}

// Info names the address that answered, of those that the URL may list.
func (r *Remote) Info() (string, error) {
	if r.Lost() {
		return "", errLost()
	}
	address := r.conn.Conn().RemoteAddr()
	way := fmt.Sprintf("at %s, %s", address, encryption(r.conn.Conn()))
	if address.Network() == "unix" {
		_, path := pgconn.NetworkAddress(r.config.Host, r.config.Port) // the socket itself keeps the name that it had before any move
		way = "through the socket " + path
	}
	return describeConnection(r.config.Database, r.config.User, way, r.dialect), nil
}

// Check has the server verify its database.
func (r *Remote) Check(ctx context.Context) error {
	return Each(ctx, r, "ADMIN COMMAND 'check'", func(row []value.Value) error {
		if row[0].Int() != 0 {
			return errors.New(textOf(row[1]))
		}
		return nil
	})
}

// Close says goodbye. The server rolls back any transaction.
func (r *Remote) Close() error {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	return r.conn.Close(ctx)
}
