// Package pgwire serves databases over PostgreSQL's protocol, version 3.0.
//
// A client has one goroutine, which reads a message, runs it in the client's engine.Session and gathers
// the answer. Only that goroutine writes to the client. Any other that has news for it calls socket.wake.
//
// Server.mu is taken before a socket's lock, and neither is held during a call of the engine.
package pgwire

import (
	"container/list"
	"context"
	"crypto/rand"
	"crypto/tls"
	"errors"
	"net"
	"sync"
	"sync/atomic"
	"time"

	"github.com/solidgo/solidgo/internal/pgwire/databases"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// Options say whom a server admits, and what each client may take.
type Options struct {
	TLS            *tls.Config // nil offers none
	AllowPlaintext bool        // beyond loopback
	// AdminVerifier, unless empty, admits the administrator while that user has no password of its own.
	AdminVerifier string
	// Settings are what each connection starts with, before those that its client asks for.
	Settings []Setting

	MaxConnections        int
	MaxMessageBytes       int
	MaxPreparedStatements int // of one connection
	LoginTimeout          time.Duration
	WriteTimeout          time.Duration
}

// The phases of a server, which only advance.
const (
	running  = iota
	draining // clients are let go as their transactions end
	closed
)

// Server serves a set of databases on any number of listeners.
type Server struct {
	options   Options
	databases *databases.Set
	secret    string // for the verifiers of users who do not exist
	phase     atomic.Int32
	totals    totals
	served    sync.WaitGroup // the clients' goroutines

	mu        sync.Mutex
	listeners []net.Listener
	strangers list.List // of the *client that have yet to log in, oldest first
	clients   map[cancelKey]*client
}

// New returns a server that takes over a set of databases.
func New(set *databases.Set, options Options) (*Server, error) {
	s := &Server{options: options, databases: set, secret: rand.Text(), clients: make(map[cancelKey]*client)}
	if err := set.Open(network{server: s}); err != nil {
		return nil, err
	}
	if err := s.checkSettings(); err != nil {
		return nil, errors.Join(err, set.Close())
	}
	return s, nil
}

// Serve accepts clients until the server stops, and then returns nil. It closes the listener.
func (s *Server) Serve(l net.Listener) error {
	defer l.Close()
	if err := s.options.CheckAddress(l.Addr()); err != nil {
		return err
	}
	if !s.addListener(l) {
		return nil
	}
	defer s.removeListener(l)
	for pause := time.Duration(0); ; {
		conn, err := l.Accept()
		switch {
		case err == nil:
			pause = 0
			s.start(conn, l.Addr())
		case s.phase.Load() != running:
			return nil
		case !isTemporary(err):
			return sqlerr.Wrap(err, sqlerr.IOError, "cannot accept connections on %s", l.Addr())
		default:
			pause = min(2*pause+5*time.Millisecond, time.Second)
			time.Sleep(pause)
		}
	}
}

// isTemporary recognizes a failure such as running out of file descriptors.
func isTemporary(err error) bool {
	var classed interface{ Temporary() bool }
	return errors.As(err, &classed) && classed.Temporary()
}

// Shutdown stops accepting clients, and waits while those that are in a transaction end it.
// Once ctx ends, it rolls back whatever is left. Then it closes the databases that the server opened.
func (s *Server) Shutdown(ctx context.Context) error {
	s.stop(draining, nil)
	defer context.AfterFunc(ctx, func() { s.stop(closed, nil) })()
	s.served.Wait()
	return s.databases.Close()
}

func errShuttingDown() error {
	return sqlerr.New(sqlerr.AdminShutdown, "terminating connection because the server is shutting down")
}

// stop advances the phase, and tells the clients. The spared one gets the answer to its present statement first.
func (s *Server) stop(phase int32, spared *client) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.phase.Store(max(phase, s.phase.Load()))
	for _, l := range s.listeners {
		_ = l.Close() // Serve returns either way
	}
	for s.strangers.Len() > 0 {
		s.dismissOldestStranger()
	}
	for _, c := range s.clients {
		if phase == closed && c != spared {
			c.session.Interrupt(errShuttingDown())
		}
		c.socket.wake()
	}
}
