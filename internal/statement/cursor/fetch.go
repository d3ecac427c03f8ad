package cursor

import (
	"context"

	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement"
	"github.com/solidgo/solidgo/internal/value"
)

// Fetch carries out FETCH or MOVE.
func (s *Cursors) Fetch(r statement.Request, node *ast.Fetch) error {
	c, err := s.find(node.Cursor)
	if err != nil {
		return err
	}
	if c.failure != nil {
		failed := sqlerr.New(sqlerr.NotInPrerequisiteState, "cursor %q cannot be run", node.Cursor.Name)
		failed.Detail = "it has failed: " + sqlerr.From(c.failure).Message
		return failed
	}
	if node.Move && node.Count == 0 && node.Direction != ast.Absolute {
		if c.onRow() {
			r.SetRowsAffected(1)
		}
		return nil
	}
	f := &fetch{cursor: c, ctx: r.Context(), step: 1, left: 1}
	if err := f.aim(node); err != nil {
		return err
	}
	s.Session.NestedSteps++
	if f.stop = c.follow(f.ctx); node.Move {
		r.SetSource(nil, f, false)
	} else {
		r.SetSource(c.columns, f, !s.Session.InRoutine())
	}
	return nil
}

// fetch yields the rows that one FETCH or MOVE passes.
type fetch struct {
	*cursor
	ctx  context.Context
	stop func() bool

	next, step int64 // the number of a row, and what leads to the one after it
	left       int64
	passed     int64
}

// aim finds the first row that a statement asks for.
func (f *fetch) aim(node *ast.Fetch) error {
	count := node.Count
	switch {
	case node.Direction == ast.Absolute:
		f.next = count
	case node.Direction == ast.Relative || count == 0:
		f.next = f.position + min(count, ast.AllRows-f.position)
	case count > 0:
		f.next, f.left = f.position+1, count
	default:
		f.next, f.step, f.left = f.position-1, -1, -count
	}
	if !f.scrolls && (f.next < f.position || f.next == f.position && f.onRow()) {
		err := sqlerr.New(sqlerr.NotInPrerequisiteState, "cursor can only scan forward")
		return sqlerr.Hinted(err, "declare it with SCROLL option to enable backward scan")
	}
	if node.Direction != ast.Absolute || count >= 0 {
		return nil
	}
	return f.during(f.ctx, func() (err error) {
		for f.query != nil && err == nil {
			_, err = f.pull(true)
		}
		f.next = f.read + 1 + count
		return err
	})
}

func (f *fetch) Next() (found bool, err error) {
	switch {
	case f.left == 0:
		return false, nil
	case f.ctx.Err() != nil:
		err = sqlerr.Canceled(f.ctx)
	case f.closed:
		err = sqlerr.New(sqlerr.InvalidCursorState, "cursor %q was closed before all the rows of FETCH were read", f.node.Name.Name)
	default:
		err = f.exclusively(f.ctx, func() (err error) {
			found, err = f.seek(f.next)
			return err
		})
	}
	if found = found && !f.closed; !found {
		f.left = 0
		return false, err
	}
	f.next, f.left, f.passed = f.next+f.step, f.left-1, f.passed+1
	return true, nil
}

func (f *fetch) Row(dst []value.Value) []value.Value { return append(dst, f.row[:len(f.columns)]...) }

// Close moves past the rows that nobody has read, as the statement was to. If that fails, the next FETCH says so.
func (f *fetch) Close() statement.Result {
	for more := true; more; {
		more, _ = f.Next()
	}
	f.stop()
	return statement.Result{RowsAffected: f.passed}
}
