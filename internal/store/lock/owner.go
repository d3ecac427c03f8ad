package lock

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

// Owner holds locks for one connection. Only Epoch may be called concurrently.
type Owner struct {
	// A deadlock's victim is the owner with the lowest Priority, then the lowest Cost.
	Priority int
	Cost     uint64
	Phase    Phase

	manager  *Manager
	id       uint64
	grants   [Session][]grant // by duration, oldest first
	session  map[grant]int
	signal   chan outcome
	timer    *time.Timer
	lastWait outcome

	// recent is the last private lock taken, until any lock is released. Asking again needs no mutex.
	recent privateLock

	privateMu sync.Mutex
	private   []privateLock

	epoch   atomic.Uint64
	watched atomic.Bool

	// Guarded by manager.mu.
	wait     wait
	watchers []*Owner
	visited  uint64
}

type grant struct {
	key  Key
	mode Mode
}

// NewOwner registers an owner. The id only labels it in Locks.
func (m *Manager) NewOwner(id uint64) *Owner {
	o := &Owner{manager: m, id: id}
	m.mu.Lock()
	defer m.mu.Unlock()
	m.owners = append(m.owners, o)
	return o
}

// Close releases every lock of o, which is not used again.
func (o *Owner) Close() {
	for d := range Session {
		o.ReleaseTo(d, 0)
	}
	for class := range numClasses {
		o.UnlockAll(class)
	}
	o.Advance()
	m := o.manager
	m.mu.Lock()
	defer m.mu.Unlock()
	m.owners = without(m.owners, o)
}

// Acquire takes a lock, waiting its turn for at most timeout. It fails with
// 55P03 after that, 40P01 as the victim of a deadlock, and 57014 when ctx ends.
func (o *Owner) Acquire(ctx context.Context, key Key, mode Mode, d Duration, timeout time.Duration) error {
	if o.recent.terms.covers(mode, d) && o.recent.key == key {
		return nil
	}
	if result := o.acquire(ctx, key, mode, d, timeout); result != granted {
		return result.err(ctx, key, timeout)
	}
	return nil
}

// TryAcquire takes a lock if that needs no wait.
func (o *Owner) TryAcquire(key Key, mode Mode, d Duration) bool {
	return o.acquire(context.Background(), key, mode, d, 0) == granted
}

func (o *Owner) acquire(ctx context.Context, key Key, mode Mode, d Duration, timeout time.Duration) outcome {
	if mode.intention() && key.allowsPrivate() && d != Session && o.acquirePrivate(key, mode, d) {
		return granted
	}
	m := o.manager
	m.mu.Lock()
	e := m.entryFor(key)
	held := e.holderIndex(o)
	if held >= 0 && e.holders[held].terms.covers(mode, d) {
		m.mu.Unlock()
		return granted
	}
	if key.allowsPrivate() && !mode.intention() {
		m.countStrong(key, mode, 1)
		for _, other := range m.owners {
			other.publishPrivate(e)
		}
	}
	switch {
	case e.available(o, mode):
		e.grant(o, mode, d)
		m.mu.Unlock()
	case timeout <= 0:
		m.countStrong(key, mode, -1)
		m.mu.Unlock()
		return timedOut
	default:
		o.enqueue(e, mode, d)
		if result := o.block(ctx, timeout); result != granted {
			return result
		}
	}
	o.record(grant{key, mode}, d)
	return granted
}

func (o *Owner) enqueue(e *entry, mode Mode, d Duration) {
	o.wait = wait{active: true, key: e.key, entry: e, mode: mode, duration: d, upgrade: e.holderIndex(o) >= 0}
	place := len(e.queue)
	if o.wait.upgrade {
		for place > 0 && !e.queue[place-1].wait.upgrade {
			place--
		}
	}
	e.queue = slices.Insert(e.queue, place, o)
}

func (o *Owner) record(g grant, d Duration) {
	if d != Session {
		o.grants[d] = append(o.grants[d], g)
		return
	}
	if o.session == nil {
		o.session = make(map[grant]int)
	}
	o.session[g]++
}

// Contended reports whether Acquire would have to wait. For a row it is one atomic load
// when nobody uses the key. It does not see private intention locks.
func (o *Owner) Contended(key Key, mode Mode) bool {
	m := o.manager
	if key.isOfRow() && m.present[key.Class-Row][key.partition()].Load() == 0 {
		return false
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	e := m.entries.find(key)
	return e != nil && !e.available(o, mode)
}

// HoldsNothing reports whether o has no lock that outlasts a statement.
func (o *Owner) HoldsNothing() bool {
	return len(o.grants[Savepoint]) == 0 && len(o.grants[Transaction]) == 0 && len(o.session) == 0
}

// Mark returns a position among the locks of duration d, which is not Session.
func (o *Owner) Mark(d Duration) int { return len(o.grants[d]) }

// releaseBatch bounds the locks released, and so the delay to others, per hold of Manager.mu.
const releaseBatch = 256

// ReleaseTo releases the locks of duration d taken since mark.
func (o *Owner) ReleaseTo(d Duration, mark int) {
	if mark < len(o.grants[d]) {
		o.releaseGrants(d, mark)
	}
}

func (o *Owner) releaseGrants(d Duration, mark int) {
	o.recent.terms = 0
	shared := o.grants[d][mark:mark]
	for _, g := range o.grants[d][mark:] {
		if !g.mode.intention() || !o.releasePrivate(g.key, g.mode, d) {
			shared = append(shared, g)
		}
	}
	m := o.manager
	for batch := range slices.Chunk(shared, releaseBatch) {
		m.mu.Lock()
		for _, g := range batch {
			m.release(o, g.key, g.mode, d)
		}
		m.mu.Unlock()
	}
	o.grants[d] = o.grants[d][:mark]
	if mark == 0 && cap(o.grants[d]) > releaseBatch {
		o.grants[d] = nil
	}
}

// Unlock releases one count of a Session lock and reports whether it was held.
func (o *Owner) Unlock(key Key, mode Mode) bool {
	g := grant{key, mode}
	if o.session[g] == 0 {
		return false
	}
	if o.session[g]--; o.session[g] == 0 {
		delete(o.session, g)
	}
	m := o.manager
	m.mu.Lock()
	defer m.mu.Unlock()
	m.release(o, key, mode, Session)
	return true
}

// UnlockAll releases the Session locks of a class.
func (o *Owner) UnlockAll(class Class) {
	for g, count := range o.session {
		if g.key.Class == class {
			for range count {
				o.Unlock(g.key, g.mode)
			}
		}
	}
}
