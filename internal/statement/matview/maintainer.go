package matview

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/continuous"
	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/query/write"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// Maintainer keeps the views over the tables that one statement writes. The Host of its exec.Env is a continuous.Host.
type Maintainer struct {
	statement *write.Statement
	views     []*view
}

// Follow returns the maintainer for a statement.
func Follow(s *write.Statement) *Maintainer { return &Maintainer{statement: s} }

// Extend adds the views over the tables that a statement may write, and what those and the constraints over them read.
// It reports whether there is any of either.
func Extend(schema *catalog.Snapshot, reach *write.AffectedTables) (followed bool) {
	for i := 0; i < len(reach.Written); i++ {
		for _, reader := range continuous.DependentsOf(schema, reach.Written[i].ID) {
			if followed = true; reader.View() != nil {
				reach.Write(reader.View())
			}
			for _, t := range continuous.TablesOf(schema, reader.Source()) {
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

// viewsOver lists the views that a write to t concerns. An outdated view is left out: nobody reads
// it until it has been computed in full, and the write may be the one that makes that possible.
func (m *Maintainer) viewsOver(t catalog.ID, columns []int) (views []*view) {
	schema := m.statement.Env().Catalog
	for _, reader := range continuous.DependentsOf(schema, t) {
		if over := reader.View(); over != nil && !continuous.IsOutdated(schema, over.Query) && m.view(over).notices(t, columns) {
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
		w.subscribers = append(w.subscribers, subscriber{v, v.feeds[t.ID], fieldsRead(v.scans, t.ID)})
	}
	for i := 0; i < len(views); i++ {
		for _, above := range m.viewsOver(views[i].table.ID, nil) {
			if !slices.Contains(views, above) {
				views = append(views, above)
			}
		}
	}
	w.locked = slices.DeleteFunc(views, (*view).isSingleScan)
	slices.SortFunc(w.locked, func(a, b *view) int { return cmp.Compare(a.table.ID, b.table.ID) })
	return w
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

func (v *view) catchUp() {
	v.redactErrors(func() {
		v.storage.open(v)
		defer v.storage.close()
		if v.whole || !v.applyFeeds() {
			v.recompute()
		}
		v.forget()
	})
}

// redactErrors runs upkeep, and removes from its errors the values that the statement's user may not read.
func (v *view) redactErrors(upkeep func()) {
	err := sqlerr.Protect(func() error {
		upkeep()
		return nil
	})
	if sqlerr.IsOfClass(err, sqlerr.DataException) || sqlerr.IsOfClass(err, sqlerr.CheckViolation) {
		rights := v.env().Catalog.RightsOf(v.env().Host.(write.Host).User())
		err = continuous.WithoutValues(err, rights, v.scans, fmt.Sprintf("cannot keep materialized view %q current", v.table.Name))
	}
	eval.Check(err)
}

// Finish has nothing left to do.
func (*Maintainer) Finish() {}

// Close drops what a failed statement left.
func (m *Maintainer) Close() {
	for _, v := range m.views {
		v.forget()
	}
}
