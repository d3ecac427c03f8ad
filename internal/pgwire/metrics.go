package pgwire

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/solidgo/solidgo/internal/statement/admin"
)

// totals count what has happened since the server started.
type totals struct {
	accepted, refused, cancels, violations, stalled atomic.Uint64
	// These count bytes, but only of the connections that have ended. Server.mu guards them.
	received, sent uint64
}

// retire forgets a client whose goroutine is ending.
func (s *Server) retire(c *client) {
	s.forget(c)
	s.mu.Lock()
	defer s.mu.Unlock()
	s.totals.received += c.socket.received.Swap(0)
	s.totals.sent += c.socket.sent.Swap(0)
}

func (s *Server) counters() []admin.Counter {
	s.mu.Lock()
	defer s.mu.Unlock()
	t := &s.totals
	received, sent := t.received, t.sent
	for _, c := range s.clients {
		received, sent = received+c.socket.received.Load(), sent+c.socket.sent.Load()
	}
	total := func(name string, n uint64) admin.Counter { return admin.Counter{Name: name, Value: int64(n)} }
	return []admin.Counter{
		{Name: "clients", Value: int64(len(s.clients)), Gauge: true},
		{Name: "clients_logging_in", Value: int64(s.strangers.Len()), Gauge: true},
		total("connections_accepted", t.accepted.Load()),
		total("connections_refused", t.refused.Load()),
		total("cancel_requests", t.cancels.Load()),
		total("protocol_violations", t.violations.Load()),
		total("write_timeouts", t.stalled.Load()),
		total("received_bytes", received),
		total("sent_bytes", sent),
	}
}

var labelEscaper = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`)

// Metrics returns the counters of the server and of each open database, in Prometheus's text format.
func (s *Server) Metrics() []byte {
	families := make(map[string][]byte)
	add := func(prefix, labels string, counter admin.Counter) {
		name, kind := prefix+counter.Name+"_total", "counter"
		if counter.Gauge {
			name, kind = prefix+counter.Name, "gauge"
		}
		if families[name] == nil {
			families[name] = fmt.Appendf(nil, "# TYPE %s %s\n", name, kind)
		}
		families[name] = fmt.Appendf(families[name], "%s%s %d\n", name, labels, counter.Value)
	}
	for _, counter := range s.counters() {
		add("solidgo_server_", "", counter)
	}
	for _, db := range s.openDatabases() {
		for _, counter := range db.Server.Counters() {
			add("solidgo_", `{database="`+labelEscaper.Replace(db.Name)+`"}`, counter)
		}
	}
	var text bytes.Buffer
	for _, name := range slices.Sorted(maps.Keys(families)) {
		text.Write(families[name])
	}
	return text.Bytes()
}

// Health returns why the server cannot do its work, or nil.
func (s *Server) Health() (err error) {
	if s.phase.Load() != running {
		return errors.New("the server is shutting down")
	}
	for _, db := range s.openDatabases() {
		if store := db.Server.Store; store.Halted() != nil || store.Misplaced() != nil {
			err = errors.Join(err, fmt.Errorf("database %q has stopped accepting writes", db.Name))
		}
	}
	return err
}

func (s *Server) openDatabases() []admin.Peer {
	return slices.DeleteFunc(s.databases.List(), func(db admin.Peer) bool { return db.Server == nil })
}
