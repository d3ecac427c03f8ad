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

// withDatabase opens a database for the time of work.
func (p *program) withDatabase(ctx context.Context, dsn string, work func(*client.Conn) error) error {
	p.started = true
	config, err := solidgo.ParseDSN(dsn)
	if err != nil {
		return err
	}
	if p.dialect != "" {
		var d dialect.Dialect
		if err := d.UnmarshalText([]byte(p.dialect)); err != nil {
			return err
		}
		config.Dialect = solidgo.Dialect(d)
	}
	if p.readOnly {
		config.Mode = solidgo.ReadOnly
	}
	conn, err := p.logIn(ctx, config)
	if err != nil {
		return err
	}
	return cmp.Or(work(conn), conn.Close())
}

// logIn tries the password of the environment, and then one from the terminal, only if the database wants one.
func (p *program) logIn(ctx context.Context, config solidgo.Config) (*client.Conn, error) {
	config.User = cmp.Or(p.user, config.User)
	conn, err := client.Open(ctx, config)
	if !sqlerr.Is(err, sqlerr.InvalidPassword) || config.Password != "" {
		return conn, err
	}
	config.User, config.Password = cmp.Or(config.User, "dba"), os.Getenv(passwordVariable)
	if config.Password == "" {
		if !isTerminal(p.in) {
			return nil, sqlerr.Hinted(sqlerr.From(err), "pass --user, and set %s", passwordVariable)
		}
		fmt.Fprintf(p.messages, "Password for %s: ", config.User)
		password, err := term.ReadPassword(int(p.in.(*os.File).Fd()))
		if fmt.Fprintln(p.messages); err != nil {
			return nil, err
		}
		config.Password = string(password)
	}
	return client.Open(ctx, config)
}
