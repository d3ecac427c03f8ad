package pgwire

import (
	"crypto/rand"
	"encoding/binary"
	"net"
	"os"
	"runtime"
	"slices"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

const (
	// reservedConnections are beyond MaxConnections, so that an administrator can still throw others out.
	reservedConnections = 3
	// extraStrangers is how many connections beyond MaxConnections may be logging in at once. One more
	// displaces the oldest, so those who never finish cannot keep others out.
	extraStrangers = 64
)

// CheckAddress fails if clients of an address would have to do without TLS, and may not.
func (o *Options) CheckAddress(address net.Addr) error {
	if o.TLS == nil && !o.AllowPlaintext && !isLocal(address) {
		return sqlerr.New(sqlerr.InvalidParameterValue, "serving %s needs TLS, because it is not a loopback address", address)
	}
	return nil
}

func isLocal(address net.Addr) bool {
	switch address := address.(type) {
	case *net.TCPAddr:
		return address.IP.IsLoopback()
	case *net.UnixAddr:
		return true
	}
	return false
}

// isPrivateSocket reports whether an address is a Unix socket that only its owner may connect to.
func isPrivateSocket(address net.Addr) bool {
	unix, ok := address.(*net.UnixAddr)
	if !ok || runtime.GOOS == "windows" || unix.Name == "" || unix.Name[0] == '@' { // an abstract socket has no mode
		return false
	}
	info, err := os.Lstat(unix.Name)
	return err == nil && info.Mode().Type() == os.ModeSocket && info.Mode().Perm()&0o077 == 0
}

func (s *Server) addListener(l net.Listener) (added bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if added = s.phase.Load() == running; added {
		s.listeners = append(s.listeners, l)
	}
	return added
}

func (s *Server) removeListener(l net.Listener) {
	s.mu.Lock()
	defer s.mu.Unlock()
	i := slices.IndexFunc(s.listeners, func(other net.Listener) bool { return other.Addr().String() == l.Addr().String() })
	s.listeners = slices.Delete(s.listeners, i, i+1)
}

// start gives a goroutine to a connection that came to an address.
func (s *Server) start(conn net.Conn, address net.Addr) {
	c := newClient(s, conn, address)
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.phase.Load() != running {
		c.socket.close()
		return
	}
	if s.strangers.Len() >= s.options.MaxConnections+extraStrangers {
		s.dismissOldestStranger()
	}
	c.stranger = s.strangers.PushBack(c)
	s.served.Go(c.run)
}

func (s *Server) dismissOldestStranger() {
	s.strangers.Remove(s.strangers.Front()).(*client).socket.close()
}

// cancelKey is what a client must show, on another connection, to cancel its statement.
type cancelKey struct{ process, secret uint32 }

// admit counts a client that has a session among those that are logged in, and gives it its key.
func (s *Server) admit(c *client, administrator bool) error {
	limit := s.options.MaxConnections
	if administrator {
		limit += reservedConnections
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	switch {
	case s.phase.Load() != running:
		return sqlerr.New(sqlerr.CannotConnectNow, "the server is shutting down")
	case len(s.clients) >= limit:
		s.totals.refused.Add(1)
		return sqlerr.New(sqlerr.TooManyConnections, "sorry, too many clients already: the limit is %d", s.options.MaxConnections)
	}
	for taken := true; taken; _, taken = s.clients[c.key] {
		var secret [4]byte
		rand.Read(secret[:])
		c.key = cancelKey{uint32(c.session.Admin().ID()), binary.BigEndian.Uint32(secret[:])}
	}
	s.strangers.Remove(c.stranger)
	s.clients[c.key] = c
	return nil
}

func (s *Server) forget(c *client) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.strangers.Remove(c.stranger); s.clients[c.key] == c {
		delete(s.clients, c.key)
	}
}

// cancel carries out a cancel request. A wrong key gets no answer, and neither does a right one.
func (s *Server) cancel(key cancelKey) {
	s.mu.Lock()
	c := s.clients[key]
	s.mu.Unlock()
	if c != nil {
		s.totals.cancels.Add(1)
		c.work.cancel()
	}
}
