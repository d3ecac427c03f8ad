package table

import (
	"bytes"

	"github.com/solidgo/solidgo/internal/store/mvcc"
)

// Undoing a write asks whether an older image of the row has the same index entry. A search of
// the chain answers that, but for a row that one transaction has changed very often, a search
// for each change would take quadratic time. Such a row's entries are counted once instead.

// longChain is the number of a transaction's own versions that are searched before they are counted.
const longChain = 32

type rowInIndex struct {
	index *Index
	row   RowID
}

// entryCounts is the entries of the images that one transaction has replaced in a row. It lasts for one undoTo.
type entryCounts struct {
	counts map[string]int
	oldest *mvcc.Version // of the transaction's own; a purge may cut what is older
}

// olderImageHas reports whether an image in the chain from v has the entry, which may be nil.
// It must be called for each version with an image as that is undone.
func (e *entryRemover) olderImageHas(x *Index, v *mvcc.Version, id RowID, entry []byte) bool {
	older := v
	if own := e.counted[rowInIndex{x, id}]; own != nil {
		found := own.counts[string(entry)] > 0
		if v.Kind >= mvcc.Update {
			own.counts[string(x.entryOf(v.Before, id, &e.other))]--
		}
		if found {
			return true
		}
		older = own.oldest.Older()
	}
	for searched := 0; older != nil && entry != nil; older = older.Older() {
		if older.Kind >= mvcc.Update && bytes.Equal(x.entryOf(older.Before, id, &e.other), entry) {
			return true
		}
		if searched++; searched > longChain && older.Txn == v.Txn {
			e.countEntries(x, v, id)
			return e.olderImageHas(x, v, id, entry)
		}
	}
	return false
}

func (e *entryRemover) countEntries(x *Index, head *mvcc.Version, id RowID) {
	own := &entryCounts{counts: map[string]int{}}
	for v := head; v != nil && v.Txn == head.Txn; v = v.Older() {
		if own.oldest = v; v.Kind >= mvcc.Update {
			own.counts[string(x.entryOf(v.Before, id, &e.other))]++
		}
	}
	if e.counted == nil {
		e.counted = map[rowInIndex]*entryCounts{}
	}
	e.counted[rowInIndex{x, id}] = own
}
