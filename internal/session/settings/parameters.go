package settings

import (
	"maps"
	"slices"
	"time"
)

// Parameters are what ADMIN COMMAND 'parameter' sets for all the connections of a database.
// A published value never changes. In each field the zero value is the default.
type Parameters struct {
	NoHints              bool
	DefaultStoreIsMemory bool
	MaxNestedTriggers    int
	MaxNestedProcedures  int
	// TableLockTimeout, unless nil, bounds waits for the lock on a whole table in place of lock_timeout.
	TableLockTimeout *time.Duration
	// Defaults holds values of settings, by name, for the connections that have not chosen their own.
	Defaults map[string]string
}

// DefaultMaxNesting is the default of MaxNestedTriggers and MaxNestedProcedures.
const DefaultMaxNesting = 16

// WithDefault returns a copy of p in which a setting has another default.
func (p Parameters) WithDefault(name, text string) Parameters {
	p.Defaults = with(maps.Clone(p.Defaults), name, text)
	return p
}

// Follow takes over the database's parameters if they have changed, unless a transaction is running. p may be nil.
func (s *Settings) Follow(p *Parameters) {
	if p != s.followed && !s.control.Tx.Active() {
		s.adopt(p)
	}
}

func (s *Settings) adopt(p *Parameters) {
	s.followed, s.Parameters = p, *p
	s.changes++
	for _, name := range slices.Sorted(maps.Keys(p.Defaults)) {
		text := p.Defaults[name]
		if s.fromLogin[name] || name == "synchronous_commit" && s.relaxedAtLogin {
			continue
		}
		if _, changed := s.initial[name]; changed {
			s.initial[name] = text
		}
		if !s.chosen[name] {
			_ = definitions[name].set(s, text) // the command has checked the value
		}
	}
	s.applyTableLockTimeout()
}

// choose records whether the connection has a value of its own for a setting, which a default does not replace.
func (s *Settings) choose(name string, own bool) {
	if own != s.chosen[name] {
		s.chosen = with(s.chosen, name, own)
		s.applyTableLockTimeout()
	}
}

func (s *Settings) applyTableLockTimeout() {
	if s.control.Tx.TableLockTimeout = s.Parameters.TableLockTimeout; s.chosen["lock_timeout"] {
		s.control.Tx.TableLockTimeout = nil
	}
}
