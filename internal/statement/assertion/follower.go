package assertion

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/continuous"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/query/write"
	"github.com/solidgo/solidgo/internal/store/table"
)

// follower gathers what one statement does to constraints, and hands that to its connection's Checker.
type follower struct {
	statement *write.Statement
	watchers  []*watcher
	checker   *Checker // while the statement counts among its writing ones
}

// watcher is one way to write a table.
type watcher struct {
	table *catalog.Table
	// whole lists the constraints that any such write may break anywhere, and byRow those that only the written row may break.
	whole, byRow []identity

	changed bool
	rows    []table.RowID
}

// Follow returns what keeps assertions and checks for a statement.
func Follow(s *write.Statement) write.Follower { return &follower{statement: s} }

func (f *follower) Watch(t *catalog.Table, columns []int) write.Watcher {
	env := f.statement.Env()
	w := &watcher{table: t}
	for _, reader := range continuous.DependentsOf(env.Catalog, t.ID) {
		if reader.View() != nil {
			continue
		}
		id := identityOf(reader)
		c := env.Host.(Host).Checker().constraint(env, id)
		notices := func(scan *plan.Scan) bool { return scan != c.own && continuous.Notices(scan, t.ID, columns) }
		switch ownRows := c.own != nil && id.object == t.ID; {
		case slices.ContainsFunc(c.scans, notices) && !id.notValid, ownRows && c.own.RowVersion != plan.NoSlot:
			w.whole = append(w.whole, id)
		case ownRows && readsAny(c, columns):
			w.byRow = append(w.byRow, id)
		}
	}
	if w.whole == nil && w.byRow == nil {
		return nil
	}
	f.watchers = append(f.watchers, w)
	return w
}

// readsAny reports whether a check's condition reads one of the columns of its row, or there are none: the row is new.
func readsAny(c *constraint, columns []int) bool {
	used := c.Source().Dependencies()
	return columns == nil || slices.ContainsFunc(columns, func(position int) bool {
		return position < len(c.table.Columns) && slices.Contains(used, catalog.Dependency{Object: c.table.ID, Column: c.table.Columns[position].ID})
	})
}

func (*watcher) Open() {}

func (w *watcher) Changed(id table.RowID, _, after []byte) {
	if w.changed = true; after != nil && w.byRow != nil {
		w.rows = append(w.rows, id)
	}
}

func (f *follower) CatchUp() {
	if f.checker == nil {
		f.checker = f.statement.Env().Host.(Host).Checker()
		f.checker.writing++
	}
}

func (f *follower) Finish() {
	env := f.statement.Env()
	user := env.Host.(Host).User()
	for _, w := range f.watchers {
		if !w.changed {
			continue
		}
		for _, id := range w.whole {
			f.checker.addPending(id, user, nil, nil)
		}
		for i := 0; i < len(w.byRow) && w.rows != nil; i++ {
			f.checker.addPending(w.byRow[i], user, w.table, w.rows)
		}
	}
	if f.checker.writing == 1 {
		f.checker.testImmediate(env)
	}
}

func (f *follower) Close() {
	for _, w := range f.watchers {
		w.changed, w.rows = false, nil
	}
	if f.checker != nil {
		f.checker.writing--
		f.checker = nil
	}
}
