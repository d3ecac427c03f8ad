package pgwire

import (
	"github.com/solidgo/solidgo/internal/engine"
	"github.com/solidgo/solidgo/internal/pgwire/message"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value/codec"
)

// query answers a Query message: a text of any number of statements, whose rows are sent as text.
func (c *client) query(body []byte) error {
	fields := message.FieldsOf(body)
	text := string(fields.Text())
	if err := fields.End("Query"); err != nil {
		return fatal{err}
	}
	c.unnamed = nil
	c.portals.close("")
	if err := c.runText(text); err != nil {
		return inText{err, text}
	}
	return c.ready()
}

func (c *client) runText(text string) error {
	script, err := c.session.Prepare(text)
	switch {
	case err != nil:
		return err
	case script.Positional > 0:
		return sqlerr.New(sqlerr.UndefinedParameter, "there is no parameter $%d", script.Positional)
	case len(script.Names) > 0:
		return sqlerr.New(sqlerr.UndefinedParameter, "there is no parameter named %q", script.Names[0])
	case script.Len() == 0:
		c.out.Signal(message.EmptyQueryResponse)
		return c.endPipeline()
	case script.Len() == 1:
		return c.runPart(script, returnsWrittenRows(script.First()), true)
	}
	atomic, wasIdle := c.session.Dialect().Has(dialect.AtomicScripts), c.session.Status().Transaction == engine.Idle
	for i := 0; i < script.Len() && err == nil; i++ {
		err = c.runPart(script.Part(i), atomic, i == script.Len()-1)
	}
	if err != nil && !atomic && wasIdle {
		_ = c.session.Rollback() // of what the text itself began; it fails only once the session has ended
	}
	return err
}

// returnsWrittenRows recognizes a write with RETURNING. Its rows are sent before it commits, and so before a deferred constraint fails.
func returnsWrittenRows(node ast.Statement) bool {
	switch node := node.(type) {
	case *ast.Insert:
		return node.Returning != nil
	case *ast.Update:
		return node.Returning != nil
	case *ast.Delete:
		return node.Returning != nil
	case *ast.Merge:
		return node.Returning != nil
	}
	return false
}

// runPart runs one statement of a text. The tag of the last one is sent once the text has committed.
func (c *client) runPart(script *engine.Script, joins, last bool) error {
	if joins {
		if err := c.joinPipeline(); err != nil {
			return err
		}
	}
	p := c.portals.unnamedFor(script, nil)
	defer c.portals.close("")
	if err := c.start(p); err != nil {
		return err
	}
	if columns := p.columns(); givesRows(script, columns) {
		if err := c.chooseFormat(p); err != nil {
			return err
		}
		c.describeRows(script, columns, p.formats)
	}
	rows, err := c.sendRows(p, 0)
	if err == nil && last {
		err = c.endPipeline()
	}
	if err == nil {
		c.complete(p, rows)
	}
	return err
}

// chooseFormat makes the rows of a BINARY cursor binary.
func (c *client) chooseFormat(p *portal) error {
	fetch, ok := p.script.First().(*ast.Fetch)
	if !ok {
		return nil
	}
	cursor, _ := c.session.Cursor(fetch.Cursor.Word())
	if !cursor.Binary {
		return nil
	}
	p.formats = bigEndian.AppendUint16(p.formats, uint16(codec.Binary))
	for i := range cursor.Columns {
		if err := codec.Binary.Check(&cursor.Columns[i].Type); err != nil {
			return err
		}
	}
	return nil
}
