package matview

import (
	"bytes"
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/continuous"
	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/query/write"
	"github.com/solidgo/solidgo/internal/store/lock"
	"github.com/solidgo/solidgo/internal/store/table"
	"github.com/solidgo/solidgo/internal/value"
)

// watcher passes written rows to the views that read them.
type watcher struct {
	statement   *write.Statement
	subscribers []subscriber
	// locked lists the views, however far above, whose writers take turns. Taking these locks
	// first, and in order, keeps them out of deadlocks with the locks on rows.
	locked []*view
}

// A subscriber is a view that reads the watched table.
type subscriber struct {
	view   *view
	feed   *continuous.Feed // nil if the view must be recomputed
	fields []int            // that it reads; nil if it notices every update
}

// viewLock tells the lock on a view's upkeep from the catalog's own, which are 0 or odd.
const viewLock = 2

// maxFedRows bounds the rows that a large statement keeps for a view.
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
	for _, o := range w.subscribers {
		v := o.view
		if before != nil && after != nil && o.fields != nil && sameFields(before, after, o.fields) {
			continue
		}
		if v.dirty, v.whole = true, v.whole || o.feed == nil; v.whole {
			continue
		}
		if before != nil {
			o.feed.Rows = append(o.feed.Rows, continuous.FedRow{ID: id, Data: before, Removed: true})
		}
		if after != nil {
			if kept == nil {
				kept = slices.Clone(after)
			}
			o.feed.Rows = append(o.feed.Rows, continuous.FedRow{ID: id, Data: kept})
		}
		switch {
		case len(o.feed.Rows) < maxFedRows:
		case !v.isSingleScan():
			v.whole = true
		case v.strategy == byGroup: // the view's expressions must not see half a statement's totals
			v.redactErrors(func() { v.addTerms(&v.early, 1, nil) })
			o.feed.Rows = nil
		default:
			v.catchUp()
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
