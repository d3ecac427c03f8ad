package pgwire

import (
	"github.com/solidgo/solidgo/internal/catalog/oid"
	"github.com/solidgo/solidgo/internal/engine"
	"github.com/solidgo/solidgo/internal/pgwire/message"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement/prepared"
)

// statement is what a Parse message, or PREPARE, prepared.
type statement = engine.Described

// findStatement looks among the session's statements, or for the empty name at the client's own.
func (c *client) findStatement(name []byte) (*statement, error) {
	if len(name) == 0 {
		if c.unnamed == nil {
			return nil, sqlerr.New(sqlerr.InvalidStatementName, "unnamed prepared statement does not exist")
		}
		return c.unnamed, nil
	}
	if found, ok := c.session.Statements().Find(string(name)).(*statement); ok {
		return found, nil
	}
	return nil, prepared.ErrMissing(string(name))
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
		c.unnamed = nil
	}
	s := new(statement)
	if err := c.session.Describe(c.work.context, text, declared, s); err != nil {
		return inText{err, text}
	}
	if name == "" {
		c.unnamed = s
	} else if err := c.session.Statements().Add(name, text, s); err != nil {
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
	switch {
	case kind == objectStatement && len(name) == 0:
		c.unnamed = nil
	case kind == objectStatement:
		c.session.Statements().Remove(string(name))
	default:
		c.portals.close(string(name))
		if _, declared := c.session.Cursor(string(name)); declared {
			if err := c.session.CloseCursor(string(name)); err != nil {
				return err
			}
		}
	}
	c.out.Signal(message.CloseComplete)
	return nil
}
