package exec

import (
	"slices"

	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/query/hashtable"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/store/table"
	"github.com/solidgo/solidgo/internal/value"
)

// indexScan reads a table through the key ranges of one or more paths.
type indexScan struct {
	scan
	paths  []indexPath
	cursor table.IndexCursor
	byID   *table.RowCursor // for the paths that have no index
	seen   *hashtable.Table // the row ids so far, if there are several paths

	moved *movedRows // nil unless others can move keys past the scan

	path      int  // the current one
	reading   bool // the cursor is on one of its ranges
	unfetched bool // that range is a row id, still to be read
}

type indexPath struct {
	keyRanges
	// covered lists the key columns up to the last one read, if the key holds all that is read.
	covered []coveredColumn
}

type coveredColumn struct {
	cell  *value.Value // nil to skip the column
	typ   value.Type
	order value.KeyOrder
}

func (c *Compiler) indexScan(n *plan.Scan) Iterator {
	s := &indexScan{paths: make([]indexPath, len(n.Paths))}
	s.compile(c, n, &s.cursor)
	for i := range n.Paths {
		path := &s.paths[i]
		path.compile(c, &n.Paths[i])
		if n.Paths[i].Index == nil {
			s.byID = new(table.RowCursor)
			c.AtClose(s.byID.Release)
		} else if n.Paths[i].Covering && s.version == nil {
			path.covered, path.keyRange.KeysOnly = c.coveredColumns(n, &n.Paths[i])
		}
	}
	if len(n.Paths) > 1 {
		s.seen = hashtable.New(value.BigInt)
		c.AtClose(s.seen.Reset)
	}
	return s
}

func (c *Compiler) coveredColumns(n *plan.Scan, path *plan.IndexPath) (columns []coveredColumn, ok bool) {
	var decoded plan.SlotSet
	wanted := 0
	for _, key := range path.Index.Keys {
		position := n.Table.Position(key.Column)
		column := coveredColumn{typ: n.Table.Columns[position].Type, order: keyOrder(key)}
		if slot := n.Columns[position]; c.IsRead(slot) && value.KeyDecodable(column.typ) {
			column.cell, wanted = &c.Frame()[slot], len(columns)+1
			decoded.Add(slot)
		}
		columns = append(columns, column)
	}
	return columns[:wanted], !slices.ContainsFunc(n.Columns, func(slot plan.Slot) bool { return c.IsRead(slot) && !decoded.Has(slot) })
}

func (s *indexScan) Open() {
	if s.seen != nil {
		s.seen.Reset()
	}
	snapshot := s.snapshot()
	if s.path, s.moved = 0, nil; s.access.Pessimistic {
		s.moved = s.followMoves(snapshot)
	}
	s.openRange(snapshot, s.paths[0].first())
}

// openRange puts the cursor on the current range of the current path, if there is one.
func (s *indexScan) openRange(snapshot *table.Snapshot, found bool) {
	s.program.Tick()
	if s.reading = found; !found || s.indexes[s.path] == nil {
		s.unfetched = found
		return
	}
	path := &s.paths[s.path]
	if r := &path.keyRange; path.point && !r.KeysOnly && !r.Reverse {
		s.cursor.Seek(snapshot, s.indexes[s.path], r.Low, s.access)
	} else {
		s.cursor.Open(snapshot, s.indexes[s.path], *r, s.access)
	}
}

func (s *indexScan) Next() bool {
	for {
		path := &s.paths[s.path]
		if s.unfetched {
			if s.unfetched = false; s.acceptID(path) {
				return true
			}
		} else if s.reading && s.indexes[s.path] != nil {
			for s.cursor.Next() {
				s.program.Tick()
				if s.acceptEntry(path) {
					return true
				}
			}
			eval.Check(s.cursor.Err())
		}
		switch {
		case s.reading && !path.point:
			s.openRange(s.program.env.Snapshot, path.next())
		case s.path+1 < len(s.paths):
			s.path++
			s.openRange(s.program.env.Snapshot, s.paths[s.path].first())
		default:
			return false
		}
	}
}

func (s *indexScan) acceptEntry(path *indexPath) bool {
	if s.moved != nil && !s.moved.admit() || s.seen != nil && s.isRepeat(s.cursor.ID()) {
		return false
	}
	if !path.keyRange.KeysOnly {
		return s.accept(&table.Row{ID: s.cursor.ID(), Data: s.cursor.Row(), Version: s.cursor.Version()})
	}
	if s.rowID != nil {
		*s.rowID = value.NewInt(int64(s.cursor.ID()))
	}
	key := s.cursor.Key()
	for i := range path.covered {
		if column := &path.covered[i]; column.cell == nil {
			key = value.SkipKey(key, column.typ.Kind, column.order)
		} else {
			*column.cell, key = value.DecodeKey(key, column.typ, column.order, &s.program.arena)
		}
	}
	return s.filter.Holds()
}

func (s *indexScan) acceptID(path *indexPath) bool {
	id, _ := value.DecodeIntKey(path.keyRange.Low)
	if id < 1 || s.seen != nil && s.isRepeat(table.RowID(id)) {
		return false
	}
	row, found, err := s.byID.Fetch(s.program.env.Snapshot, s.table, table.RowID(id), s.access)
	eval.Check(err)
	return found && s.accept(&row)
}

func (s *indexScan) isRepeat(id table.RowID) bool {
	_, added := s.seen.Add([]value.Value{value.NewInt(int64(id))})
	s.program.limitMemory(s.seen.Bytes(), "a union of index scans")
	return !added
}
