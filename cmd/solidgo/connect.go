package main

import (
	"cmp"
	"context"
	"fmt"
	"os"

	"golang.org/x/term"

	"github.com/solidgo/solidgo"
	"github.com/solidgo/solidgo/cmd/solidgo/internal/client"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

const passwordVariable = "SOLIDGO_PASSWORD"

// withDatabase opens a database, or connects to its server, for the time of work.
func (p *program) withDatabase(ctx context.Context, target string, work func(client.Conn) error) error {
	conn, err := p.connect(ctx, target)
	if err != nil {
		return err
	}
	return cmp.Or(work(conn), conn.Close())
}

func (p *program) connect(ctx context.Context, target string) (client.Conn, error) {
	p.started = true
	if client.IsServer(target) {
		return client.Dial(ctx, target, client.Login{User: p.user, Dialect: p.dialect, ReadOnly: p.readOnly, AskPassword: p.askPassword})
	}
	return p.open(ctx, target)
}

// open opens the database of a data source name. It looks for a password only if the database wants one.
func (p *program) open(ctx context.Context, dsn string) (*client.Embedded, error) {
	config, err := solidgo.ParseDSN(dsn)
	if err != nil {
		return nil, err
	}
	if p.dialect != "" {
		var d dialect.Dialect
		if err := d.UnmarshalText([]byte(p.dialect)); err != nil {
			return nil, err
		}
		config.Dialect = solidgo.Dialect(d)
	}
	if p.readOnly {
		config.Mode = solidgo.ReadOnly
	}
	config.User = cmp.Or(p.user, config.User)
	conn, err := client.Open(ctx, config)
	if !sqlerr.Is(err, sqlerr.InvalidPassword) || config.Password != "" {
		return conn, err
	}
	config.User = cmp.Or(config.User, "dba")
	if config.Password, err = p.askPassword(config.User, err); err != nil {
		return nil, err
	}
	return client.Open(ctx, config)
}

// askPassword takes the password of the environment, or else one from the terminal. With neither it returns the refusal.
func (p *program) askPassword(user string, refusal error) (string, error) {
	if password := os.Getenv(passwordVariable); password != "" {
		return password, nil
	}
	if !isTerminal(p.in) {
		return "", sqlerr.Hinted(sqlerr.From(refusal), "pass --user, and set %s", passwordVariable)
	}
	fmt.Fprintf(p.messages, "Password for %s: ", user)
	password, err := term.ReadPassword(int(p.in.(*os.File).Fd()))
	fmt.Fprintln(p.messages)
	return string(password), err
}
