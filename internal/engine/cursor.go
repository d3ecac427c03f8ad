package engine

import (
	"context"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/session/transaction"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement"
	"github.com/solidgo/solidgo/internal/value"
)

// Result is what a statement did.
type Result = statement.Result

// cursor is a statement from its start until its last row is read.
//
// A plain query needs only its snapshot, so its transaction ends at once and it streams
// beside whatever the session does next. Any other statement keeps the transaction
// until its source ends; if the session needs it sooner, the remaining rows are buffered.
type cursor struct {
	session *Session
	stmt    *prepared
	args    []value.Value // valid only until the statement has started

	columns []plan.Column
	source  statement.RowSource // nil once it has ended

	buffered      [][]value.Value
	bufferedBytes int
	emptyRows     int64 // counts the rows that were not buffered because they have no columns
	result        Result
	err           error // that ended the source; reported after the buffered rows

	rowsOf  *catalog.Table     // see plan.Statement
	outputs []statement.Output // of a CALL that has ended

	// The statement's place in the transaction, while entered.
	entered, alone bool
	restartable    bool // after a deadlock
	restarts       uint8
	mark           transaction.Mark
	ctx            context.Context
	cancel         context.CancelFunc // of the statement's timeout, if it has one
}

// maxBufferedBytes bounds the rows of one result that are kept for the caller.
const maxBufferedBytes = 2<<30 - 1

// next returns the next row, in dst's space or its own.
func (c *cursor) next(dst []value.Value) (row []value.Value, ok bool, err error) {
	if len(c.buffered) > 0 {
		row, c.buffered[0], c.buffered = c.buffered[0], nil, c.buffered[1:]
		return row, true, nil
	}
	if !c.advance() {
		return nil, false, c.err
	}
	return c.source.Row(dst[:0]), true, nil
}

// advance moves the source to its next row, and finishes the statement if there is none.
func (c *cursor) advance() bool {
	if c.source == nil {
		return false
	}
	more, err := c.source.Next()
	if err != nil && c.restartable {
		if err = c.restart(err); err == nil {
			return c.advance()
		}
	}
	if !more || err != nil {
		c.finish(err)
	}
	return c.source != nil
}

// buffer runs the statement to its end, keeping its rows.
func (c *cursor) buffer() {
	for c.advance() {
		c.bufferRow()
	}
}

func (c *cursor) bufferRow() {
	if len(c.columns) == 0 {
		c.emptyRows++
		return
	}
	row := c.source.Row(make([]value.Value, 0, len(c.columns)))
	size := 0
	for _, v := range row {
		size += v.Size()
	}
	if size > maxBufferedBytes-c.bufferedBytes {
		c.buffered = nil
		c.finish(sqlerr.New(sqlerr.OutOfMemory, "a result that cannot stream takes more than 2 GB"))
		return
	}
	c.buffered, c.bufferedBytes = append(c.buffered, row), c.bufferedBytes+size
}

// drain runs the statement to its end, dropping its rows.
func (c *cursor) drain() error {
	c.buffered = nil
	for c.advance() {
	}
	return c.err
}

// close discards the rows that are left.
func (c *cursor) close() error {
	c.buffered = nil
	if _, calling := c.source.(statement.OutputSource); calling && c.ctx.Err() != nil {
		c.finish(sqlerr.Canceled(c.ctx)) // the procedure is being cut short, not dismissed
	}
	c.finish(nil)
	return c.err
}

// finish ends the statement, which failed if err is not nil. Later calls do nothing.
func (c *cursor) finish(err error) {
	if source := c.source; source != nil {
		c.source = nil
		c.session.openQueries.forget(c)
		c.result = source.Close()
		if _, planned := source.(*execution); !planned {
			if call, ok := source.(statement.OutputSource); ok {
				c.outputs = call.Outputs()
			}
		}
	}
	c.leave(err)
	if c.cancel != nil {
		c.cancel()
		c.cancel = nil
	}
}

// leave commits or undoes the statement, and gives up the transaction.
func (c *cursor) leave(err error) {
	if s := c.session; c.entered {
		if c.entered = false; c.restartable {
			c.restartable = false
			s.state.Control.Tx.ForbidRestart()
		}
		if s.unfinished == c {
			s.unfinished = nil
		}
		err = s.state.Control.Leave(c.ctx, &c.mark, c.alone, err)
	}
	if c.err == nil {
		c.err = err
	}
}
