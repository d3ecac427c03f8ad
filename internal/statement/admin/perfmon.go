package admin

import (
	"context"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

// Counter is a total since the opening or, if it is a gauge, a present amount.
type Counter struct {
	Name  string
	Value int64
	Gauge bool
}

// Counters returns those that 'perfmon' shows.
func (s *Server) Counters() []Counter { return s.sample().counters }

type sample struct {
	time     time.Time
	counters []Counter
}

func (s *Server) sample() sample {
	stats, jobs, connections := s.Store.Stats(), s.Jobs.Counts(), s.Host.Connections()
	statements := s.statements.Load()
	for _, c := range connections {
		statements += c.statements.Load()
	}
	total := func(name string, n uint64) Counter { return Counter{Name: name, Value: int64(n)} }
	gauge := func(name string, n int) Counter { return Counter{name, int64(n), true} }
	return sample{time.Now(), []Counter{
		gauge("cache_changed_pages", stats.Pages.ChangedPages),
		gauge("cache_pages", stats.Pages.CachedPages),
		total("checkpoint_failures", stats.FailedCheckpoints),
		total("checkpoints", stats.Checkpoints),
		gauge("connections", len(connections)),
		gauge("db_pages", stats.Pages.Pages),
		total("events_lost", s.Events.Lost.Load()),
		total("events_posted", s.Events.Posted.Load()),
		gauge("file_pages", stats.Pages.FilePages),
		total("jobs_failed", uint64(jobs.Failed)),
		total("jobs_finished", uint64(jobs.Finished)),
		gauge("jobs_queued", jobs.Queued),
		gauge("jobs_running", jobs.Running),
		total("lock_deadlocks", stats.Locks.Deadlocks),
		total("lock_timeouts", stats.Locks.Timeouts),
		total("lock_waits", stats.Locks.Waits),
		total("log_bytes", stats.LogBytes-s.logBytesAtOpen),
		total("login_failures", s.failedLogins.Load()),
		total("logins", s.logins.Load()),
		total("sql_calls", statements),
		total("trans_commits", stats.Commits),
		total("trans_conflicts", stats.SerializationFailures),
		total("trans_rollbacks", stats.Rollbacks),
		gauge("trans_unpurged", stats.UnpurgedCommits),
	}}
}

// since returns the sample with each total less that of an earlier one, which may be empty.
func (now sample) since(before sample) sample {
	now.counters = slices.Clone(now.counters)
	for i, k := range before.counters {
		if !k.Gauge {
			now.counters[i].Value -= k.Value
		}
	}
	return now
}

func (c *call) perfmon() error {
	if c.accept("diff") {
		return c.sampleToFile()
	}
	options, now := make(map[string]bool), c.sample()
	for word, _ := c.peek(); strings.HasPrefix(word, "-"); word, _ = c.peek() {
		options[c.choose("-c", "-r", "-xtime", "-xtimediff", "-xnames", "-xdiff")] = true
	}
	var prefixes []string
	for c.more() {
		prefix := strings.ToLower(c.word("the start of a counter's name"))
		if !slices.ContainsFunc(now.counters, func(k Counter) bool { return strings.HasPrefix(k.Name, prefix) }) {
			panic(sqlerr.New(sqlerr.UndefinedObject, "no counter's name starts with %q", prefix))
		}
		prefixes = append(prefixes, prefix)
	}

	c.mu.Lock()
	before := c.lastSample
	c.lastSample = now
	c.mu.Unlock()
	if before.time.IsZero() {
		before.time = c.opened
	}
	elapsed, rates := now.time.Sub(before.time), !options["-c"] && !options["-r"] && !options["-xdiff"]
	if rates || options["-xdiff"] {
		now = now.since(before)
	}
	counters := slices.DeleteFunc(slices.Clone(now.counters), func(k Counter) bool {
		return prefixes != nil && !slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(k.Name, prefix) })
	})
	if options["-xtimediff"] {
		counters = slices.Insert(counters, 0, Counter{"timediff_ms", elapsed.Milliseconds(), true})
	}
	if options["-xtime"] {
		counters = slices.Insert(counters, 0, Counter{"time", now.time.Unix(), true})
	}
	if options["-r"] {
		names, values := columnsOf(counters)
		if options["-xnames"] {
			c.say("%s", strings.Join(names, " "))
		}
		c.say("%s", strings.Join(values, " "))
		return nil
	}
	for _, k := range counters {
		if rates && !k.Gauge {
			c.say("%s: %.1f/s", k.Name, float64(k.Value)/max(elapsed, time.Microsecond).Seconds())
		} else {
			c.say("%s: %d", k.Name, k.Value)
		}
	}
	return nil
}

func columnsOf(counters []Counter) (names, values []string) {
	for _, k := range counters {
		names, values = append(names, k.Name), append(values, strconv.FormatInt(k.Value, 10))
	}
	return names, values
}

// sampleToFile starts or stops the writing of a line of differences at each interval.
func (c *call) sampleToFile() error {
	c.require(administrator)
	s := c.Server
	if c.choose("start", "stop") == "stop" {
		c.end()
		s.replaceSampler(nil)
		c.say("Sampling is off")
		return nil
	}
	path, interval := c.word("a file"), time.Duration(c.number("an interval in milliseconds"))*time.Millisecond
	c.end()
	before, file := s.sample(), s.absolute(path)
	names, _ := columnsOf(before.counters)
	if err := s.create(file, "time_ms,"+strings.Join(names, ",")+"\n"); err != nil {
		return err
	}
	ctx, cancel := context.WithCancel(context.Background())
	s.replaceSampler(cancel)
	s.inBackground("sampling", func() error {
		ticker := time.NewTicker(interval)
		defer ticker.Stop()
		for {
			select {
			case <-ctx.Done():
				return nil
			case <-ticker.C:
			}
			now := s.sample()
			_, values := columnsOf(now.since(before).counters)
			if err := s.appendTo(file, strconv.FormatInt(now.time.UnixMilli(), 10)+","+strings.Join(values, ",")+"\n"); err != nil {
				return err
			}
			before = now
		}
	})
	c.say("Sampling is on")
	return nil
}

// replaceSampler stops the sampling that is under way, if any, and keeps what stops the next.
func (s *Server) replaceSampler(stop context.CancelFunc) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.stopSampling != nil {
		s.stopSampling()
	}
	s.stopSampling = stop
}
