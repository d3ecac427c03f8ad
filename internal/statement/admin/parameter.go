package admin

import (
	"cmp"
	"log/slog"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement/event"
	"github.com/solidgo/solidgo/internal/statement/job"
)

// parameter is a setting of the whole database. A change lasts until it closes, unless it is stored.
type parameter struct {
	name, description string
	factory           string
	startup           string // if it is not factory
	get               func() string
	stored            bool // a change is kept in the database
	// set returns what the parameter takes, if text is not that. It is nil for one that only the data source sets.
	set func(text string) (wanted string)
}

const factoryCacheBytes = 256 << 20

func (s *Server) parameters() []parameter {
	jobLimit := func(name, description string, field func(*job.Limits) *int) parameter {
		return number(name, description, int64(*field(new(job.DefaultLimits))), 1, 1<<20,
			func() int64 { return int64(*field(new(s.Jobs.Limits()))) },
			func(n int64) { s.Jobs.SetLimits(func(l *job.Limits) { *field(l) = int(n) }) })
	}
	cache := number("IndexFile.CacheSize", "The most bytes of pages kept in memory. It can only grow.",
		factoryCacheBytes, s.cacheBytes.Load(), math.MaxInt64, s.cacheBytes.Load, s.GrowCache)
	cache.startup = strconv.FormatInt(s.CacheBytes, 10)
	return []parameter{
		{name: "General.BackupDirectory", description: "Where 'backup' writes when it is given no path.",
			get: func() string {
				s.mu.Lock()
				defer s.mu.Unlock()
				return s.backupDirectory
			},
			set: func(text string) string {
				s.mu.Lock()
				defer s.mu.Unlock()
				s.backupDirectory = text
				return ""
			}},
		{name: "General.ReadOnly", description: "Whether the database was opened with mode=ro.",
			factory: yesNo(false), startup: yesNo(s.ReadOnly), get: func() string { return yesNo(s.ReadOnly) }},
		cache,
		number("SQL.Info", "The level of SQL INFO for every connection.", 0, 0, infoMax,
			func() int64 { return int64(s.traces.infoLevel.Load()) },
			func(n int64) { s.changeTraces(func(t *traces) { t.infoLevel.Store(int32(n)) }) }),
		{name: "SQL.Timing", description: "Whether statements are timed for 'sqllist', which turns this on.", factory: yesNo(false),
			get: func() string {
				s.traces.mu.Lock()
				defer s.traces.mu.Unlock()
				return yesNo(s.traces.timed)
			},
			set: func(text string) string {
				if text = strings.ToLower(text); text != "yes" && text != "no" {
					return "yes or no"
				}
				s.changeTraces(func(t *traces) { t.timed = text == "yes" })
				return ""
			}},
		number("Srv.EventQueueLength", "The most posts that one connection's event queue holds.", event.DefaultQueueLength, 1, 1<<24,
			func() int64 { return cmp.Or(s.Events.QueueLength.Load(), event.DefaultQueueLength) }, s.Events.QueueLength.Store),
		jobLimit("Srv.MaxBgTasks", "The most background jobs that run at once.", func(l *job.Limits) *int { return &l.Running }),
		jobLimit("Srv.MaxStartStatements", "The most background jobs that are uncommitted, queued or running.", func(l *job.Limits) *int { return &l.Unfinished }),
	}
}

func number(name, description string, factory, low, high int64, get func() int64, set func(int64)) parameter {
	return parameter{name: name, description: description, factory: strconv.FormatInt(factory, 10),
		get: func() string { return strconv.FormatInt(get(), 10) },
		set: func(text string) string {
			n, err := strconv.ParseInt(text, 10, 64)
			if err != nil || n < low || n > high {
				return "a number from " + strconv.FormatInt(low, 10) + " to " + strconv.FormatInt(high, 10)
			}
			set(n)
			return ""
		}}
}

// absentParameters gives, for parameters of solidDB that would have nothing to set, the reason why.
var absentParameters = map[string]string{
	"sql.triggercache": "every trigger that has run stays compiled",
	"sql.simplesqlopt": "every plan is optimized once and then cached",
}

// parametersNamed returns one parameter, those of a section, or for "" all.
func (c *call) parametersNamed(name string) []parameter {
	all := slices.Concat(c.parameters(), c.connectionParameters())
	slices.SortFunc(all, func(a, b parameter) int { return cmp.Compare(strings.ToLower(a.name), strings.ToLower(b.name)) })
	found := slices.DeleteFunc(all, func(p parameter) bool {
		section, _, _ := strings.Cut(p.name, ".")
		return name != "" && !strings.EqualFold(name, p.name) && !strings.EqualFold(name, section)
	})
	if reason := absentParameters[strings.ToLower(name)]; reason != "" {
		panic(sqlerr.Hinted(sqlerr.Unsupported("the parameter %s", name), "%s", reason))
	}
	if len(found) == 0 {
		panic(sqlerr.Hinted(sqlerr.New(sqlerr.UndefinedObject, "there is no parameter %q", name), "ADMIN COMMAND 'parameter' lists them"))
	}
	return found
}

func (c *call) parameter() error {
	raw := c.accept("-r")
	name, text, assigns := strings.Cut(c.text, "=")
	name = strings.TrimSpace(name)
	found := c.parametersNamed(name)
	if assigns {
		if !strings.Contains(name, ".") {
			c.usage("SECTION.NAME before =")
		}
		c.assign(found[0], text)
	}
	shown := func(text string) string { return cmp.Or(text, `""`) }
	for _, p := range found {
		if raw {
			c.say("%s", p.get())
		} else {
			c.say("%s %s %s %s", strings.Replace(p.name, ".", " ", 1), shown(p.get()), shown(cmp.Or(p.startup, p.factory)), shown(p.factory))
		}
	}
	return nil
}

func (c *call) assign(p parameter, text string) {
	c.require(administrator)
	if p.stored && strings.HasSuffix(text, " temporary") {
		panic(sqlerr.Unsupported("a temporary change of parameter %q", p.name))
	}
	switch text = strings.TrimSpace(strings.TrimSuffix(text, " temporary")); text {
	case "":
		text = cmp.Or(p.startup, p.factory)
	case "*":
		text = p.factory
	}
	if p.set == nil {
		panic(sqlerr.New(sqlerr.NotInPrerequisiteState, "parameter %q cannot be changed while the database is open", p.name))
	}
	if wanted := p.set(strings.Trim(text, `"`)); wanted != "" {
		panic(sqlerr.New(sqlerr.InvalidParameterValue, "invalid value for parameter %q: it takes %s", p.name, wanted))
	}
	c.logMessage(slog.LevelInfo, "parameter changed", slog.String("name", p.name), slog.String("value", p.get()))
	c.Events.Announce(event.Notice{Event: event.Parameter, Connection: c.caller.id(), Text: p.name})
}

func (c *call) describe() error {
	c.choose("parameter")
	for _, p := range c.parametersNamed(c.rest("a parameter's name")) {
		c.say("%s: %s", p.name, p.description)
	}
	return nil
}
