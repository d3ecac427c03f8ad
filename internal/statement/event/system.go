package event

import (
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// System is an event that the database posts.
type System uint8

// The system events.
const (
	Backup System = iota
	BackupRequest
	Checkpoint
	CheckpointRequest
	Error
	IllegalLogin
	Messages
	Notify
	Parameter
	JobFailed
	MonitorState
	OpenState
	TraceState
	Users
)

var systemNames = [...]string{
	Backup: "backup", BackupRequest: "backupreq", Checkpoint: "checkpoint", CheckpointRequest: "checkpointreq",
	Error: "error", IllegalLogin: "ill_login", Messages: "messages", Notify: "notify", Parameter: "parameter",
	JobFailed: "sacfailed", MonitorState: "state_monitor", OpenState: "state_open", TraceState: "state_trace", Users: "users",
}

const (
	systemSchema = "_system"
	systemPrefix = "sys_event_"
	// firstSystemID is clear of the system tables, and of all that users make.
	firstSystemID catalog.ID = 900
)

// SystemParams are the parameters of every system event.
var SystemParams = []catalog.Column{
	{Name: "ename", Type: value.TypeOf(value.Text)},
	{Name: "postsrvtime", Type: value.TypeOf(value.Timestamp)},
	{Name: "uid", Type: value.TypeOf(value.Int)},
	{Name: "numdatainfo", Type: value.TypeOf(value.Int)},
	{Name: "textdata", Type: value.TypeOf(value.Text)},
}

var systemEvents = sync.OnceValue(func() (events []*catalog.Event) {
	for i, name := range systemNames {
		header := catalog.Header{ID: firstSystemID + catalog.ID(i), Name: systemPrefix + name, Owner: catalog.Administrator}
		events = append(events, &catalog.Event{Header: header, Params: SystemParams})
	}
	return events
})

// Event returns the definition of e.
func (e System) Event() *catalog.Event { return systemEvents()[e] }

// isSystem reports whether the database posts e.
func isSystem(e *catalog.Event) bool { return e.ID < catalog.FirstUserObjectID }

func findSystem(folded string) *catalog.Event {
	rest, prefixed := strings.CutPrefix(folded, systemPrefix)
	if i := slices.Index(systemNames[:], rest); prefixed && i >= 0 {
		return System(i).Event()
	}
	return nil
}

// unposted are solidDB's events about what an embedded SolidGo does not have. Waiting for one would never end.
var unposted = []string{"sync_", "sys_event_hsb", "sys_event_merge", "sys_event_rows2merge", "sys_event_idle", "sys_event_imdb_memory",
	"sys_event_process_memory", "sys_event_shutdownreq", "sys_event_state_shutdown", "sys_event_tmcmd", "sys_event_trx_timeout", "sys_event_netbackup"}

func refuseUnposted(name ast.Name) error {
	if slices.ContainsFunc(unposted, func(prefix string) bool { return strings.HasPrefix(name.Object().Key, prefix) }) {
		return sqlerr.Positioned(sqlerr.Unsupported("the system event %q", name.Object().Name), name.Offset())
	}
	return nil
}

// Notice is a post of a system event.
type Notice struct {
	Event      System
	Connection uint64 // that caused it; 0 for none
	Number     *int64
	Text       string
	// Audience, unless nil, chooses who gets it. It must not call the Hub.
	Audience func(Receiver) bool
}

// Heard reports whether anyone is registered for anything.
func (h *Hub) Heard() bool { return h.registrations.Load() != 0 }

// Announce posts a system event.
func (h *Hub) Announce(n Notice) {
	if !h.Heard() {
		return
	}
	post := Post{Event: n.Event.Event(), Connection: n.Connection, Time: time.Now()}
	post.Values = post.asSystemEvent(n.Number, n.Text)
	h.deliver(post, ast.PostAlways, n.Audience)
}

func (p Post) asSystemEvent(number *int64, text string) []value.Value {
	values := []value.Value{value.NewText(strings.ToUpper(p.Event.Name)), value.NewTimestamp(p.Time.UTC()), value.NewInt(-1), {}, {}}
	if p.Connection != 0 {
		values[2] = value.NewInt(int64(p.Connection))
	}
	if number != nil {
		values[3] = value.NewInt(*number)
	}
	if text != "" {
		values[4] = value.NewText(strings.ToValidUTF8(text, "?"))
	}
	return values
}
