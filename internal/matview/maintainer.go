package matview

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/lock"
	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/query/standing"
	"github.com/solidgo/solidgo/internal/query/write"
	"github.com/solidgo/solidgo/internal/table"
	"github.com/solidgo/solidgo/internal/value"
)

// Maintainer keeps the views over the tables that one statement writes. The Host of its exec.Env is a standing.Host.
type Maintainer struct {
	statement *write.Statement
	views     []*view
}

// Follow returns the maintainer for a statement.
func Follow(s *write.Statement) *Maintainer { return &Maintainer{statement: s} }

// Extend adds the views over the tables that a statement may write, and what those and the constraints over them read.
// It reports whether there is any of either.
func Extend(schema *catalog.Snapshot, reach *write.Reach) (followed bool) {
	for i := 0; i < len(reach.Written); i++ {
		for _, reader := range standing.ReadersOf(schema, reach.Written[i].ID) {
			if followed = true; reader.View() != nil {
				reach.Write(reader.View())
			}
			for _, t := range standing.TablesOf(schema, reader.Source()) {
				reach.Consult(t)
			}
		}
	}
	return followed
}

func (m *Maintainer) view(t *catalog.Table) *view {
	if i := slices.IndexFunc(m.views, func(v *view) bool { return v.table.ID == t.ID }); i >= 0 {
		return m.views[i]
	}
	v := newView(m.statement, t)
	m.views = append(m.views, v)
	return v
}

func (m *Maintainer) viewsOver(t catalog.ID, columns []int) (views []*view) {
	for _, reader := range standing.ReadersOf(m.statement.Env().Catalog, t) {
		if over := reader.View(); over != nil && m.view(over).notices(t, columns) {
			views = append(views, m.view(over))
		}
	}
	return views
}

// Watch returns the watcher of one way to write t.
func (m *Maintainer) Watch(t *catalog.Table, columns []int) write.Watcher {
	views := m.viewsOver(t.ID, columns)
	if views == nil {
		return nil
	}
	w := &watcher{statement: m.statement}
	for _, v := range views {
		w.outlets = append(w.outlets, outlet{v, v.feeds[t.ID], fieldsRead(v.scans, t.ID)})
	}
	for i := 0; i < len(views); i++ {
		for _, above := range m.viewsOver(views[i].table.ID, nil) {
			if !slices.Contains(views, above) {
				views = append(views, above)
			}
		}
	}
	w.locked = slices.DeleteFunc(views, (*view).isSolitary)
	slices.SortFunc(w.locked, func(a, b *view) int { return cmp.Compare(a.table.ID, b.table.ID) })
	return w
}

// fieldsRead returns nil if a scan reads the row's version, which every update changes.
func fieldsRead(scans []*plan.Scan, t catalog.ID) []int {
	fields := []int{}
	for _, scan := range scans {
		if scan.Table.ID != t {
			continue
		}
		if scan.RowVersion != plan.NoSlot {
			return nil
		}
		for position, slot := range scan.Columns {
			if slot != plan.NoSlot {
				fields = append(fields, scan.Table.Columns[position].Field)
			}
		}
	}
	return fields
}

// Recompute has a view made again from its whole query, at the next catching up. Its other writers have been stopped.
func (m *Maintainer) Recompute(t *catalog.Table) {
	v := m.view(t)
	v.dirty, v.whole = true, true
}

// CatchUp brings each view up to date, after those that it reads.
func (m *Maintainer) CatchUp() {
	for {
		var next *view
		for _, v := range m.views {
			if v.dirty && (next == nil || cmp.Or(cmp.Compare(v.depth, next.depth), cmp.Compare(v.table.ID, next.table.ID)) < 0) {
				next = v
			}
		}
		if next == nil {
			return
		}
		next.catchUp()
	}
}

func (v *view) catchUp() { eval.Check(v.withoutValues(v.update())) }

func (v *view) update() (err error) {
	defer eval.Catch(&err)
	v.storage.open(v)
	defer v.storage.close()
	if v.whole || !v.applyFeeds() {
		v.recompute()
	}
	v.forget()
	return nil
}

// Finish has nothing left to do.
func (*Maintainer) Finish() {}

// Close drops what a failed statement left.
func (m *Maintainer) Close() {
	for _, v := range m.views {
		v.forget()
	}
}

// watcher passes written rows to the views that read them.
type watcher struct {
	statement *write.Statement
	outlets   []outlet
	// locked lists the views, however far above, whose writers take turns. Taking these locks
	// first, and in order, keeps them out of deadlocks with the locks on rows.
	locked []*view
}

type outlet struct {
	view   *view
	feed   *standing.Feed // nil if the view must be recomputed
	fields []int          // that it reads; nil if it notices every update
}

// viewLock tells the lock on a view's upkeep from the catalog's own, which are 0 or odd.
const viewLock = 2

// maxFedRows bounds the memory of a large statement. Past it, a solitary view catches up and any other is recomputed.
const maxFedRows = 1 << 16

func (w *watcher) Open() {
	env := w.statement.Env()
	for _, v := range w.locked {
		key := lock.Key{Class: lock.Catalog, A: uint64(v.table.ID), B: viewLock}
		eval.Check(env.Tx.Lock(env.Context, key, lock.Exclusive, lock.Savepoint, env.Tx.LockTimeout))
	}
}

func (w *watcher) Changed(id table.RowID, before, after []byte) {
	var kept []byte
	for _, o := range w.outlets {
		v := o.view
		if before != nil && after != nil && o.fields != nil && sameFields(before, after, o.fields) {
			continue
		}
		if v.dirty, v.whole = true, v.whole || o.feed == nil; v.whole {
			continue
		}
		if before != nil {
			o.feed.Rows = append(o.feed.Rows, standing.FedRow{ID: id, Data: before, Removed: true})
		}
		if after != nil {
			if kept == nil {
				kept = slices.Clone(after)
			}
			o.feed.Rows = append(o.feed.Rows, standing.FedRow{ID: id, Data: kept})
		}
		if len(o.feed.Rows) >= maxFedRows {
			if v.whole = !v.isSolitary(); !v.whole {
				v.catchUp()
			}
		}
	}
}

func sameFields(a, b []byte, fields []int) bool {
	for _, field := range fields {
		x, inA := value.RowField(a, field)
		if y, inB := value.RowField(b, field); inA != inB || !bytes.Equal(x, y) {
			return false
		}
	}
	return true
}
