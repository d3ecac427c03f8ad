package cursor

import (
	"context"
	"time"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement"
	"github.com/solidgo/solidgo/internal/value"
)

// maxUnaskedBytes is how much a cursor keeps of the rows behind it when it was declared with neither
// SCROLL nor NO SCROLL. Past that it only goes forward, so that a long scan does not fill the disk.
const maxUnaskedBytes = 64 << 20

// cursor is one open cursor. Its rows are numbered from 1.
type cursor struct {
	owner   *Cursors
	node    *ast.DeclareCursor
	created time.Time
	columns []plan.Column
	table   *catalog.Table // unless nil, each row ends with its id in this table
	reads   []catalog.ID   // every table of the query
	scrolls bool
	held    bool // its transaction has committed

	query statement.Rows          // nil once it has ended
	end   context.CancelCauseFunc // of the query's context, which outlasts any one statement
	read  int64                   // rows taken from the query
	kept  rowStore                // the last of those

	position int64 // 0 is before the first row, and read+1 after the last
	row      []value.Value

	busy, closed bool
	failure      error
}

func (c *cursor) onRow() bool { return 0 < c.position && c.position <= c.read }

// follow makes the query stop when a statement's context ends, until the result is called.
func (c *cursor) follow(ctx context.Context) (stop func() bool) {
	return context.AfterFunc(ctx, func() { c.end(sqlerr.Canceled(ctx)) })
}

// during does work with the query under a statement's context.
func (c *cursor) during(ctx context.Context, work func() error) error {
	defer c.follow(ctx)()
	c.owner.Session.NestedSteps++ // a failure of the query must not undo what has run since it last did
	return c.exclusively(ctx, work)
}

// exclusively does work with the query, which may call routines and may end the transaction.
func (c *cursor) exclusively(ctx context.Context, work func() error) error {
	c.busy = true
	defer func() {
		if c.busy = false; c.closed {
			c.close()
		}
	}()
	if c.failure = work(); ctx.Err() != nil && sqlerr.Is(c.failure, sqlerr.QueryCanceled) {
		c.failure = sqlerr.Canceled(ctx) // which wraps the error of that context, not of the query's
	}
	return c.failure
}

// close may be repeated. A busy cursor is freed when its work returns.
func (c *cursor) close() {
	if name := c.node.Name.Word(); c.owner.open[name] == c {
		delete(c.owner.open, name)
	}
	if c.closed = true; !c.busy {
		c.endQuery()
		c.kept.reset()
		c.row = nil
	}
}

func (c *cursor) endQuery() {
	if query := c.query; query != nil {
		c.query = nil
		_, _ = query.Close(nil) // Next has reported any failure
	}
	c.end(nil)
}

// pull takes the next row from the query, or ends it. The row is valid until the next call.
func (c *cursor) pull(keep bool) ([]value.Value, error) {
	row, more, err := c.query.Next()
	if !more {
		c.endQuery()
		return nil, err
	}
	if c.read++; c.scrolls && !c.node.Scroll && !c.node.Hold && c.kept.bytes() > maxUnaskedBytes {
		c.scrolls, keep = false, false
		c.kept.reset()
	}
	if keep {
		err = c.kept.add(row)
	}
	return row, err
}

// seek moves to a row, or to the end that lies before it, and reports whether it exists.
func (c *cursor) seek(number int64) (found bool, err error) {
	for c.read < number && c.query != nil {
		row, err := c.pull(c.scrolls)
		if err != nil {
			return false, err
		}
		if c.read == number {
			c.position, c.row = number, append(c.row[:0], row...)
			return true, nil
		}
	}
	if c.position = max(0, min(number, c.read+1)); !c.onRow() {
		return false, nil
	}
	c.row, err = c.kept.get(c.row[:0], c.kept.count()-1-(c.read-number))
	return err == nil, err
}
