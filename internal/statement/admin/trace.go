package admin

import (
	"log/slog"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// The levels of SQL INFO. Each shows what those below it do.
const (
	infoStatements = 1
	infoPlans      = 2
	infoEstimates  = 3
	infoDefault    = 4
	infoMax        = 8
)

// traces says what is being traced.
type traces struct {
	// These sum up the rest for the path of every statement.
	timing, routinesTraced atomic.Bool
	messages               atomic.Bool // of the network protocol
	infoLevel              atomic.Int32
	secrets                atomic.Pointer[secretWords]

	mu          sync.Mutex
	sql         bool
	timed       bool  // statements are timed for 'sqllist'
	timingSince int64 // a reading of Server.clock
	monitorAll  bool
	// The exceptions to monitorAll.
	monitoredUsers       map[catalog.ID]bool
	monitoredConnections map[uint64]bool
	routines             map[tracedRoutine]bool
}

// tracedRoutine is a procedure, function or trigger, or all the triggers of a table, when one user runs it.
type tracedRoutine struct {
	user, object catalog.ID
	steps        bool // proctrace, and not usertrace
}

// changeTraces makes a change and renews the summaries. It returns when the timing of statements last began.
func (s *Server) changeTraces(change func(*traces)) (timingSince int64) {
	t := &s.traces
	t.mu.Lock()
	defer t.mu.Unlock()
	change(t)
	timing := t.sql || t.timed || t.monitorAll || len(t.monitoredUsers)+len(t.monitoredConnections) > 0 || t.infoLevel.Load() > 0
	if timing && !t.timing.Load() {
		t.timingSince = s.clock()
	}
	t.timing.Store(timing)
	t.routinesTraced.Store(len(t.routines) > 0)
	return t.timingSince
}

func (t *traces) monitors(c *Connection) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	if on, listed := t.monitoredConnections[c.id()]; listed {
		return on
	}
	if on, listed := t.monitoredUsers[c.user()]; listed {
		return on
	}
	return t.monitorAll
}

func (t *traces) tracesSQL() bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.sql
}

func (c *Connection) trace(text string, attrs ...slog.Attr) {
	s := c.Server
	who := []slog.Attr{slog.Uint64("connection", c.id()), slog.String("user", s.Host.Schema().NameOf(c.user()))}
	s.emit(slog.LevelInfo, text, append(who, attrs...)...)
}

// inform writes what SQL INFO asks for to the connection's file, and reports whether it has one.
func (c *Connection) inform(text string, attrs ...slog.Attr) bool {
	if c.infoLevel == 0 || c.infoFile == "" {
		return false
	}
	if err := c.Server.appendTo(c.infoFile, formatTime(time.Now())+" "+formatRecord(text, attrs)+"\n"); err != nil {
		c.infoLevel = 0
		c.Server.logFailure("SQL INFO is turned off because its file cannot be written", err)
	}
	return true
}

// traceStatement leaves out the arguments, which may be anything.
func (c *Connection) traceStatement(text string, took time.Duration, rows int64, err error) {
	t := &c.Server.traces
	forAll := t.infoLevel.Load() >= infoStatements || t.tracesSQL() || t.monitors(c)
	if !forAll && c.infoLevel == 0 {
		return
	}
	shown, secret := c.Server.Shown(c.Session.Schema(), text)
	attrs := []slog.Attr{slog.String("sql", shown), slog.Duration("duration", took), slog.Int64("rows", rows)}
	if err != nil {
		if secret {
			err = Withhold(err)
		}
		attrs = append(attrs, slog.String("error", err.Error()))
	}
	if !c.inform("statement", attrs...) || forAll {
		c.trace("statement", attrs...)
	}
}

// WantsPlans reports whether TracePlan would show anything.
func (c *Connection) WantsPlans() bool {
	return c.infoLevel >= infoPlans || c.Server.traces.infoLevel.Load() >= infoPlans
}

// TracePlan shows the plan of a statement of text that has started.
func (c *Connection) TracePlan(text string, describe func(estimates bool) []string) {
	if c.Server.isSecret(c.Session.Schema(), text) {
		return
	}
	forAll := int(c.Server.traces.infoLevel.Load())
	plan := slog.String("plan", strings.Join(describe(max(c.infoLevel, forAll) >= infoEstimates), "\n"))
	if !c.inform("plan", plan) || forAll >= infoPlans {
		c.trace("plan", plan)
	}
}

// SetInfo carries out SET SQL INFO. Only an administrator may name a file.
func (c *Connection) SetInfo(node *ast.SetSQLInfo, rights catalog.Rights) error {
	if node.File != "" {
		if !rights.IsAdmin() {
			return sqlerr.New(sqlerr.InsufficientPrivilege, "permission denied: only an administrator may send SQL INFO to a file")
		}
		if err := c.Server.appendTo(node.File, ""); err != nil {
			return err
		}
		c.infoFile = c.Server.absolute(node.File)
	}
	switch {
	case !node.On:
		c.infoLevel = 0
	case node.Level != nil:
		c.infoLevel = *node.Level
	default:
		c.infoLevel = infoDefault
	}
	return nil
}

// Reset stops SQL INFO and unregisters every event.
func (c *Connection) Reset() {
	c.infoLevel, c.infoFile = 0, ""
	c.Events.UnregisterAll()
}

// routineTracer returns what logs a line of a routine's trace, or nil if that trace is off.
func (c *Connection) routineTracer(o catalog.Object, steps bool, kind string) func(line string) {
	t, head := &c.Server.traces, o.Head()
	t.mu.Lock()
	defer t.mu.Unlock()
	// A trigger's parent is its table. No other parent can be listed.
	if !t.routines[tracedRoutine{c.user(), head.ID, steps}] && !t.routines[tracedRoutine{c.user(), head.Parent, steps}] {
		return nil
	}
	return func(line string) { c.trace(kind, slog.String(o.Kind(), head.Name), slog.String("text", line)) }
}

// WriteTrace carries out WRITETRACE, which does nothing until 'usertrace' asks for it.
func (c *Connection) WriteTrace(writer catalog.Object, text string) {
	if !c.Server.traces.routinesTraced.Load() {
		return
	}
	if write := c.routineTracer(writer, false, "usertrace"); write != nil {
		write(text)
	}
}

// Tracer returns what takes the lines of 'proctrace' for a routine or trigger, or nil. For one
// that may handle a password, only the numbers of its lines and the names of its variables are shown.
func (c *Connection) Tracer(o catalog.Object) func(line string) {
	if !c.Server.traces.routinesTraced.Load() {
		return nil
	}
	write, definition := c.routineTracer(o, true, "proctrace"), ""
	switch o := o.(type) {
	case *catalog.Routine:
		definition = o.Definition
	case *catalog.Trigger:
		definition = o.Definition
	}
	if write == nil || !c.Server.isSecret(c.Session.Schema(), definition) {
		return write
	}
	return func(line string) {
		if before, _, found := strings.Cut(line, ":"); found {
			line = strings.TrimSpace(before) + " " + withheld
		}
		write(line)
	}
}
