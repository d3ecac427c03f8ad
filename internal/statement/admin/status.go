package admin

import (
	"cmp"
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/pager"
)

const module = "github.com/solidgo/solidgo"

func (c *call) version() error {
	c.end()
	version := "(devel)"
	if build, ok := debug.ReadBuildInfo(); ok {
		for _, m := range append([]*debug.Module{&build.Main}, build.Deps...) {
			if m.Path == module {
				version = cmp.Or(m.Version, version)
			}
		}
	}
	c.say("SolidGo %s, %s, %s/%s", version, runtime.Version(), runtime.GOOS, runtime.GOARCH)
	return nil
}

func (c *call) pid() error {
	c.end()
	c.say("%d", os.Getpid())
	return nil
}

func bytesOf(pages int) int64 { return int64(pages) * pager.PageSize }

// runtimeBytes returns how much memory the Go runtime holds for the whole process.
func runtimeBytes() uint64 {
	samples := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
	metrics.Read(samples)
	return samples[0].Value.Uint64() - samples[1].Value.Uint64()
}

// sizes returns the bytes of the data file, or of the pages in memory, and those that hold no page of data.
func (s *Server) sizes() (total, free int64) {
	pages := s.Store.Stats().Pages
	total = bytesOf(max(pages.FilePages, pages.Pages))
	return total, total - bytesOf(pages.Pages)
}

// figures are what 'info' knows, in its order.
func (s *Server) figures() []Field {
	connections, monitored := s.Host.Connections(), 0
	for _, c := range connections {
		if s.traces.monitors(c) {
			monitored++
		}
	}
	s.traces.mu.Lock()
	if s.traces.monitorAll && monitored == len(connections) {
		monitored = -1
	}
	s.traces.mu.Unlock()
	s.mu.Lock()
	lastBackup, lastCheckpoint := s.lastBackup, s.lastCheckpoint
	s.mu.Unlock()
	openState := "open"
	if s.refusing.Load() {
		openState = "closed"
	}
	total, free := s.sizes()
	return []Field{
		{"numusers", strconv.Itoa(len(slices.DeleteFunc(connections, func(c *Connection) bool { return c.IsJob })))},
		{"dbsize", fmt.Sprint(total)},
		{"logsize", fmt.Sprint(s.Store.UncheckpointedBytes())},
		{"uptime", time.Since(s.opened).Round(time.Second).String()},
		{"bcktime", formatTime(lastBackup)},
		{"cptime", formatTime(lastCheckpoint)},
		{"tracestate", onOff(s.traces.tracesSQL() || s.traces.infoLevel.Load() > 0)},
		{"monitorstate", strconv.Itoa(monitored)},
		{"openstate", openState},
		{"numlocks", strconv.Itoa(len(s.Store.Locks()))},
		{"memtotal", fmt.Sprint(runtimeBytes())},
		{"dbfreesize", fmt.Sprint(free)},
		{"dbpagesize", strconv.Itoa(pager.PageSize)},
		{"name", cmp.Or(s.Path, ":memory:")},
	}
}

// unmeasured are the other names that solidDB's 'info' takes.
const unmeasured = `maxusers sernum nummerges numcursors numtransactions imdbsize primarystarttime secondarystarttime
	dbconfigsize dbcreatetime dbcreationtime processsize psize`

// info gives bare values for the names asked for, and otherwise every name with its value.
func (c *call) info() error {
	figures := c.figures()
	if !c.more() {
		for _, f := range figures {
			c.say("%s: %s", f.Name, f.Value)
		}
	}
	for c.more() {
		name := strings.ToLower(c.word("a name"))
		switch i := slices.IndexFunc(figures, func(f Field) bool { return f.Name == name }); {
		case i >= 0:
			c.say("%s", figures[i].Value)
		case slices.Contains(strings.Fields(unmeasured), name):
			panic(sqlerr.Unsupported("the figure %q", name))
		default:
			c.usage("one of the names that it lists when given none, not " + strconv.Quote(name))
		}
	}
	return nil
}

func (c *call) status() error {
	if remote := c.acceptNetBackup(); remote || c.accept("backup") {
		c.end()
		c.backupStatus(remote)
		return nil
	}
	c.end()
	stats, jobs := c.Store.Stats(), c.Jobs.Counts()
	total, free := c.sizes()
	c.say("Opened: %s", formatTime(c.opened))
	c.say("Connections: %d open, %d logins, %d failed", len(c.Host.Connections()), c.logins.Load(), c.failedLogins.Load())
	c.say("Transactions that wrote: %d committed, %d rolled back", stats.Commits, stats.Rollbacks)
	c.say("Conflicts: %d serialization failures, %d deadlocks, %d lock waits, %d lock timeouts",
		stats.SerializationFailures, stats.Locks.Deadlocks, stats.Locks.Waits, stats.Locks.Timeouts)
	c.say("Size: %d bytes, %d of them free", total, free)
	if c.Path != "" {
		c.say("Checkpoints: %d made, %d failed, %d bytes of log since the last", stats.Checkpoints, stats.FailedCheckpoints, c.Store.UncheckpointedBytes())
	}
	c.say("Jobs: %d running, %d queued, %d finished, %d of them failed", jobs.Running, jobs.Queued, jobs.Finished, jobs.Failed)
	return c.Store.Err()
}

func (c *call) memory() error {
	c.end()
	if pages := c.Store.Stats().Pages; c.Path == "" {
		c.say("Pages: %d bytes", bytesOf(pages.Pages))
	} else {
		c.say("Page cache: %d of %d bytes", bytesOf(pages.CachedPages), c.cacheBytes.Load())
	}
	c.say("Go runtime, whole process: %d bytes", runtimeBytes())
	return nil
}

func (c *call) fileSpec() error {
	c.end()
	if total, free := c.sizes(); c.Path == "" {
		c.say("In memory: %d bytes", total)
	} else {
		c.say("%s: %d bytes, %d%% full", c.Path, total, 100*(total-free)/max(total, 1))
	}
	return nil
}

// report writes the answers of the commands that only show.
func (c *call) report() error {
	path := c.path()
	var text strings.Builder
	for _, command := range []string{"version", "status", "info", "memory", "filespec", "parameter", "perfmon -c",
		"userlist -l", "backgroundjob list -l", "backuplist", "messages " + strconv.Itoa(maxMessages)} {
		lines, err := c.caller.Command(c.ctx, c.scope, command)
		if err != nil {
			return err
		}
		text.WriteString("== " + command + "\n")
		for _, line := range lines {
			text.WriteString(line.Text + "\n")
		}
	}
	err := c.create(path, text.String())
	if err == nil {
		c.say("Report written: %s", path)
	}
	return err
}
