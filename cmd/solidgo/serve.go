package main

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/solidgo/solidgo"
	"github.com/solidgo/solidgo/internal/engine"
	"github.com/solidgo/solidgo/internal/pgwire/databases"
	"github.com/solidgo/solidgo/internal/session/settings"
	"github.com/solidgo/solidgo/solidserver"
)

// serveOptions are the flags of serve.
type serveOptions struct {
	config                     solidserver.Config
	listen, socketDir, monitor string
	certificate, key           string
	dialect, maxMessage        string
	settings                   []string
}

func (p *program) serveCommand() *cobra.Command {
	var o serveOptions
	command := &cobra.Command{
		Use:   "serve DATABASE",
		Short: "Serve a file, a folder of them or :memory: to PostgreSQL's clients",
		Long: "Serve a database over PostgreSQL's protocol, until SIGINT, SIGTERM or ADMIN COMMAND 'shutdown'.\n\n" +
			"DATABASE is a file, :memory: or a folder, with any options of a data source name. TCP needs a password.\n" +
			"In memory, that of dba is $" + passwordVariable + ", or else is made up and shown. The Unix socket admits dba without one.",
		Args: takes(1, "DATABASE"),
		RunE: func(command *cobra.Command, args []string) error {
			if err := o.complete(); err != nil {
				return err
			}
			p.started = true
			return p.serve(command.Context(), args[0], &o)
		},
	}
	flags := command.Flags()
	flags.StringVar(&o.listen, "listen", "127.0.0.1:5432", "the TCP `address`; empty for none")
	flags.StringVar(&o.socketDir, "socket-dir", defaultSocketDir(), "the `folder` of the Unix socket; empty for none")
	flags.StringVar(&o.certificate, "tls-cert", "", "the `file` of the server's certificate, in PEM")
	flags.StringVar(&o.key, "tls-key", "", "the `file` of its private key, in PEM")
	flags.BoolVar(&o.config.AllowPlaintext, "allow-plaintext", false, "serve an address other than loopback without TLS")
	flags.StringVar(&o.dialect, "dialect", "postgres", "the `dialect` of clients that ask for none: postgres or solid")
	flags.StringArrayVarP(&o.settings, "set", "c", nil, "start connections with a setting, as `name=value`")
	flags.StringVar(&o.monitor, "monitor", "", "serve /health and /metrics over HTTP at this `address`")
	flags.IntVar(&o.config.MaxConnections, "max-connections", 0, "the most clients at once (default 2000)")
	flags.StringVar(&o.maxMessage, "max-message", "256MB", "the greatest `size` of a statement or its arguments")
	flags.IntVar(&o.config.MaxPreparedStatements, "max-prepared", 0, "the most prepared statements of one client (default 10000)")
	flags.DurationVar(&o.config.LoginTimeout, "login-timeout", 0, "how long a client has to log in (default 30s)")
	flags.DurationVar(&o.config.WriteTimeout, "write-timeout", 0, "how long a client may leave its results unread (default 1m)")
	command.MarkFlagsRequiredTogether("tls-cert", "tls-key")
	return command
}

// complete turns the flags that are text into the server's configuration.
func (o *serveOptions) complete() error {
	o.config.Settings = map[string]string{"dialect": o.dialect}
	for _, setting := range o.settings {
		name, text, assigns := strings.Cut(setting, "=")
		if o.config.Settings[name] = text; !assigns {
			return fmt.Errorf("--set takes name=value, not %q", setting)
		}
	}
	bytes, ok := settings.ParseSize(o.maxMessage, 1)
	if o.config.MaxMessageBytes = int(bytes); !ok || bytes < 1<<10 || bytes > 1<<30 {
		return fmt.Errorf("--max-message takes a size from 1KB to 1GB, not %q", o.maxMessage)
	}
	if o.listen == "" && o.socketDir == "" {
		return errors.New("--listen and --socket-dir cannot both be empty")
	}
	return nil
}

func (p *program) serve(ctx context.Context, dsn string, o *serveOptions) (err error) {
	ctx, stop := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // so that a second signal ends the process
	if o.certificate != "" {
		pair, err := tls.LoadX509KeyPair(o.certificate, o.key)
		if err != nil {
			return fmt.Errorf("cannot load the certificate: %w", err)
		}
		o.config.TLS = &tls.Config{Certificates: []tls.Certificate{pair}}
	}
	listeners, err := p.listen(o)
	if err != nil {
		return err
	}
	defer listeners.close()
	connector, err := p.openServed(dsn, &o.config)
	if err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, connector.Close()) }()

	var madeUp string
	if engine.HandleOf(connector).Options.Path == "" {
		if o.config.AdminPassword = os.Getenv(passwordVariable); o.config.AdminPassword == "" {
			madeUp = rand.Text()
			o.config.AdminPassword = madeUp
		}
	}
	server, err := solidserver.New(connector, o.config)
	if err != nil {
		return err
	}
	p.announce(listeners, madeUp, o.config.AdminPassword != "" || adminHasPassword(connector))
	return listeners.serve(ctx, server)
}

// openServed returns a connector for a data source name. For a folder it is that of the first database there.
func (p *program) openServed(dsn string, server *solidserver.Config) (*solidgo.Connector, error) {
	config, err := solidgo.ParseDSN(dsn)
	if err != nil {
		return nil, err
	}
	if info, err := os.Stat(config.Path); err == nil && info.IsDir() || os.IsPathSeparator(config.Path[len(config.Path)-1]) {
		if err := os.MkdirAll(config.Path, 0o700); err != nil {
			return nil, err
		}
		server.Directory, config.Path = config.Path, filepath.Join(config.Path, databases.FirstFile)
	}
	config.LockTimeout = cmp.Or(config.LockTimeout, -1) // PostgreSQL's clients expect to wait
	config.Logger = slog.New(slog.NewTextHandler(p.messages, nil))
	return solidgo.NewConnector(config)
}

func adminHasPassword(connector *solidgo.Connector) bool {
	db, err := engine.HandleOf(connector).Database()
	return err == nil && databases.AdminVerifierOf(db) != ""
}
