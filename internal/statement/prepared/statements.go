// Package prepared carries out PREPARE, EXECUTE and DEALLOCATE, and keeps a connection's named
// statements, which SQL and the protocol share. They outlast transactions, failed ones too.
package prepared

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// DefaultLimit bounds the statements of a connection that has no limit of its own.
const DefaultLimit = 10_000

// maxBytes bounds the texts, the names and the lists of parameters of a connection's statements.
const maxBytes = 32 << 20

// Plan is a statement as the engine has described it.
type Plan interface {
	// Node returns the statement, or nil for an empty text.
	Node() ast.Statement
	ParameterTypes() []value.Type
}

type entry struct {
	plan    Plan
	text    string
	made    time.Time
	fromSQL bool
	weight  int // in bytes
}

// Statements are the named statements of one connection. Only the goroutine that is using the connection touches them.
type Statements struct {
	// Limit, unless 0, takes the place of DefaultLimit.
	Limit int

	named map[string]entry
	bytes int
}

// Add keeps a statement that the protocol has prepared.
func (s *Statements) Add(name, text string, plan Plan) error {
	return s.add(name, entry{plan: plan, text: text})
}

func (s *Statements) add(name string, e entry) error {
	e.made, e.weight = time.Now(), len(name)+len(e.text)+4*len(e.plan.ParameterTypes())
	switch limit := cmp.Or(s.Limit, DefaultLimit); {
	case s.Find(name) != nil:
		return sqlerr.New(sqlerr.DuplicatePreparedStatement, "prepared statement %q already exists", name)
	case len(s.named) >= limit || e.weight > maxBytes-s.bytes:
		err := sqlerr.New(sqlerr.ProgramLimitExceeded, "a connection can keep at most %d prepared statements, of %d MB in all", limit, maxBytes>>20)
		return sqlerr.Hinted(err, "close or DEALLOCATE those that are no longer needed")
	case s.named == nil:
		s.named = make(map[string]entry)
	}
	s.named[name], s.bytes = e, s.bytes+e.weight
	return nil
}

// Find returns the statement of a name, or nil.
func (s *Statements) Find(name string) Plan { return s.named[name].plan }

// ErrMissing returns the error for a name that has no statement.
func ErrMissing(name string) error {
	return sqlerr.New(sqlerr.InvalidStatementName, "prepared statement %q does not exist", name)
}

// Remove forgets a statement, if there is one of that name.
func (s *Statements) Remove(name string) {
	s.bytes -= s.named[name].weight
	delete(s.named, name)
}

// Clear forgets them all.
func (s *Statements) Clear() { s.named, s.bytes = nil, 0 }

// List describes them in the order of their names.
func (s *Statements) List() (list []reader.PreparedStatement) {
	for _, name := range slices.Sorted(maps.Keys(s.named)) {
		e := s.named[name]
		list = append(list, reader.PreparedStatement{Name: name, Text: e.text, Prepared: e.made, Parameters: e.plan.ParameterTypes(), FromSQL: e.fromSQL})
	}
	return list
}
