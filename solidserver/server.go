// Package solidserver serves a SolidGo database over PostgreSQL's protocol, beside the program's own use of it.
// psql, pgx and the drivers of other languages can then connect.
//
// Clients log in as the database's users, by SCRAM-SHA-256. Only a Unix socket that is closed
// to other users, such as one from [ListenUnix], admits dba without a password.
package solidserver

import (
	"context"
	"net"
	"net/http"

	"github.com/solidgo/solidgo"
	"github.com/solidgo/solidgo/internal/engine"
	"github.com/solidgo/solidgo/internal/pgwire"
	"github.com/solidgo/solidgo/internal/pgwire/databases"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// Server serves one connector's database, and those that its clients create. It is safe for concurrent use.
type Server struct {
	server *pgwire.Server
}

// New opens the connector's database, and returns a server for it. Clients get the connector's mode,
// durability, limits, time zone and functions. The connector stays the caller's, to close after the server.
func New(connector *solidgo.Connector, config Config) (*Server, error) {
	if connector == nil || engine.HandleOf(connector) == nil {
		return nil, sqlerr.New(sqlerr.InvalidParameterValue, "the Connector was not made by NewConnector")
	}
	options, err := config.options()
	if err != nil {
		return nil, err
	}
	server, err := pgwire.New(databases.New(engine.HandleOf(connector), config.Directory), options)
	if err != nil {
		return nil, err
	}
	return &Server{server}, nil
}

// Serve accepts clients on a listener, which it closes as it returns. It may be called for several at once.
// It returns nil once [Server.Close], [Server.Shutdown] or ADMIN COMMAND 'shutdown' has begun to stop the server.
func (s *Server) Serve(l net.Listener) error { return s.server.Serve(l) }

// Shutdown stops accepting clients, and closes each connection as soon as it is outside a transaction.
// If ctx ends first, it does as Close does. It returns once no client is left.
func (s *Server) Shutdown(ctx context.Context) error { return s.server.Shutdown(ctx) }

// Close stops the server at once: it cancels the clients' statements, rolls their transactions back and closes their connections.
func (s *Server) Close() error {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	return s.server.Shutdown(ctx)
}

// Monitor returns a handler of /health, which answers 200 or 503, and of /metrics, for Prometheus. It asks for no password.
func (s *Server) Monitor() http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /health", func(w http.ResponseWriter, _ *http.Request) {
		if err := s.server.Health(); err != nil {
			http.Error(w, err.Error(), http.StatusServiceUnavailable)
			return
		}
		_, _ = w.Write([]byte("ok\n")) // a client that has gone is its own concern
	})
	mux.HandleFunc("GET /metrics", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "text/plain; version=0.0.4; charset=utf-8")
		_, _ = w.Write(s.server.Metrics())
	})
	return mux
}
