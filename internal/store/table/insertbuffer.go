package table

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

const (
	// bulkRows is how many rows a transaction writes before its inserts use insert buffers.
	bulkRows = 2048
	// A batch is large enough to be worth waking a goroutine, and small enough to wait for.
	// Within that it grows with the transaction, so that each leaf gets several of its entries.
	minBatchEntries   = 1024
	maxBatchBytes     = 1 << 20
	rowsPerBatchEntry = 16
	// entriesPerGate keeps a checkpoint's wait short even if each entry takes a read.
	entriesPerGate = 32
)

// An insertBuffer holds entries that large transactions have yet to add to an index that is
// not unique. They go in a sorted batch at a time, on another core, while the inserts go on.
//
// It only ever has entries of rows that are not committed, which most readers cannot
// see and recovery undoes. Whoever needs them calls flushBuffer first.
type insertBuffer struct {
	waiting atomic.Bool // some entry may not be in the tree; written under mu

	mu      sync.Mutex
	filling entryBatch

	// addMu is held while adding, and is taken with no other lock held.
	addMu  sync.Mutex
	adding entryBatch // changed under both; left with entries only by an error
	sorted sorter
}

type entryBatch struct {
	bytes []byte
	ends  []int32
}

func (b entryBatch) all(yield func(entry []byte) bool) {
	start := int32(0)
	for _, end := range b.ends {
		if !yield(b.bytes[start:end]) {
			return
		}
		start = end
	}
}

// entries returns the set of all that may not be in the tree. b may be nil.
func (b *insertBuffer) entries() map[string]bool {
	if b == nil {
		return map[string]bool{}
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	set := map[string]bool{}
	for _, batch := range [...]entryBatch{b.adding, b.filling} {
		for entry := range batch.all {
			set[string(entry)] = true
		}
	}
	return set
}

// bufferEntry puts an entry in the insert buffer of x.
func (tx *Tx) bufferEntry(x *Index, entry []byte) {
	if !slices.Contains(tx.buffered, x) {
		tx.buffered = append(tx.buffered, x)
	}
	if x.buffer.Load() == nil {
		x.buffer.CompareAndSwap(nil, new(insertBuffer))
	}
	b := x.buffer.Load()
	b.mu.Lock()
	b.filling.bytes = append(b.filling.bytes, entry...)
	b.filling.ends = append(b.filling.ends, int32(len(b.filling.bytes)))
	if uint64(len(b.filling.ends)) >= max(minBatchEntries, tx.written/rowsPerBatchEntry) || len(b.filling.bytes) >= maxBatchBytes {
		tx.filled = append(tx.filled, x)
	}
	if !b.waiting.Load() {
		b.waiting.Store(true)
	}
	b.mu.Unlock()
}

// startBatches has the batches that the last insert filled added in the background.
func (tx *Tx) startBatches() error {
	filled := tx.filled
	tx.filled = nil
	for _, x := range filled {
		b := x.buffer.Load()
		b.addMu.Lock()
		if err := x.nextBatch(); err != nil {
			b.addMu.Unlock()
			return err
		}
		add := func() {
			defer b.addMu.Unlock()
			_ = x.addBatch() // the next holder tries again, and reports it
		}
		if tx.store.options.Manual {
			add()
		} else {
			go add()
		}
	}
	return nil
}

// nextBatch finishes the batch being added, and puts the one being filled in its place. The caller holds addMu.
func (x *Index) nextBatch() error {
	if err := x.addBatch(); err != nil {
		return err
	}
	b := x.buffer.Load()
	b.mu.Lock()
	defer b.mu.Unlock()
	b.adding, b.filling = b.filling, b.adding
	return nil
}

// addBatch may be repeated after an error, as adding an entry twice does nothing. The caller holds addMu.
func (x *Index) addBatch() error {
	b := x.buffer.Load()
	if err := sqlerr.Protect(x.addSorted); err != nil {
		return err
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	b.adding = entryBatch{b.adding.bytes[:0], b.adding.ends[:0]}
	return nil
}

func (x *Index) addSorted() error {
	b := x.buffer.Load()
	sorted := &b.sorted
	sorted.items, sorted.arena = sorted.items[:0], sorted.arena[:0]
	for entry := range b.adding.all {
		sorted.hold(entry)
	}
	sorted.sortItems()
	for items := range slices.Chunk(sorted.items, entriesPerGate) {
		var entries [entriesPerGate][]byte
		for i, item := range items {
			entries[i] = sorted.bytesOf(item)
		}
		if err := x.addAscending(entries[:len(items)]); err != nil {
			return err
		}
	}
	return nil
}

func (x *Index) addAscending(entries [][]byte) error {
	gate := &x.table.store.gate
	gate.RLock()
	defer gate.RUnlock()
	return x.tree.InsertAscending(entries)
}

// flushBuffer returns once every entry buffered so far is in the tree.
func (x *Index) flushBuffer() error {
	b := x.buffer.Load()
	if b == nil || !b.waiting.Load() {
		return nil
	}
	b.addMu.Lock()
	defer b.addMu.Unlock()
	err := x.nextBatch()
	if err == nil {
		err = x.addBatch()
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	if err == nil && len(b.filling.ends) == 0 {
		b.adding, b.filling, b.sorted = entryBatch{}, entryBatch{}, sorter{}
		b.waiting.Store(false)
	}
	return err
}

// flushBuffers flushes the insert buffers that the transaction has used. It comes before
// the transaction commits or undoes anything.
func (tx *Tx) flushBuffers() (err error) {
	for _, x := range tx.buffered {
		if failure := x.flushBuffer(); failure != nil {
			err = failure
		}
	}
	if err == nil {
		tx.buffered, tx.filled = nil, nil
	}
	return err
}
