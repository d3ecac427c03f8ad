package write

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/store/table"
	"github.com/solidgo/solidgo/internal/value"
)

func isCheckedForEachRow(index *catalog.Index) bool {
	return index.Unique && index.Timing == catalog.NotDeferrable && index.Dialect.Has(dialect.UniqueForEachRow)
}

// isCheckedLater reports whether a key may wait for the end of the statement.
func (s *Statement) isCheckedLater(id table.IndexID) bool {
	_, index := s.indexOf(id)
	return index == nil || !isCheckedForEachRow(index)
}

// settleUnique checks the keys written since start, except in the indexes that skip names.
func (s *Statement) settleUnique(start table.Savepoint, skip func(table.IndexID) bool) {
	if !s.env.Tx.MayHaveDuplicates() {
		return
	}
	duplicate, err := s.env.Tx.Settle(s.env.Context, start, skip)
	if eval.Check(err); duplicate != nil {
		t, index := s.indexOf(duplicate.Index)
		eval.Raise(uniqueViolation(s.detailFormatter(), t, index, duplicate.Row))
	}
}

// awaitKeyWriters comes before other statements run inside this one. They may lock rows that
// another writer of the same unique key needs, so it is too late to wait for that writer after them.
func (s *Statement) awaitKeyWriters() {
	tx := s.env.Tx
	if !tx.MayHaveDuplicates() {
		return
	}
	if s.awaitedIn != s.number {
		s.awaited, s.awaitedIn = s.start, s.number
	}
	eval.Check(tx.AwaitKeyWriters(s.env.Context, s.awaited, s.deferred))
	tx.SetSavepoint(&s.awaited)
}

// defersIndex is asked only about an index in which a key may have been repeated.
func (s *Statement) defersIndex(id table.IndexID) bool {
	t, index := s.indexOf(id)
	if index == nil {
		// A nested statement wrote it, and has checked it or put it off.
		return true
	}
	deferred := s.host.Deferred()
	if !deferred.Defers(t, index.Name, index.Timing) {
		return false
	}
	deferred.addUnique(t.ID)
	return true
}

func (s *Statement) indexOf(id table.IndexID) (*catalog.Table, *catalog.Index) {
	for _, w := range s.open {
		if index := s.findIndex(w.table, id); index != nil {
			return w.table, index
		}
	}
	return nil, nil
}

// findIndex returns the unique index of t that is stored under id, or nil.
func (p *prober) findIndex(t *catalog.Table, id table.IndexID) *catalog.Index {
	for _, index := range t.Indexes {
		if index.Unique {
			if stored, err := p.host.Index(t, index); err == nil && stored.ID() == id {
				return index
			}
		}
	}
	return nil
}

func uniqueViolation(v detailFormatter, t *catalog.Table, index *catalog.Index, row []byte) error {
	ids, columns := make([]catalog.ColumnID, len(index.Keys)), make([]value.RowColumn, len(index.Keys))
	for i, k := range index.Keys {
		ids[i], columns[i] = k.Column, rowColumn(t.Column(k.Column), i)
	}
	key := make([]value.Value, len(ids))
	value.NewRowDecoder(columns).Borrow(row, key)
	err := sqlerr.New(sqlerr.UniqueViolation, "duplicate key value violates unique constraint %q", index.Name)
	err.Detail = v.key(t, ids, key) + " already exists."
	return nameObjects(err, index.Name, v.schema, t, ids)
}
