package pgwire

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/solidgo/solidgo/internal/statement/admin"
)

// network is a Server as ADMIN COMMAND sees it.
type network struct {
	server *Server
	caller *client // nil for a connection of the program itself
}

var _ admin.Network = network{}

func (n network) Shutdown(force bool) {
	if force {
		n.server.stop(closed, n.caller)
	} else {
		n.server.stop(draining, nil)
	}
}

func (n network) Protocols() []string {
	protocols := []string{"TCP/IP: PostgreSQL protocol 3.0", "Unix socket: PostgreSQL protocol 3.0"}
	if n.server.options.TLS != nil {
		protocols = append(protocols, "TLS: PostgreSQL protocol 3.0")
	}
	return protocols
}

func (n network) Status() (fields []admin.Field) {
	s, o := n.server, &n.server.options
	add := func(name, format string, args ...any) {
		fields = append(fields, admin.Field{Name: name, Value: fmt.Sprintf(format, args...)})
	}
	s.mu.Lock()
	for _, l := range s.listeners {
		add("Listening", "%s %s", l.Addr().Network(), l.Addr())
	}
	clients := slices.SortedFunc(maps.Values(s.clients), func(a, b *client) int { return cmp.Compare(a.remote.Number, b.remote.Number) })
	s.mu.Unlock()
	add("TLS", "%s", map[bool]string{true: "on", false: "off"}[o.TLS != nil])
	add("Limits", "connections=%d message_bytes=%d prepared_statements=%d login_timeout=%v write_timeout=%v",
		o.MaxConnections, o.MaxMessageBytes, o.MaxPreparedStatements, o.LoginTimeout, o.WriteTimeout)
	for _, counter := range s.counters() {
		add(counter.Name, "%d", counter.Value)
	}
	for _, c := range clients {
		add("Client "+strconv.FormatUint(c.remote.Number, 10), "%s received=%d sent=%d", &c.remote, c.socket.received.Load(), c.socket.sent.Load())
	}
	return fields
}

func (n network) Databases() []admin.Peer { return n.server.databases.List() }

func (network) Destination(url string) (string, error) {
	_, shown, err := parseDestination(url)
	return shown, err
}

func (network) SendBackup(ctx context.Context, url, name, path string) error {
	return sendBackup(ctx, url, name, path)
}
