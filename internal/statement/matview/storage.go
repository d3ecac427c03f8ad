package matview

import (
	"bytes"
	"crypto/sha256"
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/query/write"
	"github.com/solidgo/solidgo/internal/store/table"
	"github.com/solidgo/solidgo/internal/value"
)

// The fields of a stored row. The view's columns follow.
const (
	keyField = iota
	stateField
	firstColumnField
)

// maxKeyBytes is the length from which a key is replaced by its hash.
const maxKeyBytes = 128

// shortened keeps a key within what an index takes. No key of values starts with 0xFF.
func shortened(key []byte) []byte {
	if len(key) < maxKeyBytes {
		return key
	}
	hash := sha256.Sum256(key)
	return append([]byte{0xFF}, hash[:]...)
}

// withKey returns a view's definition with the key and the aggregate state as its last columns, and
// the key's index as its last index. That has the id of the view's storage.
func withKey(view *catalog.Table) *catalog.Table {
	t := view.Copy().(*catalog.Table)
	for field := range firstColumnField {
		t.LastColumn++
		t.Columns = append(t.Columns, catalog.Column{ID: t.LastColumn, Type: value.TypeOf(value.Bytes), Field: field, Hidden: true})
	}
	t.Indexes = append(t.Indexes, &catalog.Index{ID: t.Storage, Name: t.Name, Unique: true, Keys: []catalog.IndexKey{{Column: t.LastColumn - 1}}})
	return t
}

// storage reads and writes a view's rows by key.
type storage struct {
	table    *catalog.Table // as withKey gives it
	writer   *write.Writer
	inserter *write.Inserter
	updater  *write.Updater
	deleter  *write.Deleter
	columns  *value.RowDecoder
	old      []value.Value
	cursor   table.IndexCursor
	prefix   []byte

	// Between open and close.
	rows        *table.Table
	index       [1]*table.Index
	pessimistic bool
	// snapshot is the transaction's own kind, so that above READ COMMITTED a row which another has since written is a conflict.
	snapshot *table.Snapshot
	latest   *table.Snapshot // nil unless snapshot may show the view as it was before some commit
}

func (s *storage) open(v *view) {
	if s.deleter == nil {
		s.prepare(v)
	}
	s.inserter.Open()
	s.updater.Open()
	s.deleter.Open()
	env := v.env()
	var err error
	s.rows, s.pessimistic, err = env.Host.Table(s.table)
	eval.Check(err)
	s.index[0], err = env.Host.Index(s.table, s.table.Indexes[len(s.table.Indexes)-1])
	eval.Check(err)
	s.snapshot = env.Tx.Snapshot(env.Context)
	if env.Tx.Options().Isolation >= table.RepeatableRead && !s.pessimistic {
		s.latest = env.Tx.Latest(env.Context)
	}
}

func (s *storage) prepare(v *view) {
	s.table = withKey(v.table)
	set, columns := make([]int, v.width, v.width+1), make([]value.RowColumn, v.width)
	for i := range set {
		c := &s.table.Columns[i]
		set[i], columns[i] = i, value.RowColumn{Slot: c.Field, Kind: c.Type.Kind, Dest: i}
	}
	s.columns, s.old = value.NewRowDecoder(columns), make([]value.Value, v.width)
	s.writer = v.statement.Writer(s.table)
	s.inserter, s.updater = s.writer.Inserter(), s.writer.Updater(append(set, len(s.table.Columns)-1), true)
	s.deleter = s.writer.Deleter()
}

func (s *storage) close() {
	if s.snapshot.Release(); s.latest != nil {
		s.latest.Release()
		s.latest = nil
	}
	clear(s.old)
	s.cursor.Release()
	s.snapshot, s.rows, s.index[0] = nil, nil, nil
}

// seek finds the row of a key, which it does not lock. Its Data lasts until the next call.
//
// Above READ COMMITTED, it is a conflict if another has written the key since the snapshot. The
// tables' rows do not always show that: those of a pessimistic table are written as they are now.
func (s *storage) seek(key []byte) (row table.Row, found bool) {
	s.prefix = value.AppendKey(s.prefix[:0], value.NewBytes(key), 0)
	if s.latest == nil {
		return s.seekIn(s.snapshot)
	}
	now, _ := s.seekIn(s.latest)
	if row, found = s.seekIn(s.snapshot); row.ID != now.ID || row.Version != now.Version {
		eval.Raise(concurrentChangeError(s.table))
	}
	return row, found
}

func (s *storage) seekIn(snapshot *table.Snapshot) (row table.Row, found bool) {
	s.cursor.Seek(snapshot, s.index[0], s.prefix, table.Access{Pessimistic: s.pessimistic, ForUpdate: true})
	if !s.cursor.Next() {
		eval.Check(s.cursor.Err())
		return table.Row{}, false
	}
	return table.Row{ID: s.cursor.ID(), Data: s.cursor.Row(), Version: s.cursor.Version()}, true
}

// lock returns the newest version of a key's row, which has no Data if there is none.
func (s *storage) lock(key []byte) table.Row {
	if row, found := s.seek(key); found {
		return s.writer.Lock(s.snapshot, row.ID).Row
	}
	return table.Row{}
}

func (s *storage) fill(row, values []value.Value, key, state []byte) {
	copy(row, values)
	row[len(row)-2], row[len(row)-1] = value.NewBytes(key), value.NewBytes(state)
}

// insert adds a row, unless another transaction has just added its key. Then it returns that row, locked.
func (s *storage) insert(key []byte, values []value.Value, state []byte) table.Locked {
	s.fill(s.inserter.Row(), values, key, state)
	return s.inserter.InsertOrFind(s.snapshot, s.index[:], true)
}

// append adds a row whose key is known to be new.
func (s *storage) append(key []byte, values []value.Value, state []byte) {
	s.fill(s.inserter.Row(), values, key, state)
	s.inserter.Insert()
}

func (s *storage) update(old table.Row, values []value.Value, state []byte) {
	s.fill(s.updater.Row(), values, nil, state)
	s.updater.Update(old)
}

// put makes a key's row as given, writing nothing if it already is. No other transaction is writing that key.
func (s *storage) put(key []byte, values []value.Value, state []byte) table.RowID {
	row, found := s.seek(key)
	if found {
		s.columns.Borrow(row.Data, s.old)
		if slices.EqualFunc(s.old, values, value.Identical) && bytes.Equal(stateOf(row), state) {
			return row.ID
		}
		row = s.writer.Lock(s.snapshot, row.ID).Row
	}
	if row.Data == nil {
		inserted := s.insert(key, values, state)
		if row = inserted.Row; inserted.Status == table.Inserted {
			return row.ID
		}
	}
	s.update(row, values, state)
	return row.ID
}

func (s *storage) remove(locked table.Row) {
	if locked.Data != nil {
		s.deleter.Delete(locked)
	}
}

func stateOf(row table.Row) []byte {
	state, _ := value.RowField(row.Data, stateField)
	return state
}
