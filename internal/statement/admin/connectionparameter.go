package admin

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/session/settings"
)

// maxNestingLimit keeps the deepest nesting of routines and triggers within a goroutine's stack.
const maxNestingLimit = 100

// connectionParameters are the parameters that each connection follows from its next transaction on.
func (c *call) connectionParameters() []parameter {
	nesting := func(name, description string, field func(*settings.Parameters) *int) parameter {
		return number(name, description, settings.DefaultMaxNesting, 1, maxNestingLimit,
			func() int64 { return int64(cmp.Or(*field(new(c.published())), settings.DefaultMaxNesting)) },
			func(n int64) { c.publish(func(p *settings.Parameters) { *field(p) = int(n) }) })
	}
	return []parameter{
		c.pessimistic(),
		yesOrNo("General.DefaultStoreIsMemory", "Whether a new table without a STORE clause stays in memory.", false,
			func() bool { return c.published().DefaultStoreIsMemory },
			func(on bool) { c.publish(func(p *settings.Parameters) { p.DefaultStoreIsMemory = on }) }),
		c.tableLockWaitTimeout(),
		yesOrNo("Hints.EnableHints", "Whether optimizer hints are followed.", true,
			func() bool { return !c.published().NoHints },
			func(on bool) { c.publish(func(p *settings.Parameters) { p.NoHints = !on }) }),
		c.level("Logging.DurabilityLevel", "When a commit returns: 1 relaxed, 2 adaptive (strict without a standby), 3 strict.",
			"synchronous_commit", 3, []levelChoice{{"relaxed", "off"}, {"adaptive", "true"}, {"strict", "on"}}),
		c.level("SQL.IsolationLevel", "The default isolation: 1 read committed, 2 repeatable read, 3 serializable.",
			"default_transaction_isolation", 1,
			[]levelChoice{{"read committed", "read committed"}, {"repeatable read", "repeatable read"}, {"serializable", "serializable"}}),
		nesting("SQL.MaxNestedProcedures", "The most procedures and functions that run inside one another.",
			func(p *settings.Parameters) *int { return &p.MaxNestedProcedures }),
		nesting("SQL.MaxNestedTriggers", "The most triggers that run inside one another.",
			func(p *settings.Parameters) *int { return &p.MaxNestedTriggers }),
	}
}

func (s *Server) published() settings.Parameters {
	if p := s.Parameters.Load(); p != nil {
		return *p
	}
	return settings.Parameters{}
}

func (s *Server) publish(change func(*settings.Parameters)) {
	s.mu.Lock()
	defer s.mu.Unlock()
	p := s.published()
	change(&p)
	s.Parameters.Store(&p)
}

func yesOrNo(name, description string, factory bool, get func() bool, set func(bool)) parameter {
	return parameter{name: name, description: description, factory: yesNo(factory),
		get: func() string { return yesNo(get()) },
		set: func(text string) string {
			if text = strings.ToLower(text); text != "yes" && text != "no" {
				return "yes or no"
			}
			set(text == "yes")
			return ""
		}}
}

// pessimistic is the switch that ALTER DATABASE SET READ_COMMITTED_SNAPSHOT also sets.
func (c *call) pessimistic() parameter {
	p := yesOrNo("General.Pessimistic", "Whether tables without a mode of their own are pessimistic. It is kept in the database.", false,
		func() bool { return c.Host.Schema().IsPessimistic(&catalog.Table{}) },
		func(on bool) {
			if err := c.caller.Session.SetPessimistic(c.ctx, on); err != nil {
				panic(err)
			}
		})
	p.stored = true
	return p
}

func (c *call) tableLockWaitTimeout() parameter {
	return parameter{name: "General.TableLockWaitTimeout", description: "The seconds to wait for the lock on a table. If empty, lock_timeout applies.",
		get: func() string {
			if limit := c.published().TableLockTimeout; limit != nil {
				return strconv.Itoa(int(*limit / time.Second))
			}
			return ""
		},
		set: func(text string) string {
			var limit *time.Duration
			if seconds, err := strconv.ParseUint(text, 10, 31); err == nil {
				limit = new(time.Duration(seconds) * time.Second)
			} else if text != "" {
				return "a number of seconds"
			}
			c.publish(func(p *settings.Parameters) { p.TableLockTimeout = limit })
			return ""
		}}
}

// levelChoice is a value of a numbered parameter: its name, and the text for the setting, which no other choice has.
type levelChoice struct{ name, text string }

// level defines a parameter whose values, numbered from 1, are the default of a setting.
func (c *call) level(name, description, setting string, factory int, choices []levelChoice) parameter {
	return parameter{name: name, description: description, factory: strconv.Itoa(factory),
		get: func() string {
			text := c.published().Defaults[setting]
			return strconv.Itoa(cmp.Or(1+slices.IndexFunc(choices, func(l levelChoice) bool { return l.text == text }), factory))
		},
		set: func(text string) string {
			for i, choice := range choices {
				if text == strconv.Itoa(i+1) || strings.EqualFold(text, choice.name) {
					c.publish(func(p *settings.Parameters) { *p = p.WithDefault(setting, choice.text) })
					return ""
				}
			}
			return "a number from 1 to " + strconv.Itoa(len(choices))
		}}
}
