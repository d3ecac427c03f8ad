package pgwire

import (
	"encoding/binary"

	"github.com/solidgo/solidgo/internal/catalog/oid"
	"github.com/solidgo/solidgo/internal/engine"
	"github.com/solidgo/solidgo/internal/pgwire/message"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/value"
)

var bigEndian = binary.BigEndian

// describe answers a Describe message.
func (c *client) describe(body []byte) error {
	kind, name, err := readObject("Describe", body)
	if err != nil {
		return err
	}
	if kind == objectPortal {
		p, err := c.portals.find(name)
		if err == nil {
			c.describeRows(p.script, p.statement.Columns, p.formats)
		} else if cursor, declared := c.session.Cursor(string(name)); declared {
			c.describeRows(new(engine.Script), cursor.Columns, nil)
			return nil
		}
		return err
	}
	s, err := c.findStatement(name)
	if err != nil {
		return err
	}
	if c.describeParameters(s.ParameterOIDs()); len(s.Columns) > 0 {
		if err := c.revalidate(s); err != nil {
			return err
		}
	}
	c.describeRows(s.Script, s.Columns, nil)
	return nil
}

// revalidate fails if a statement can no longer be run, or would not give the columns that its client knows.
func (c *client) revalidate(s *statement) error {
	if err := c.session.Revalidate(c.work.context, s); err != nil {
		return inText{err, s.Script.Text()}
	}
	return nil
}

func (c *client) describeParameters(types []oid.OID) {
	buffer := bigEndian.AppendUint16(c.out.Begin('t'), uint16(len(types)))
	for _, t := range types {
		buffer = bigEndian.AppendUint32(buffer, uint32(t))
	}
	c.out.End(buffer)
}

// givesRows reports whether a statement has a result. A query has one even if it selects no column.
func givesRows(script *engine.Script, columns []plan.Column) bool {
	_, isQuery := script.First().(*ast.Query)
	return isQuery || len(columns) > 0
}

// describeRows adds a RowDescription, or NoData. A column of a domain is described by the type beneath.
func (c *client) describeRows(script *engine.Script, columns []plan.Column, formats message.Formats) {
	if !givesRows(script, columns) {
		c.out.Signal(message.NoData)
		return
	}
	buffer := bigEndian.AppendUint16(c.out.Begin('T'), uint16(len(columns)))
	for i := range columns {
		column, t := &columns[i], columns[i].Type
		if t.Kind != value.Array {
			t = t.Base()
		}
		buffer = append(append(buffer, printable(column.Name)...), 0)
		buffer = bigEndian.AppendUint32(buffer, uint32(oid.Of(column.Origin.Relation)))
		buffer = bigEndian.AppendUint16(buffer, uint16(column.Origin.Number))
		buffer = bigEndian.AppendUint32(buffer, uint32(oid.OfType(t)))
		buffer = bigEndian.AppendUint16(buffer, uint16(oid.Length(t)))
		buffer = bigEndian.AppendUint32(buffer, uint32(oid.Modifier(t)))
		buffer = bigEndian.AppendUint16(buffer, uint16(formats.At(i)))
	}
	c.out.End(buffer)
}
