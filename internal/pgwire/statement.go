package pgwire

import (
	"github.com/solidgo/solidgo/internal/catalog/oid"
	"github.com/solidgo/solidgo/internal/engine"
	"github.com/solidgo/solidgo/internal/pgwire/message"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// maxStatementsBytes bounds the texts and names of one connection's named statements.
const maxStatementsBytes = 32 << 20

// statement is what a Parse message prepared.
type statement struct {
	engine.Described
	weight int // in bytes; 0 for the unnamed one
}

// statements are a client's prepared statements. The unnamed one has the empty name.
type statements struct {
	unnamed *statement
	named   map[string]*statement
	bytes   int
}

func (s *statements) find(name []byte) (*statement, error) {
	switch found := s.named[string(name)]; {
	case found != nil:
		return found, nil
	case len(name) > 0:
		return nil, sqlerr.New(sqlerr.InvalidStatementName, "prepared statement %q does not exist", string(name))
	case s.unnamed == nil:
		return nil, sqlerr.New(sqlerr.InvalidStatementName, "unnamed prepared statement does not exist")
	}
	return s.unnamed, nil
}

func (s *statements) add(name string, added *statement, textBytes, limit int) error {
	if name == "" {
		s.unnamed = added
		return nil
	}
	switch added.weight = len(name) + textBytes; {
	case s.named[name] != nil:
		return sqlerr.New(sqlerr.DuplicatePreparedStatement, "prepared statement %q already exists", name)
	case len(s.named) >= limit || added.weight > maxStatementsBytes-s.bytes:
		err := sqlerr.New(sqlerr.ProgramLimitExceeded, "a connection can keep at most %d prepared statements, of %d MB in all", limit, maxStatementsBytes>>20)
		return sqlerr.Hinted(err, "close those that are no longer needed")
	case s.named == nil:
		s.named = make(map[string]*statement)
	}
	s.named[name], s.bytes = added, s.bytes+added.weight
	return nil
}

func (s *statements) remove(name string) {
	if name == "" {
		s.unnamed = nil
	} else if removed := s.named[name]; removed != nil {
		s.bytes -= removed.weight
		delete(s.named, name)
	}
}

// parse answers a Parse message.
func (c *client) parse(body []byte) error {
	fields := message.FieldsOf(body)
	name, text := string(fields.Text()), string(fields.Text())
	declared := make([]oid.OID, fields.Count())
	for i := range declared {
		if declared[i] = oid.OID(fields.Uint32()); declared[i] == oid.Unknown {
			declared[i] = 0
		}
	}
	if err := fields.End("Parse"); err != nil {
		return fatal{err}
	}
	if name == "" {
		c.statements.remove("")
	}
	prepared := new(statement)
	if err := c.session.Describe(c.work.context, text, declared, &prepared.Described); err != nil {
		return inText{err, text}
	}
	if err := c.statements.add(name, prepared, len(body), c.server.options.MaxPreparedStatements); err != nil {
		return err
	}
	c.out.Signal(message.ParseComplete)
	return nil
}

// The objects of Describe and Close.
const (
	objectStatement = 'S'
	objectPortal    = 'P'
)

func readObject(messageName string, body []byte) (kind byte, name []byte, err error) {
	fields := message.FieldsOf(body)
	kind, name = fields.Byte(), fields.Text()
	if err := fields.End(messageName); err != nil {
		return 0, nil, fatal{err}
	}
	if kind != objectStatement && kind != objectPortal {
		return 0, nil, protocolViolation("invalid subtype %d of a %s message", kind, messageName)
	}
	return kind, name, nil
}

// close answers a Close message. It is no error to close what does not exist.
func (c *client) close(body []byte) error {
	kind, name, err := readObject("Close", body)
	if err != nil {
		return err
	}
	if kind == objectStatement {
		c.statements.remove(string(name))
	} else {
		c.portals.close(string(name))
	}
	c.out.Signal(message.CloseComplete)
	return nil
}
