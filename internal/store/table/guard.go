package table

import (
	"context"
	"slices"
	"sync"

	"github.com/solidgo/solidgo/internal/store/lock"
)

// guards are the key ranges of a pessimistic table that SERIALIZABLE
// transactions have read. Writers wait before they put a key into one; the rows
// already there are locked one by one.
type guards struct {
	mu   sync.RWMutex // a writer shares it from its check to its last index entry
	held map[*Tx]*tableReads

	waitingMu sync.Mutex
	waiting   []*Tx // writers; their keys do not change while they are here
}

// guard adds a range until the transaction ends. It first gives way to writers
// that wait to get into the range, which new readers would otherwise starve.
func (tx *Tx) guard(ctx context.Context, x *Index, add func(*indexReads), wait WaitPolicy) error {
	for {
		writer := tx.tryGuard(x, add)
		if writer.owner == nil {
			return nil
		}
		if err := tx.await(ctx, writer, x.table.rowKey(lock.Row, 0), tx.tableTimeout(wait)); err != nil {
			return err
		}
	}
}

func (tx *Tx) tryGuard(x *Index, add func(*indexReads)) rival {
	g := &x.table.guards
	g.mu.Lock()
	defer g.mu.Unlock()
	g.waitingMu.Lock()
	defer g.waitingMu.Unlock()
	held := g.held[tx]
	for _, writer := range g.waiting {
		wanted := new(tableReads)
		if add(wanted.of(x)); wanted.keepsOut(&writer.keys) && (held == nil || !held.keepsOut(&writer.keys)) {
			return rival{writer.owner, writer.owner.Epoch()}
		}
	}
	if held == nil {
		if g.held == nil {
			g.held = make(map[*Tx]*tableReads)
		}
		held = new(tableReads)
		g.held[tx] = held
		tx.guarded = append(tx.guarded, x.table)
	}
	add(held.of(x))
	return rival{}
}

func (r *tableReads) keepsOut(keys *keyChanges) bool {
	return slices.ContainsFunc(keys.added, func(a addedKey) bool {
		reads := r.indexes[a.index]
		return reads != nil && reads.covers(keys.key(a), nil)
	})
}

func (g *guards) remove(tx *Tx) {
	g.mu.Lock()
	defer g.mu.Unlock()
	delete(g.held, tx)
}

// passGuards waits until no other transaction guards a key in tx.keys. Unless
// it fails, it returns with t.guards.mu shared.
func (tx *Tx) passGuards(ctx context.Context, t *Table) error {
	g := &t.guards
	for waited := false; ; waited = true {
		g.mu.RLock()
		reader := g.inTheWayOf(tx)
		if reader.owner == nil {
			if waited {
				g.setWaiting(tx, false)
			}
			return nil
		}
		if !waited {
			g.setWaiting(tx, true)
		}
		g.mu.RUnlock()
		if err := tx.await(ctx, reader, t.rowKey(lock.Row, 0), tx.LockTimeout); err != nil {
			g.setWaiting(tx, false)
			tx.owner.Advance()
			return err
		}
	}
}

func (g *guards) inTheWayOf(writer *Tx) rival {
	for reader, reads := range g.held {
		if reader != writer && reads.keepsOut(&writer.keys) {
			return rival{reader.owner, reader.owner.Epoch()}
		}
	}
	return rival{}
}

func (g *guards) setWaiting(writer *Tx, waiting bool) {
	g.waitingMu.Lock()
	defer g.waitingMu.Unlock()
	if waiting {
		g.waiting = append(g.waiting, writer)
	} else {
		g.waiting = slices.DeleteFunc(g.waiting, func(other *Tx) bool { return other == writer })
	}
}
