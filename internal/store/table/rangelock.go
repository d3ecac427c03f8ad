package table

import (
	"context"
	"slices"
	"sync"

	"github.com/solidgo/solidgo/internal/store/lock"
)

// rangeLocks are the key ranges of a pessimistic table that SERIALIZABLE
// transactions have read. Writers wait before they put a key into one; the rows
// already there are locked one by one.
type rangeLocks struct {
	mu   sync.RWMutex // a writer shares it from its check to its last index entry
	held map[*Tx]*tableReads

	waitingMu sync.Mutex
	waiting   []*Tx // writers; their keys do not change while they are here
}

// lockRange locks a range of keys until the transaction ends. It first gives way to writers
// that wait to get into the range, which new readers would otherwise starve.
func (tx *Tx) lockRange(ctx context.Context, x *Index, add func(*indexReads), wait WaitPolicy) error {
	for {
		writer := tx.tryLockRange(x, add)
		if writer.owner == nil {
			return nil
		}
		if err := tx.await(ctx, writer, x.table.rowKey(lock.Row, 0), tx.tableTimeout(wait)); err != nil {
			return err
		}
	}
}

func (tx *Tx) tryLockRange(x *Index, add func(*indexReads)) blocker {
	r := &x.table.rangeLocks
	r.mu.Lock()
	defer r.mu.Unlock()
	r.waitingMu.Lock()
	defer r.waitingMu.Unlock()
	held := r.held[tx]
	for _, writer := range r.waiting {
		wanted := new(tableReads)
		if add(wanted.of(x)); wanted.blocks(&writer.keys) && (held == nil || !held.blocks(&writer.keys)) {
			return blocker{writer.owner, writer.owner.Epoch()}
		}
	}
	if held == nil {
		if r.held == nil {
			r.held = make(map[*Tx]*tableReads)
		}
		held = new(tableReads)
		r.held[tx] = held
		tx.rangeLocked = append(tx.rangeLocked, x.table)
	}
	add(held.of(x))
	return blocker{}
}

func (r *tableReads) blocks(keys *keyChanges) bool {
	return slices.ContainsFunc(keys.added, func(a addedKey) bool {
		reads := r.indexes[a.index]
		return reads != nil && reads.covers(keys.key(a), nil)
	})
}

func (tx *Tx) releaseRangeLocks() {
	for _, t := range tx.rangeLocked {
		t.rangeLocks.mu.Lock()
		delete(t.rangeLocks.held, tx)
		t.rangeLocks.mu.Unlock()
	}
	tx.rangeLocked = nil
	tx.owner.Advance()
}

// awaitRangeLocks waits until no other transaction has locked a range with a key in tx.keys. Unless
// it fails, it returns with t.rangeLocks.mu shared.
func (tx *Tx) awaitRangeLocks(ctx context.Context, t *Table) error {
	r := &t.rangeLocks
	for waited := false; ; waited = true {
		r.mu.RLock()
		reader := r.blockerOf(tx)
		if reader.owner == nil {
			if waited {
				r.setWaiting(tx, false)
			}
			return nil
		}
		if !waited {
			r.setWaiting(tx, true)
		}
		r.mu.RUnlock()
		if err := tx.await(ctx, reader, t.rowKey(lock.Row, 0), tx.LockTimeout); err != nil {
			r.setWaiting(tx, false)
			tx.owner.Advance()
			return err
		}
	}
}

func (r *rangeLocks) blockerOf(writer *Tx) blocker {
	for reader, reads := range r.held {
		if reader != writer && reads.blocks(&writer.keys) {
			return blocker{reader.owner, reader.owner.Epoch()}
		}
	}
	return blocker{}
}

func (r *rangeLocks) setWaiting(writer *Tx, waiting bool) {
	r.waitingMu.Lock()
	defer r.waitingMu.Unlock()
	if waiting {
		r.waiting = append(r.waiting, writer)
	} else {
		r.waiting = slices.DeleteFunc(r.waiting, func(other *Tx) bool { return other == writer })
	}
}
