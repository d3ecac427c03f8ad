package engine

import (
	"slices"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/store/table"
)

// openQueries are the open queries that can see writes of the running transaction. Undoing
// those writes would change their rows half way. So ROLLBACK completes them first, and
// any other undoing of the transaction makes them fail.
type openQueries struct {
	cursors []*cursor
	hooked  bool
}

// watch adds c to the list, if it is a query that can see the transaction's writes.
func (s *openQueries) watch(c *cursor) {
	control := c.session.state.Control
	if c.source == nil || c.entered || !control.Tx.Wrote() {
		return
	}
	s.cursors = append(s.cursors, c)
	if !s.hooked {
		s.hooked = true
		control.Attach(table.Hook{Undo: s.fail, Committed: func() { *s = openQueries{} }})
	}
}

func (s *openQueries) forget(c *cursor) {
	if i := slices.Index(s.cursors, c); i >= 0 {
		s.cursors = slices.Delete(s.cursors, i, i+1)
	}
}

// complete runs each listed query to its end, and keeps its remaining rows in memory.
func (s *openQueries) complete() {
	for len(s.cursors) > 0 {
		s.cursors[0].buffer()
	}
}

func (s *openQueries) fail() {
	for s.hooked = false; len(s.cursors) > 0; {
		s.cursors[0].finish(sqlerr.New(sqlerr.InvalidCursorState, "the query's transaction was rolled back before all its rows were read"))
	}
}
