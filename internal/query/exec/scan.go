package exec

import (
	"slices"

	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/store/table"
	"github.com/solidgo/solidgo/internal/value"
)

// scan is what heap and index scans share: the table, and the way from a stored row to the frame.
type scan struct {
	hashed  bool // a keyedScan answers in its place
	program *Program
	node    *plan.Scan
	frame   []value.Value

	// A row is decoded in two steps, so that one which fails the filter costs little.
	filter         eval.Condition
	tested, passed *value.RowDecoder // nil for no columns
	borrows        bool              // the filter keeps no value, so it may read them in place
	rowID, version *value.Value      // nil unless read

	held        releaser       // the cursor
	share       table.RowRange // of a parallel worker
	topN        *topNFilter
	limit       *firstRows // nil unless that may want only the first rows of the scan's order
	prefetchers []*probePrefetcher
	predicate   predicate

	// Set for each execution.
	table   *table.Table
	indexes []*table.Index // by path
	access  table.Access
}

type releaser interface{ Release() }

func (c *Compiler) scan(n *plan.Scan) Iterator {
	if len(n.Paths) == 0 {
		h := &heapScan{}
		h.compile(c, n, &h.cursor)
		return c.keyed(h)
	}
	return c.indexScan(n)
}

func (s *scan) compile(c *Compiler, n *plan.Scan, cursor releaser) {
	s.program, s.node, s.frame, s.held = c.program, n, c.Frame(), cursor
	s.indexes = make([]*table.Index, len(n.Paths))
	if s.access.ForUpdate = n.ForWrite; n.ForWrite {
		s.access.Wait = c.wait
	}
	var tested plan.SlotSet
	if n.Filter != nil {
		tested, s.borrows = plan.ReadSlots(n.Filter), !plan.Contains(n.Filter, mayKeepValues)
		s.tested = decoderFor(n, func(slot plan.Slot, _ value.Kind) bool { return tested.Has(slot) })
	}
	s.passed = decoderFor(n, func(slot plan.Slot, kind value.Kind) bool {
		return c.IsRead(slot) && (!tested.Has(slot) || s.borrows && mayPointIntoRow(kind))
	})
	s.filter = c.Condition(n.Filter)
	if c.IsRead(n.RowID) {
		s.rowID = &s.frame[n.RowID]
	}
	if c.IsRead(n.RowVersion) {
		s.version = &s.frame[n.RowVersion]
	}
	c.program.scans = append(c.program.scans, s)
}

func mayKeepValues(e plan.Expr) bool {
	switch e.(type) {
	case *plan.Subquery, *plan.RoutineCall:
		return true
	}
	return false
}

func mayPointIntoRow(k value.Kind) bool {
	return k == value.Text || k == value.Bytes || k == value.UUID || k.IsJSON() || k == value.Array
}

// decoderFor returns a decoder into the frame for the columns that are wanted, or nil for none.
func decoderFor(n *plan.Scan, wanted func(plan.Slot, value.Kind) bool) *value.RowDecoder {
	columns := make([]value.RowColumn, 0, 16)
	for i, slot := range n.Columns {
		if column := &n.Table.Columns[i]; slot != plan.NoSlot && wanted(slot, column.Type.Kind) {
			columns = append(columns, value.RowColumn{Slot: column.Field, Kind: column.Type.Kind, Missing: column.Missing, Dest: int(slot)})
		}
	}
	if len(columns) == 0 {
		return nil
	}
	return value.NewRowDecoder(columns)
}

func (p *Program) scanOf(n *plan.Scan) *scan {
	return p.scans[slices.IndexFunc(p.scans, func(s *scan) bool { return s.node == n })]
}

func (s *scan) resolve(host Host) {
	var err error
	s.table, s.access.Pessimistic, err = host.Table(s.node.Table)
	eval.Check(err)
	for i := range s.indexes {
		if index := s.node.Paths[i].Index; index != nil {
			s.indexes[i], err = host.Index(s.node.Table, index)
			eval.Check(err)
		}
	}
}

func (s *scan) release() {
	s.held.Release()
	s.table, s.access.Match, s.predicate.built = nil, nil, 0
	for i := range s.indexes {
		s.indexes[i] = nil
	}
}

// snapshot readies access for a cursor, and returns the snapshot to open it in.
func (s *scan) snapshot() *table.Snapshot {
	snapshot := s.program.env.Snapshot
	if s.filter != nil && snapshot.WantsMatch(s.access.Pessimistic) {
		s.updateMatch()
	}
	return snapshot
}

// accept puts a stored row in the frame, and reports whether it passes the filter.
func (s *scan) accept(row *table.Row) bool {
	if s.rowID != nil {
		*s.rowID = value.NewInt(int64(row.ID))
	}
	if s.version != nil {
		*s.version = value.NewInt(int64(row.Version))
	}
	if s.filter != nil {
		switch {
		case s.tested == nil:
		case s.borrows:
			s.tested.Borrow(row.Data, s.frame)
		default:
			s.tested.Decode(row.Data, s.frame, &s.program.arena)
		}
		if !s.filter() {
			return false
		}
	}
	if s.passed != nil {
		s.passed.Decode(row.Data, s.frame, &s.program.arena)
	}
	return true
}

// heapScan reads a table in the order of its row ids, a page at a time.
type heapScan struct {
	scan
	cursor   table.HeapCursor
	rows     []table.Row
	position int
}

func (h *heapScan) Open() {
	snapshot := h.snapshot()
	h.rows, h.position = nil, 0
	h.cursor.Open(snapshot, h.table, h.share, h.access)
}

func (h *heapScan) Next() bool {
	for {
		for h.position < len(h.rows) {
			if h.topN != nil && h.topN.active {
				if h.position += h.topN.skip(h.rows[h.position:]); h.position == len(h.rows) {
					break
				}
			}
			h.position++
			if h.accept(&h.rows[h.position-1]) {
				return true
			}
		}
		h.program.poll()
		if h.rows, h.position = h.cursor.NextPage(), 0; len(h.rows) == 0 {
			eval.Check(h.cursor.Err())
			return false
		}
		for _, s := range h.prefetchers {
			s.visit(h.rows)
		}
	}
}
