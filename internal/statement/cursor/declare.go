package cursor

import (
	"context"
	"time"

	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement"
	"github.com/solidgo/solidgo/internal/store/table"
)

// Declare carries out DECLARE.
func (s *Cursors) Declare(r statement.Request, node *ast.DeclareCursor) error {
	if err := s.admit(node); err != nil {
		return err
	}
	c := &cursor{owner: s, node: node, created: time.Now(), kept: newRowStore(s.TempFiles)}
	life, end := context.WithCancelCause(context.Background())
	c.end = end
	err := c.during(r.Context(), func() (err error) {
		c.query, err = r.Open(life, c.bind)
		return err
	})
	if err != nil {
		c.close()
		return err
	}
	if c.columns, c.table = c.query.Columns(), c.query.Table(); c.table != nil {
		c.columns = c.columns[:len(c.columns)-1]
	}
	if s.open == nil {
		s.open = make(map[string]*cursor)
	}
	s.open[node.Name.Word()] = c
	s.Session.Control.Attach(table.Hook{Undo: c.close, Prepare: c.beforeCommit, Committed: func() { c.held = true }})
	return nil
}

func (s *Cursors) admit(node *ast.DeclareCursor) error {
	state := s.Session
	if err := s.requireAccess(); err != nil {
		return err
	}
	if err := state.BeginImplicitly(); err != nil {
		return err
	}
	switch {
	case !node.Hold && !state.Control.Explicit() && !state.InRoutine():
		err := sqlerr.New(sqlerr.NoActiveTransaction, "DECLARE CURSOR can only be used in transaction blocks")
		return sqlerr.Hinted(err, "begin a transaction, or declare it WITH HOLD")
	case s.open[node.Name.Word()] != nil:
		return sqlerr.At(node.Name.Offset(), sqlerr.DuplicateCursor, "cursor %q already exists", node.Name.Name)
	case len(s.open) >= maxCursors:
		return sqlerr.New(sqlerr.ProgramLimitExceeded, "a connection can have at most %d open cursors", maxCursors)
	}
	return nil
}

func (c *cursor) bind(env *binder.Env) (*plan.Statement, error) {
	node := c.node
	bound, rowsOf, err := binder.BindCursor(env, node.Query)
	switch {
	case err != nil:
		return nil, err
	case bound.Writes:
		return nil, sqlerr.New(sqlerr.FeatureNotSupported, "DECLARE CURSOR must not contain data-modifying statements in WITH")
	case len(node.Query.Locks) == 0:
	case node.Scroll:
		return nil, sqlerr.Unsupported("DECLARE SCROLL CURSOR with row locks")
	case node.Hold:
		return nil, sqlerr.Unsupported("DECLARE CURSOR WITH HOLD with row locks")
	case node.Insensitive:
		return nil, sqlerr.New(sqlerr.InvalidCursorDefinition, "DECLARE INSENSITIVE CURSOR with row locks is not valid")
	}
	c.reads = nil
	for _, t := range bound.Tables {
		c.reads = append(c.reads, t.ID)
	}
	bound.RowsOf, c.scrolls = env.Catalog.Table(rowsOf), node.Scroll || !node.NoScroll && !bound.Locks
	return bound, nil
}

// beforeCommit closes the cursor, or makes it independent of the transaction.
func (c *cursor) beforeCommit(ctx context.Context) error {
	if !c.node.Hold || c.failure != nil {
		c.close()
	}
	if c.query == nil {
		return nil
	}
	return c.during(ctx, func() (err error) {
		for c.query != nil && err == nil {
			_, err = c.pull(true)
		}
		return err
	})
}
