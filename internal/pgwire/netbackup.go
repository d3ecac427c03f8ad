package pgwire

import (
	"cmp"
	"context"
	"errors"
	"io"
	"net/url"
	"os"
	"strings"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/solidgo/solidgo/internal/engine"
	"github.com/solidgo/solidgo/internal/pgwire/message"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement/bulk"
	"github.com/solidgo/solidgo/internal/value/codec"
)

// receiveCommand is the ADMIN COMMAND with which one server hands another a backup. The
// name for it follows in the command, and the file as the data of a COPY.
const receiveCommand = "receivebackup "

// parseDestination takes the host, the port and the password from the URL alone, and none of them from the environment.
func parseDestination(text string) (config *pgconn.Config, shown string, err error) {
	invalid := sqlerr.New(sqlerr.InvalidParameterValue, "the destination of a backup must be a URL that names a user, a password and a host")
	invalid.Hint = "write postgres://dba:PASSWORD@HOST:PORT"
	u, err := url.Parse(text)
	if err != nil || u.Scheme != "postgres" && u.Scheme != "postgresql" || u.Hostname() == "" || u.User.Username() == "" {
		return nil, "", invalid
	}
	if password, _ := u.User.Password(); password == "" {
		return nil, "", invalid
	}
	if u.Port() == "" {
		u.Host += ":5432"
	}
	if strings.Trim(u.Path, "/") == "" {
		u.Path = "/postgres"
	}
	if config, err = pgconn.ParseConfig(u.String()); err != nil {
		return nil, "", invalid
	}
	return config, u.Scheme + "://" + u.Host, nil
}

func sendBackup(ctx context.Context, destination, name, path string) error {
	config, shown, err := parseDestination(destination)
	if err != nil {
		return err
	}
	file, err := os.Open(path)
	if err != nil {
		return sqlerr.Wrap(err, sqlerr.IOError, "cannot read the backup")
	}
	defer file.Close()
	conn, err := pgconn.ConnectConfig(ctx, config)
	if err == nil {
		defer conn.Close(ctx)
		_, err = conn.CopyFrom(ctx, file, "ADMIN COMMAND '"+receiveCommand+strings.ReplaceAll(name, "'", "''")+"'")
	}
	switch refusal, refused := errors.AsType[*pgconn.PgError](err); {
	case err == nil:
		return nil
	case ctx.Err() != nil:
		return sqlerr.Canceled(ctx)
	case refused:
		return sqlerr.New(refusal.Code, "%s refused the backup: %s", shown, refusal.Message)
	}
	return sqlerr.Wrap(err, sqlerr.IOError, "cannot send the backup to %s", shown)
}

// runOnServer carries out a statement that concerns the server rather than the session's database, and reports whether it is one.
func (c *client) runOnServer(script *engine.Script) (handled bool, err error) {
	command, ok := script.First().(*ast.AdminCommand)
	if !ok || !strings.HasPrefix(command.Text, receiveCommand) {
		return c.login.Run(c.work.context, script)
	}
	in := &copyInput{client: c, context: c.work.context}
	err = c.login.ReceiveBackup(c.work.context, command.Text[len(receiveCommand):], func() io.Reader {
		c.beginCopy(message.CopyInResponse, bulk.Layout{Format: codec.Binary})
		return in
	})
	return true, cmp.Or(in.broken, err)
}
