package table

import (
	"context"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/heap"
	"github.com/solidgo/solidgo/internal/storage/index"
	"github.com/solidgo/solidgo/internal/storage/pager"
	"github.com/solidgo/solidgo/internal/store/mvcc"
)

// Check verifies pages, free space, row counts, heaps against their indexes, and unique
// keys. It returns XX001 for the first fault. Writers and checkpoints go on beside it.
//
// The pages are audited as they were at one moment, which pauses writers as the start of a
// checkpoint does. Rows and index entries are then compared as they are.
func (s *Store) Check(ctx context.Context) error {
	pin := s.clock.NewPin()
	defer s.purgeIfDue()
	defer pin.Close()
	c := entryChecker{ctx: ctx, store: s, committed: mvcc.View{At: pin.Now()}, buffered: map[*Index]map[string]bool{}}
	audit, tables, err := s.startAudit(ctx)
	if err != nil {
		return err
	}
	defer audit.Close()
	return decoding(func() error {
		for _, t := range tables {
			if err := t.check(audit); err != nil {
				return err
			}
		}
		if err := audit.Finish(); err != nil {
			return err
		}
		for _, t := range tables {
			if err := c.checkTable(t.table); err != nil {
				return err
			}
		}
		return nil
	})
}

// An auditedTable is a table as it was when an audit began.
type auditedTable struct {
	table   *Table
	heap    heap.State
	roots   []pager.PageID // of its indexes
	rows    int64
	dropped bool
}

func (s *Store) startAudit(ctx context.Context) (*pager.Audit, []auditedTable, error) {
	if err := s.lockCheckpoints(ctx); err != nil {
		return nil, nil, err
	}
	defer s.checkpointMu.Unlock()
	s.gate.Lock()
	defer s.gate.Unlock()
	if err := s.Err(); err != nil {
		return nil, nil, err
	}
	s.directoryMu.Lock()
	defer s.directoryMu.Unlock()
	var tables []auditedTable
	for _, t := range s.sortedTables() {
		audited := auditedTable{table: t, heap: t.heap.State(), rows: t.Rows(), dropped: t.dropped.Load()}
		for _, x := range t.allIndexes() {
			audited.roots = append(audited.roots, x.tree.Root())
		}
		tables = append(tables, audited)
	}
	return s.pager.NewAudit(ctx, s.fs), tables, nil
}

func (t auditedTable) check(audit *pager.Audit) error {
	live, err := heap.Check(audit, t.heap)
	if err == nil && live != t.rows && !t.dropped {
		return sqlerr.Corrupt("table %d has %d rows but counts %d", t.table.id, live, t.rows)
	}
	for i := 0; i < len(t.roots) && err == nil; i++ {
		err = index.Check(audit, t.roots[i], nil)
	}
	return err
}

func soundPage(data *pager.Buffer) bool { return heap.Sound(data) || index.Sound(data) }
