// Package settings holds what SET changes and SHOW reports for one connection.
package settings

import (
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/session/transaction"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/store/table"
)

// Settings are the settings of one connection. Those about transactions and
// locks are kept where they are used, in the transaction's Control.
type Settings struct {
	Login catalog.ID // the user who connected
	Role  catalog.ID // chosen by SET ROLE, if any
	Path  catalog.Path
	Zone  *time.Location

	WorkMemoryBytes      int64
	StatementTimeout     time.Duration // 0 is none
	IdleTimeout          time.Duration // 0 is none
	IdleInTransaction    time.Duration // 0 is none
	ImplicitTransactions bool
	ISOIntervals         bool
	NoOptimizer          bool
	NoIndexes            bool
	MaxUnionArms         int32 // the most arms of an OR that are read through an index each; 0 is no limit
	SortRows             int   // the most rows that a sort holds in memory; 0 leaves it to WorkMemoryBytes
	joinPathSpan         int   // obsolete in solidDB too, where it is accepted and has no effect

	// Parameters are the database's, as they stood when the connection last had no transaction.
	Parameters Parameters
	followed   *Parameters
	// chosen marks the settings that SET has given a value, and fromLogin those that the login did.
	chosen, fromLogin map[string]bool
	relaxedAtLogin    bool

	control *transaction.Control
	schema  func() *catalog.Snapshot
	// searchPath is the text that search_path was last set to, or empty if it has not been.
	searchPath string
	// custom holds the settings that only the application reads, such as those with a dot in their name.
	custom map[string]string
	// initial has the value at login of each setting changed since.
	initial map[string]string
	// loginZone is the time zone at login. It came from Go, so a lookup of its name may fail.
	loginZone *time.Location
	// beforeLocal holds, for each setting under SET LOCAL, the value to restore at commit.
	beforeLocal map[string]string
	// lastingChanges counts the Lasting changes of each setting. The undo hook of an earlier
	// change does nothing once the count has moved, so a rollback keeps the lasting value.
	lastingChanges map[string]int
	changes        uint64 // see Changes
}

// Scope says how long a change lasts.
type Scope uint8

// The scopes of a change.
const (
	Session Scope = iota // unless its transaction is rolled back
	Local                // until its transaction ends
	Lasting              // whatever becomes of its transaction, as solidDB's own SET statements do
)

// Attach finishes initializing the settings. Their exported fields must already hold the values at login.
func (s *Settings) Attach(control *transaction.Control, schema func() *catalog.Snapshot) {
	s.control, s.schema, s.loginZone, s.relaxedAtLogin = control, schema, s.Zone, control.Defaults.Relaxed
}

// User returns the user or role whose privileges apply.
func (s *Settings) User() catalog.ID {
	if s.Role != catalog.NoID {
		return s.Role
	}
	return s.Login
}

// Get returns a setting as SHOW does. The name is in lower case.
func (s *Settings) Get(name string) (string, error) {
	if d, known := allDefinitions()[name]; known {
		return d.get(s), nil
	}
	if text, set := s.custom[name]; set {
		return text, nil
	}
	return "", unknown(name)
}

// Initial returns the value that RESET gives a setting, and whether it can have no other.
func (s *Settings) Initial(name string) (text string, constant bool) {
	text, changed := s.initial[canonical(name)]
	if !changed {
		text, _ = s.Get(name)
	}
	return text, allDefinitions()[name].constant
}

// Names lists every setting in order.
func (s *Settings) Names() []string {
	names := slices.AppendSeq(slices.Collect(maps.Keys(allDefinitions())), maps.Keys(s.custom))
	slices.Sort(names)
	return slices.Compact(names)
}

// Set changes a setting. A name with a dot is the application's own.
func (s *Settings) Set(name, text string, scope Scope) error {
	name = canonical(name)
	d, err := lookUp(name)
	if err != nil {
		return err
	}
	if d.ofTransaction {
		return d.set(s, text)
	}
	old := d.get(s)
	if err := d.set(s, text); err != nil {
		return err
	}
	s.changes++
	wasChosen := s.chosen[name]
	s.choose(name, true)
	if _, changed := s.initial[name]; !changed {
		s.initial = with(s.initial, name, old)
	}
	// Restoring a value fails only if the role or catalog that it names has been dropped.
	// The newer value then stays.
	restore := func(text string) {
		_ = d.set(s, text)
		s.changes++
	}
	switch active := s.control.Tx.Active(); {
	case !active && scope == Local:
		restore(old)
		s.choose(name, wasChosen)
		return nil
	case !active:
		return nil
	case scope == Lasting:
		s.lastingChanges = with(s.lastingChanges, name, s.lastingChanges[name]+1)
		delete(s.beforeLocal, name)
		return nil
	}

	if name == "synchronous_commit" {
		s.control.CommitWithDefaultDurability()
	}
	lasting := s.lastingChanges[name]
	outer, wasLocal := s.beforeLocal[name]
	if scope == Session {
		delete(s.beforeLocal, name)
	} else if !wasLocal {
		s.beforeLocal = with(s.beforeLocal, name, old)
	}
	s.control.Attach(table.Hook{
		Undo: func() {
			if s.lastingChanges[name] != lasting {
				return
			}
			restore(old)
			s.choose(name, wasChosen)
			if delete(s.beforeLocal, name); wasLocal {
				s.beforeLocal[name] = outer
			}
		},
		Committed: func() {
			if text, local := s.beforeLocal[name]; local {
				restore(text)
				s.choose(name, wasChosen)
				delete(s.beforeLocal, name)
			}
		},
	})
	return nil
}

// Reset gives a setting the value that it had at login. The name "all" resets every setting except the role.
func (s *Settings) Reset(name string, scope Scope) error {
	if name == "all" {
		for _, name := range slices.Sorted(maps.Keys(s.initial)) {
			if name != "role" {
				if err := s.Reset(name, scope); err != nil {
					return err
				}
			}
		}
		return nil
	}
	if text, changed := s.initial[canonical(name)]; changed {
		err := s.Set(name, text, scope)
		s.choose(canonical(name), err != nil)
		return err
	}
	d, err := lookUp(name)
	if d.ofTransaction && s.control.Tx.Active() {
		return d.set(s, d.resetTo)
	}
	return err
}

func lookUp(name string) (definition, error) {
	if d, known := allDefinitions()[name]; known {
		return d, nil
	}
	if strings.Contains(name, ".") {
		return applicationText(name), nil
	}
	return definition{}, unknown(name)
}

func unknown(name string) error {
	err := sqlerr.New(sqlerr.UndefinedObject, "unrecognized configuration parameter %q", name)
	return sqlerr.Suggest(err, name, maps.Keys(allDefinitions()))
}

func with[V any](m map[string]V, name string, v V) map[string]V {
	if m == nil {
		m = make(map[string]V)
	}
	m[name] = v
	return m
}

// IsSetting reports whether a connection can start with a value for a name, which is in lower case.
func IsSetting(name string) bool {
	d, err := lookUp(name)
	return err == nil && !d.ofTransaction
}
