package admin

import (
	"context"
	"log/slog"
	"net"
	"slices"
	"strconv"
	"sync/atomic"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// Network is a server through which clients reach the database.
type Network interface {
	// Status lists its addresses, its limits and its traffic.
	Status() []Field
	// Protocols names the ways in which it can be reached.
	Protocols() []string
	// Shutdown starts to stop it. Without force, transactions that are under way may end first.
	Shutdown(force bool)
	// Databases lists all that it serves.
	Databases() []Peer
	// Destination checks the URL of another server, and returns it without its password.
	Destination(url string) (shown string, err error)
	// SendBackup hands a backup to the server at a URL, to keep under a name.
	SendBackup(ctx context.Context, url, name, path string) error
}

// Peer is a database of a server.
type Peer struct {
	reader.Database
	Server *Server // nil unless it is open
	First  *Server // that of the database whose users are those of the whole server
}

// Remote describes a client that came over the network. Only Application changes after the login.
type Remote struct {
	Network   Network
	Number    uint64 // among all the clients of its server, whatever their databases
	Address   net.Addr
	Encrypted bool
	// ServerUser is its user in the server's first database, or NoID if only its own database has that user.
	ServerUser catalog.ID
	// Application is its application_name, for those who cannot wait for its statement to end.
	Application atomic.Pointer[string]
	// Cancel cancels its running statement.
	Cancel func()
}

// String says where the client comes from, and how.
func (r *Remote) String() string {
	address := "local"
	if tcp, ok := r.Address.(*net.TCPAddr); ok {
		address = tcp.String()
	}
	return "address=" + address + " tls=" + onOff(r.Encrypted)
}

// AddNetwork notes that a server serves the database, until RemoveNetwork.
func (s *Server) AddNetwork(n Network) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.networks = append(s.networks, n)
}

// RemoveNetwork undoes AddNetwork.
func (s *Server) RemoveNetwork(n Network) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.networks = slices.DeleteFunc(s.networks, func(other Network) bool { return other == n })
}

// servers returns the server that the caller came through, or else all that serve the database.
func (c *call) servers() []Network {
	if remote := c.caller.Remote; remote != nil {
		return []Network{remote.Network}
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if len(c.networks) == 0 {
		err := sqlerr.Unsupported("the administration command %q without a network server", c.command.name)
		panic(sqlerr.Hinted(err, "serve the database with solidgo serve or package solidserver; an embedded one closes with its last sql.DB"))
	}
	return slices.Clone(c.networks)
}

func (c *call) netstat() error {
	c.end()
	for _, server := range c.servers() {
		for _, field := range server.Status() {
			c.say("%s: %s", field.Name, field.Value)
		}
	}
	return nil
}

func (c *call) protocols() error {
	c.end()
	for _, protocol := range c.servers()[0].Protocols() {
		c.say("%s", protocol)
	}
	return nil
}

func (c *call) threadID() error {
	if c.end(); c.caller.Remote == nil {
		panic(sqlerr.Hinted(sqlerr.Unsupported(`the administration command "tid" in an embedded connection`), "'userid' gives the connection's number"))
	}
	c.say("%s", strconv.FormatUint(c.caller.Remote.Number, 10))
	return nil
}

func (c *call) shutdown() error {
	force := c.accept("force")
	c.end()
	servers := c.servers()
	c.logMessage(slog.LevelInfo, "server shutting down", slog.Bool("force", force), slog.String("user", c.scope.Schema.NameOf(c.scope.User)))
	for _, server := range servers {
		server.Shutdown(force)
	}
	c.say("The server is shutting down")
	return nil
}

// TracesMessages reports whether 'trace on rpc' is in force.
func (c *Connection) TracesMessages() bool { return c.Server.traces.messages.Load() }

// TraceMessage logs the type and the size of a message of the protocol. Its content may be a secret, and is left out.
func (c *Connection) TraceMessage(direction, name string, bytes int) {
	c.trace("rpc", slog.String(direction, name), slog.Int("bytes", bytes))
}
