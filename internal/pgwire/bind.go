package pgwire

import (
	"fmt"
	"time"

	"github.com/solidgo/solidgo/internal/pgwire/message"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
	"github.com/solidgo/solidgo/internal/value/codec"
)

// bindMessage is a Bind message that is well formed.
type bindMessage struct {
	portal, statement         []byte
	argFormats, resultFormats message.Formats
	argCount                  int
	args                      message.Fields // at the first argument
}

func (m *bindMessage) read(body []byte) error {
	fields := message.FieldsOf(body)
	m.portal, m.statement, m.argFormats, m.argCount = fields.Text(), fields.Text(), fields.Formats(), fields.Count()
	m.args = fields
	for range m.argCount {
		fields.Value()
	}
	m.resultFormats = fields.Formats()
	return fatalIf(fields.End("Bind"))
}

// check fails unless the message has an argument and a format for all that a statement needs.
func (m *bindMessage) check(s *statement) error {
	switch {
	case !m.argFormats.Suits(m.argCount):
		return sqlerr.New(sqlerr.ProtocolViolation, "bind message has %d parameter formats but %d parameters", m.argFormats.Len(), m.argCount)
	case m.argCount != len(s.Parameters):
		return sqlerr.New(sqlerr.ProtocolViolation, "bind message supplies %d parameters, but prepared statement %q requires %d", m.argCount, string(m.statement), len(s.Parameters))
	case len(s.Columns) > 0 && !m.resultFormats.Suits(len(s.Columns)):
		return sqlerr.New(sqlerr.ProtocolViolation, "bind message has %d result formats but query has %d columns", m.resultFormats.Len(), len(s.Columns))
	}
	for i := range s.Columns {
		if err := m.resultFormats.At(i).Check(&s.Columns[i].Type); err != nil {
			return err
		}
	}
	return nil
}

// bind answers a Bind message.
func (c *client) bind(body []byte) error {
	var m bindMessage
	if err := m.read(body); err != nil {
		return err
	}
	s, err := c.findStatement(m.statement)
	if err == nil {
		err = c.revalidate(s)
	}
	if err == nil {
		err = m.check(s)
	}
	if err != nil {
		return err
	}
	weight := len(body)
	if len(m.statement) == 0 { // which the portal keeps alive, and the limit on prepared statements does not count
		weight += len(s.Script.Text())
	}
	p, err := c.portals.add(m.portal, s, weight, c.server.options.MaxMessageBytes)
	if err != nil {
		return err
	}
	p.formats = append(p.formats, m.resultFormats...)
	if p.args, err = c.appendArguments(p.args, &m, s.Parameters); err != nil {
		c.portals.close(string(m.portal))
		return err
	}
	c.out.Signal(message.BindComplete)
	return nil
}

func (c *client) appendArguments(args []value.Value, m *bindMessage, types []value.Type) ([]value.Value, error) {
	if len(types) == 0 {
		return args, nil
	}
	zone := c.session.Zone()
	for i := range types {
		var arg value.Value
		if data := m.args.Value(); data != nil {
			var err error
			if arg, err = parseArgument(m.argFormats.At(i), data, &types[i], zone); err != nil {
				failure := *sqlerr.From(err)
				failure.Where = fmt.Sprintf("parameter $%d", i+1)
				return args, &failure
			}
		}
		args = append(args, arg)
	}
	return args, nil
}

// parseArgument leaves the text of a reg type, which may be a name, for the statement to look up.
func parseArgument(format codec.Format, data []byte, t *value.Type, zone *time.Location) (value.Value, error) {
	if format == codec.Text && t.IsReg() {
		t = new(binder.TextOfOIDs(*t))
	}
	return format.Parse(data, t, zone)
}
