package table

import (
	"bytes"

	"github.com/solidgo/solidgo/internal/store/mvcc"
)

// A presence says whether a row meets a condition in the latest state.
type presence uint8

const (
	absent   presence = iota
	present           // whatever becomes of the writes so far
	leaving           // as committed, but another transaction has changed that
	arriving          // only in some uncommitted image of another transaction
)

// presenceOf tests every image that the row may be left with. It leaves them in
// tx.images, newest first and the committed one last.
func (tx *Tx) presenceOf(t *Table, id RowID, meets func(image) bool) (presence, blocker, error) {
	ref, err := t.heap.Read(uint64(id))
	if err != nil {
		return absent, blocker{}, err
	}
	m, err := newest(&ref, &tx.imageBuffer)
	tx.images = append(tx.images[:0], m)
	head := t.chains.Head(uint64(id))
	other := tx.blockerAt(head)
	for v := head; other.owner != nil && v != nil && v.Txn == head.Txn; v = v.Older() {
		if v.Kind != mvcc.Lock {
			tx.images = append(tx.images, v.Before)
		}
	}
	ref.Release()
	if err != nil {
		return absent, blocker{}, err
	}
	met, committed := 0, false
	for _, m := range tx.images {
		if committed = m != nil && meets(m); committed {
			met++
		}
	}
	switch {
	case met == 0:
		return absent, blocker{}, nil
	case met == len(tx.images):
		return present, blocker{}, nil
	case committed:
		return leaving, other, nil
	}
	return arriving, other, nil
}

func (tx *Tx) presenceOfKey(x *Index, id RowID, prefix []byte) (presence, blocker, error) {
	return tx.presenceOf(x.table, id, func(m image) bool { return tx.hasPrefix(x, m, prefix) })
}

func (tx *Tx) hasPrefix(x *Index, m image, prefix []byte) bool {
	key := x.keyOf(m, &tx.keyBytes)
	return key != nil && bytes.HasPrefix(key, prefix)
}
