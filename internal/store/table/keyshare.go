package table

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/solidgo/solidgo/internal/store/lock"
)

const (
	// maxParentLocks is how many parents a transaction locks in the lock manager. It holds the rest in keyShares.
	maxParentLocks = 1024

	keyBlockRows = 256
	// keyBlockBytes is about what a keyBlock costs, with its place in the map.
	keyBlockBytes = 96
)

// keyShares holds shared locks on the keys of a table's rows as one bit for each row, for
// transactions whose foreign keys rely on very many parents.
//
// A bit stands for a Shared lock of class RowKey, on the same terms: its holder sets it and then
// looks at the lock manager and the row's chain, and whoever wants the row's keys looks at the
// bits under the row's latch or with the lock in the manager. One of the two sees the other.
type keyShares struct {
	holders atomic.Int32 // len(held), to be read without mu
	mu      sync.Mutex
	held    map[*Tx]*keyBitmap
}

// A keyBitmap is the rows whose keys one transaction shares.
type keyBitmap struct {
	blocks []keyBlock     // oldest first
	places map[uint64]int // in blocks, by number
}

type keyBlock struct {
	number uint64
	seq    uint64 // Tx.seq when it was made
	bits   [keyBlockRows / 64]uint64
}

// word returns the place of a row's bit, or nil if the row has no block.
func (b *keyBitmap) word(id RowID) (word *uint64, bit uint64) {
	if i, found := b.places[uint64(id)/keyBlockRows]; found {
		word = &b.blocks[i].bits[id%keyBlockRows/64]
	}
	return word, 1 << (id % 64)
}

// setKeyBit reports whether the bit is new.
func (tx *Tx) setKeyBit(t *Table, id RowID) bool {
	k := &t.keyShares
	k.mu.Lock()
	defer k.mu.Unlock()
	own := k.held[tx]
	if own == nil {
		if k.held == nil {
			k.held = map[*Tx]*keyBitmap{}
		}
		own = &keyBitmap{places: map[uint64]int{}}
		k.held[tx], tx.sharesKeysOf = own, append(tx.sharesKeysOf, t)
		k.holders.Add(1)
	}
	word, bit := own.word(id)
	if word == nil {
		number := uint64(id) / keyBlockRows
		own.places[number], own.blocks = len(own.blocks), append(own.blocks, keyBlock{number: number, seq: tx.seq})
		tx.undoBytes += keyBlockBytes
		word, _ = own.word(id)
	}
	isNew := *word&bit == 0
	*word |= bit
	return isNew
}

func (tx *Tx) clearKeyBit(t *Table, id RowID) {
	k := &t.keyShares
	k.mu.Lock()
	word, bit := k.held[tx].word(id)
	*word &^= bit
	k.mu.Unlock()
	tx.owner.Advance()
}

// releaseKeyBits gives up the blocks that were made from seq on. Bits that were added to older blocks stay.
func (tx *Tx) releaseKeyBits(seq uint64) {
	released := false
	tx.sharesKeysOf = slices.DeleteFunc(tx.sharesKeysOf, func(t *Table) bool {
		k := &t.keyShares
		k.mu.Lock()
		defer k.mu.Unlock()
		own := k.held[tx]
		if own.blocks[0].seq >= seq {
			delete(k.held, tx)
			k.holders.Add(-1)
			released = true
			return true
		}
		for last := len(own.blocks) - 1; own.blocks[last].seq >= seq; last-- {
			delete(own.places, own.blocks[last].number)
			own.blocks, released = own.blocks[:last], true
		}
		return false
	})
	if released {
		tx.owner.Advance()
	}
}

// keySharer returns another transaction that has the bit of a row.
func (tx *Tx) keySharer(t *Table, id RowID) blocker {
	k := &t.keyShares
	if k.holders.Load() == 0 {
		return blocker{}
	}
	k.mu.Lock()
	defer k.mu.Unlock()
	for other, rows := range k.held {
		if word, bit := rows.word(id); other != tx && word != nil && *word&bit != 0 {
			return blocker{other.owner, other.owner.Epoch()}
		}
	}
	return blocker{}
}

// keysAreShared reports whether another transaction relies on the unique keys of a row.
func (tx *Tx) keysAreShared(t *Table, id RowID) bool {
	return tx.owner.Contended(t.rowKey(lock.RowKey, id), lock.Exclusive) || tx.keySharer(t, id).owner != nil
}

// lockKeys takes the Exclusive lock on a row's keys, and waits for the transactions that have the row's bit.
// It waits for them before it queues too. The lock manager does not know them as holders, so one that
// asked for the lock next would queue behind this transaction, and the two would deadlock.
func (tx *Tx) lockKeys(ctx context.Context, t *Table, id RowID, timeout time.Duration) (err error) {
	key := t.rowKey(lock.RowKey, id)
	for locked := false; err == nil; {
		switch sharer := tx.keySharer(t, id); {
		case sharer.owner != nil:
			err = tx.await(ctx, sharer, key, timeout)
		case locked:
			return nil
		default:
			locked, err = true, tx.Lock(ctx, key, lock.Exclusive, lock.Savepoint, timeout)
		}
	}
	return err
}
