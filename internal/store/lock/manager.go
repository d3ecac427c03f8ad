package lock

import (
	"slices"
	"sync"
	"sync/atomic"
)

// Manager holds the locks of one database. The zero value is ready.
type Manager struct {
	mu      sync.Mutex
	entries entryTable
	spare   []*entry
	owners  []*Owner
	search  uint64 // numbers the deadlock searches
	stats   Stats

	// Both are written under mu and read without it, to rule a conflict out.
	present [2][1 << partitionBits]atomic.Int32           // entries of Row and of RowKey
	strong  [Catalog + 1][1 << partitionBits]atomic.Int32 // grants and requests above intention modes
}

// Stats counts events since the manager was made.
type Stats struct {
	Waits, Timeouts, Deadlocks uint64
}

// Info describes a lock that is held or awaited.
type Info struct {
	Key     Key
	Owner   uint64
	Mode    Mode
	Granted bool
}

// An entry exists while its key has a holder or a waiter.
type entry struct {
	key     Key
	holders []holder
	queue   []*Owner // upgrades first, then in order of arrival
	next    *entry   // in its bucket of the entryTable
}

type holder struct {
	owner  *Owner
	counts [numModes]uint32
	terms  termSet // some of the terms held: a request that they cover is not counted again
	modes  modeSet
}

const maxSpareEntries = 64

func (m *Manager) entryFor(key Key) *entry {
	e := m.entries.find(key)
	if e != nil {
		return e
	}
	if n := len(m.spare); n > 0 {
		e, m.spare = m.spare[n-1], m.spare[:n-1]
	} else {
		e = new(entry)
	}
	e.key = key
	m.entries.add(e)
	m.countPresent(key, 1)
	return e
}

// advance grants what can now be granted on e, and forgets e if it is unused.
func (m *Manager) advance(e *entry) {
	var ahead modeSet
	for i := 0; i < len(e.queue); {
		o := e.queue[i]
		w := &o.wait
		if !w.upgrade && ahead&(1<<Exclusive) != 0 {
			break
		}
		if e.blocks(o, w.mode) || !w.upgrade && ahead&conflicts[w.mode] != 0 {
			ahead |= 1 << w.mode
			i++
			continue
		}
		e.admit(o)
	}
	if len(e.holders) == 0 && len(e.queue) == 0 {
		m.forget(e)
	}
}

func (m *Manager) forget(e *entry) {
	m.entries.remove(e)
	m.countPresent(e.key, -1)
	if len(m.spare) < maxSpareEntries {
		m.spare = append(m.spare, e)
	}
}

func (m *Manager) countPresent(key Key, delta int32) {
	if key.isOfRow() {
		m.present[key.Class-Row][key.partition()].Add(delta)
	}
}

// countStrong keeps private intention locks off key while the count is positive.
func (m *Manager) countStrong(key Key, mode Mode, delta int32) {
	if key.allowsPrivate() && !mode.intention() {
		m.strong[key.Class][key.partition()].Add(delta)
	}
}

// release gives up one count of a lock in the shared table.
func (m *Manager) release(o *Owner, key Key, mode Mode, d Duration) {
	e := m.entries.find(key)
	i := e.holderIndex(o)
	h := &e.holders[i]
	h.terms &^= term(mode, d)
	if h.counts[mode]--; h.counts[mode] == 0 {
		h.modes &^= 1 << mode
	}
	if h.modes == 0 {
		e.holders = slices.Delete(e.holders, i, i+1)
	}
	m.countStrong(key, mode, -1)
	m.advance(e)
}

func (e *entry) holderIndex(o *Owner) int {
	for i := range e.holders {
		if e.holders[i].owner == o {
			return i
		}
	}
	return -1
}

// blocks reports whether another owner holds e in a mode that conflicts with mode.
func (e *entry) blocks(o *Owner, mode Mode) bool {
	for i := range e.holders {
		if h := &e.holders[i]; h.owner != o && h.modes&conflicts[mode] != 0 {
			return true
		}
	}
	return false
}

// available reports whether o may have mode at once. A holder goes before the
// queue, which may be waiting for it.
func (e *entry) available(o *Owner, mode Mode) bool {
	if e.blocks(o, mode) {
		return false
	}
	return e.holderIndex(o) >= 0 || !slices.ContainsFunc(e.queue, func(waiter *Owner) bool {
		return conflicts[mode]&(1<<waiter.wait.mode) != 0
	})
}

func (e *entry) grant(o *Owner, mode Mode, d Duration) {
	i := e.holderIndex(o)
	if i < 0 {
		i = len(e.holders)
		e.holders = append(e.holders, holder{owner: o})
	}
	h := &e.holders[i]
	h.counts[mode]++
	h.modes |= 1 << mode
	h.terms |= term(mode, d)
}

// admit grants the request with which o is queued on e.
func (e *entry) admit(o *Owner) {
	e.queue = without(e.queue, o)
	e.grant(o, o.wait.mode, o.wait.duration)
	o.wake(granted)
}

func without(owners []*Owner, o *Owner) []*Owner {
	i := slices.Index(owners, o)
	return slices.Delete(owners, i, i+1)
}

// Stats returns the counts so far.
func (m *Manager) Stats() Stats {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.stats
}

// Locks lists the locks that are held or awaited, in no particular order.
func (m *Manager) Locks() []Info {
	m.mu.Lock()
	defer m.mu.Unlock()
	var infos []Info
	for e := range m.entries.all {
		for _, h := range e.holders {
			for mode := range numModes {
				if h.counts[mode] > 0 {
					infos = append(infos, Info{e.key, h.owner.id, mode, true})
				}
			}
		}
		for _, o := range e.queue {
			infos = append(infos, Info{e.key, o.id, o.wait.mode, false})
		}
	}
	for _, o := range m.owners {
		infos = o.appendPrivate(infos)
		if o.wait.active && o.wait.entry == nil {
			infos = append(infos, Info{o.wait.key, o.id, Exclusive, false})
		}
	}
	return infos
}
