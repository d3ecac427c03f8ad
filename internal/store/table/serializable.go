package table

import (
	"bytes"
	"slices"
	"sync"

	"github.com/solidgo/solidgo/internal/store/mvcc"
)

// A readSet is what a SERIALIZABLE transaction has read from its snapshot. The
// methods that add to it do nothing on a nil one.
type readSet struct {
	mu     sync.Mutex // parallel scans add to it
	tables map[*Table]*tableReads
}

type tableReads struct {
	all     bool
	matches []func(row []byte) bool
	rows    map[RowID]struct{}
	indexes map[*Index]*indexReads
}

type indexReads struct {
	prefixes map[string]struct{}
	lengths  []int // of the prefixes
	ranges   []readRange
}

type readRange struct {
	low, high []byte // [low, high); an empty high is no bound
	match     func(row []byte) bool
}

// maxConditions bounds the scans of one table or index that are kept apart.
// Past it the whole counts as read.
const maxConditions = 4096

func (r *readSet) add(t *Table, to func(*tableReads)) {
	r.mu.Lock()
	defer r.mu.Unlock()
	reads := r.tables[t]
	if reads == nil {
		if r.tables == nil {
			r.tables = make(map[*Table]*tableReads)
		}
		reads = new(tableReads)
		r.tables[t] = reads
	}
	if !reads.all {
		to(reads)
	}
}

func (r *readSet) addScan(t *Table, match func([]byte) bool) {
	if r == nil {
		return
	}
	r.add(t, func(reads *tableReads) {
		if match == nil || len(reads.matches) == maxConditions {
			*reads = tableReads{all: true}
		} else {
			reads.matches = append(reads.matches, match)
		}
	})
}

func (r *readSet) addRow(t *Table, id RowID) {
	if r == nil {
		return
	}
	r.add(t, func(reads *tableReads) {
		if reads.rows == nil {
			reads.rows = make(map[RowID]struct{})
		}
		reads.rows[id] = struct{}{}
	})
}

func (r *readSet) addKeys(x *Index, add func(*indexReads)) {
	if r != nil {
		r.add(x.table, func(reads *tableReads) { add(reads.of(x)) })
	}
}

func (r *tableReads) of(x *Index) *indexReads {
	if r.indexes == nil {
		r.indexes = make(map[*Index]*indexReads)
	}
	if r.indexes[x] == nil {
		r.indexes[x] = new(indexReads)
	}
	return r.indexes[x]
}

func (r *indexReads) addPrefix(prefix []byte) {
	if r.prefixes == nil {
		r.prefixes = make(map[string]struct{})
	}
	r.prefixes[string(prefix)] = struct{}{}
	if !slices.Contains(r.lengths, len(prefix)) {
		r.lengths = append(r.lengths, len(prefix))
	}
}

func (r *indexReads) addRange(low, high []byte, match func([]byte) bool) {
	if len(r.ranges) == maxConditions {
		r.ranges = nil
		r.addPrefix(nil)
	}
	r.ranges = append(r.ranges, readRange{bytes.Clone(low), bytes.Clone(high), match})
}

// covers reports whether row, which has key, was among the reads.
func (r *indexReads) covers(key, row []byte) bool {
	for _, length := range r.lengths {
		if length <= len(key) {
			if _, found := r.prefixes[string(key[:length])]; found {
				return true
			}
		}
	}
	return slices.ContainsFunc(r.ranges, func(read readRange) bool {
		return bytes.Compare(key, read.low) >= 0 && (len(read.high) == 0 || bytes.Compare(key, read.high) < 0) &&
			(read.match == nil || read.match(row))
	})
}

func (r *tableReads) covers(m image, buffer *[]byte) bool {
	if m == nil {
		return false
	}
	for x, reads := range r.indexes {
		if key := x.keyOf(m, buffer); key != nil && reads.covers(key, m.data()) {
			return true
		}
	}
	return slices.ContainsFunc(r.matches, func(match func([]byte) bool) bool { return match(m.data()) })
}

// validateEarly validates the transaction against the commits so far, without
// holding others up, and returns the last of them.
func (tx *Tx) validateEarly() (Timestamp, error) {
	if tx.reads == nil {
		return 0, nil
	}
	s := tx.store
	s.commitMu.Lock()
	since, last := s.commits[s.commitsUpTo(tx.at):], s.ordered
	s.commitMu.Unlock()
	return last, tx.validate(since)
}

// validate fails if one of commits wrote something that the transaction read,
// or would have read. The transaction's pin keeps their versions.
func (tx *Tx) validate(commits []*record) error {
	tx.reads.mu.Lock()
	defer tx.reads.mu.Unlock()
	for _, r := range commits {
		for _, c := range r.changes {
			if conflict, err := tx.conflictsWith(c); err != nil {
				return err
			} else if conflict {
				return tx.serializationFailure("read/write dependencies among transactions")
			}
		}
	}
	return nil
}

func (tx *Tx) conflictsWith(c change) (bool, error) {
	v := c.version
	if v == nil {
		t, isTable := c.schema.object.(*Table)
		return isTable && c.schema.kind == dropObject && t.CreatedAt() != 0 && tx.reads.tables[t] != nil, nil
	}
	reads := tx.reads.tables[c.table]
	if reads == nil || v.Kind == mvcc.Lock {
		return false, nil
	}
	if reads.all || reads.covers(v.Before, &tx.keyBytes) {
		return true, nil
	}
	for id := RowID(v.Row); id < RowID(v.Row)+RowID(v.Count); id++ {
		if _, read := reads.rows[id]; read {
			return true, nil
		}
		after, err := c.table.imageAfter(v, id, &tx.imageBuffer)
		if err != nil || reads.covers(after, &tx.keyBytes) {
			return err == nil, err
		}
	}
	return false, nil
}

// imageAfter returns a row as v left it.
func (t *Table) imageAfter(v *mvcc.Version, id RowID, buffer *[]byte) (image, error) {
	ref, err := t.heap.Read(uint64(id))
	if err != nil {
		return nil, err
	}
	defer ref.Release()
	var next *mvcc.Version
	for newer := t.chains.Head(uint64(id)); newer != v && newer != nil; newer = newer.Older() {
		next = newer
	}
	if next != nil {
		return next.Before, nil
	}
	return newest(&ref, buffer)
}
