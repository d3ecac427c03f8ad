package pgwire

import (
	"github.com/solidgo/solidgo/internal/engine"
	"github.com/solidgo/solidgo/internal/pgwire/message"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// execute answers an Execute message.
func (c *client) execute(body []byte) error {
	fields := message.FieldsOf(body)
	name, limit := fields.Text(), int64(int32(fields.Uint32()))
	if err := fields.End("Execute"); err != nil {
		return fatal{err}
	}
	p, err := c.portals.find(name)
	switch {
	case err != nil:
		return err
	case p.script.Len() == 0:
		c.out.Signal(message.EmptyQueryResponse)
		return nil
	case p.state == bound:
		err = c.startBound(p)
	case p.state == finished && !givesRows(p.script, p.statement.Columns):
		return sqlerr.New(sqlerr.NotInPrerequisiteState, "portal %q cannot be run", string(name))
	default:
		err = c.session.Failed()
	}
	var rows int64
	if err == nil {
		rows, err = c.sendRows(p, limit)
	}
	switch {
	case err != nil:
		_ = p.finish() // its first error is the one to report
		return inText{err, p.script.Text()}
	case p.state == suspended:
		c.out.Signal(message.PortalSuspended)
	default:
		c.complete(p, rows)
	}
	return nil
}

// startBound starts a portal that Bind made. A statement that is alone before its Sync commits by itself, which is
// quicker. A write with a result does not: if its table has just changed, that result's type shows only afterwards.
func (c *client) startBound(p *portal) error {
	node, s := p.script.First(), p.statement
	if c.pipelined || (!c.syncFollows() || len(s.Columns) > 0 && s.HasEffects) && !standsAlone(node) {
		if err := c.joinPipeline(); err != nil {
			return err
		}
	}
	err := c.start(p)
	if columns := p.columns(); err == nil && len(columns) > 0 && !s.Gives(columns) {
		return engine.ErrResultTypeChanged
	}
	return err
}

// standsAlone recognizes the statements that cannot be part of a transaction, and so may only be the first of a pipeline.
func standsAlone(node ast.Statement) bool {
	switch node := node.(type) {
	case *ast.Vacuum, *ast.CreateCatalog:
		return true
	case *ast.Drop:
		return node.Kind == ast.ObjectCatalog
	case *ast.Discard:
		return node.What == "all"
	}
	return false
}

// start runs a portal's statement up to its first row.
func (c *client) start(p *portal) error {
	node := p.script.First()
	p.tag = tagOf(c.session.Statements().Target(node), p.script.Text())
	switch node := node.(type) {
	case *ast.Query, *ast.Insert, *ast.Update, *ast.Delete, *ast.Begin:
	case *ast.Copy:
		return c.runCopy(p)
	case *ast.Commit:
		if c.portals.closeOthers(p); c.session.Status().Transaction == engine.InFailedTransaction {
			p.tag = tag{text: "ROLLBACK"}
		}
	case *ast.Rollback:
		if node.Savepoint.IsZero() {
			c.portals.closeOthers(p)
		}
	default:
		if handled, err := c.runOnServer(p.script); handled {
			p.state = finished
			return err
		}
	}
	if err := c.session.Query(c.work.context, p.script, p.args, &p.results); err != nil {
		return err
	}
	p.state = suspended
	if discard, ok := node.(*ast.Discard); ok && discard.What == "all" {
		c.portals.closeOthers(p)
	}
	return nil
}

// sendRows sends the rest of a portal's rows and finishes it, or leaves it suspended after limit rows if that is positive.
func (c *client) sendRows(p *portal, limit int64) (rows int64, err error) {
	columns := p.columns()
	for hasRows := p.state == suspended && givesRows(p.script, columns); hasRows; rows++ {
		if rows == limit && limit > 0 {
			return rows, nil
		}
		row, more, err := p.next()
		if err != nil {
			return 0, err
		}
		if !more {
			break
		}
		if err := c.out.DataRow(row, columns, p.formats, p.results.Zone()); err != nil {
			return 0, err
		}
		if err := c.out.Err(); err != nil {
			return 0, fatal{err}
		}
	}
	return rows, p.finish()
}

// complete adds the tag of a portal that has finished, after sending so many rows.
func (c *client) complete(p *portal, rows int64) {
	switch p.tag.counts {
	case countsNothing:
		rows = -1
	case countsChanged:
		rows = p.changed
	}
	c.out.CommandComplete(p.tag.text, rows)
}
