package pgwire

import (
	"github.com/solidgo/solidgo/internal/engine"
	"github.com/solidgo/solidgo/internal/pgwire/message"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// maxPortals bounds the named portals of one connection. Their Bind messages and unnamed statements together may be as long as one message.
const maxPortals = 1000

type portalState uint8

const (
	absent portalState = iota
	bound
	suspended // its results are open
	finished
)

// portal is a statement with its arguments, from Bind until its transaction ends.
type portal struct {
	script    *engine.Script
	statement *statement // nil for a part of a Query message
	args      []value.Value
	formats   message.Formats // of the result
	weight    int             // in bytes

	state   portalState
	results engine.Results
	tag     tag
	changed int64 // rows, once it has finished
	fetched int64 // rows, if they have no columns
}

func (p *portal) columns() []plan.Column {
	if p.state != suspended {
		return nil
	}
	return p.results.Columns()
}

// next returns the next row of a portal that has a result.
func (p *portal) next() (row []value.Value, more bool, err error) {
	if len(p.results.Columns()) > 0 {
		return p.results.Next()
	}
	p.fetched++
	return nil, p.fetched <= p.results.EmptyRows(), nil
}

// finish gives up the rows that are left.
func (p *portal) finish() (err error) {
	if p.state == suspended {
		err = p.results.Close()
		p.changed = p.results.RowsAffected()
	}
	p.state = finished
	return err
}

// portals are a client's portals. The space of the unnamed one is used again and again.
type portals struct {
	unnamed portal
	named   map[string]*portal
	bytes   int
}

func (s *portals) find(name []byte) (*portal, error) {
	p := &s.unnamed
	if len(name) > 0 {
		p = s.named[string(name)]
	}
	if p == nil || p.state == absent {
		return nil, sqlerr.New(sqlerr.InvalidCursorName, "portal %q does not exist", string(name))
	}
	return p, nil
}

// unnamedFor replaces the unnamed portal.
func (s *portals) unnamedFor(script *engine.Script, of *statement) *portal {
	s.close("")
	p := &s.unnamed
	p.script, p.statement, p.state = script, of, bound
	return p
}

func (s *portals) add(name []byte, of *statement, weight, maxBytes int) (*portal, error) {
	switch {
	case len(name) == 0:
		return s.unnamedFor(of.Script, of), nil
	case s.named[string(name)] != nil:
		return nil, sqlerr.New(sqlerr.DuplicateCursor, "cursor %q already exists", string(name))
	case len(s.named) >= maxPortals || weight > maxBytes-s.bytes:
		return nil, sqlerr.New(sqlerr.ProgramLimitExceeded, "a connection can keep at most %d portals, of %d bytes in all", maxPortals, maxBytes)
	case s.named == nil:
		s.named = make(map[string]*portal)
	}
	p := &portal{script: of.Script, statement: of, weight: weight, state: bound}
	s.named[string(name)], s.bytes = p, s.bytes+weight
	return p, nil
}

// close drops a portal, if there is one of that name. An error in the rows that were never fetched is of no concern.
func (s *portals) close(name string) {
	if p := &s.unnamed; name == "" && p.state != absent {
		_ = p.finish()
		clear(p.args)
		p.script, p.statement, p.args, p.formats = nil, nil, p.args[:0], p.formats[:0]
		p.state, p.changed, p.fetched = absent, 0, 0
	} else if p = s.named[name]; p != nil {
		_ = p.finish()
		s.bytes -= p.weight
		delete(s.named, name)
	}
}

func (s *portals) closeAll() { s.closeOthers(nil) }

func (s *portals) closeOthers(kept *portal) {
	if kept != &s.unnamed {
		s.close("")
	}
	for name, p := range s.named {
		if p != kept {
			s.close(name)
		}
	}
}

func (s *portals) anySuspended() bool { return s.unnamed.state == suspended || len(s.named) > 0 }
