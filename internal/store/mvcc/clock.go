// Package mvcc holds what multi-versioning needs in memory: the commit clock,
// the pins that say which snapshots are in use, the chains of row versions, and
// the rule that picks the version a snapshot sees.
//
// A page holds a row's newest image. Each version in the row's chain stands for
// one change and holds the image from before it, newest first. The versions of
// a transaction in flight are all at the head, where they are the row's write
// lock. A version may be cut off once every snapshot sees its change.
package mvcc

import (
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/solidgo/solidgo/internal/store/lock"
)

// Timestamp numbers commits in their order, from 1.
type Timestamp uint64

const unpinned = math.MaxUint64

// Txn is the identity of a transaction that has written.
type Txn struct {
	Connection uint64
	Owner      *lock.Owner
	commit     atomic.Uint64
}

// Order gives t its place among commits. It is visible once the clock gets there.
func (t *Txn) Order(ts Timestamp) { t.commit.Store(uint64(ts)) }

// Timestamp returns t's place among commits, or 0 if it has none yet.
func (t *Txn) Timestamp() Timestamp { return Timestamp(t.commit.Load()) }

// CommittedBy reports whether a snapshot at ts sees t.
func (t *Txn) CommittedBy(ts Timestamp) bool {
	commit := t.Timestamp()
	return commit != 0 && commit <= ts
}

// Clock tells the last visible commit and the oldest one that a snapshot still
// reads at. The zero value is ready.
type Clock struct {
	now atomic.Uint64
	_   [56]byte // readers of now must not share a cache line with mu

	mu   sync.Mutex
	pins []*Pin
}

// Now returns the last visible commit.
func (c *Clock) Now() Timestamp { return Timestamp(c.now.Load()) }

// Publish makes the commits up to ts visible.
func (c *Clock) Publish(ts Timestamp) { c.now.Store(uint64(ts)) }

// Horizon returns a timestamp that no present or future snapshot is older than.
func (c *Clock) Horizon() Timestamp {
	horizon := c.now.Load()
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, p := range c.pins {
		horizon = min(horizon, p.at.Load())
	}
	return Timestamp(horizon)
}

// A Pin holds the horizon back for the snapshots of one connection.
type Pin struct {
	clock *Clock
	at    atomic.Uint64
	_     [48]byte // a cache line each
}

// NewPin returns a pin that holds nothing.
func (c *Clock) NewPin() *Pin {
	p := &Pin{clock: c}
	p.at.Store(unpinned)
	c.mu.Lock()
	defer c.mu.Unlock()
	c.pins = append(c.pins, p)
	return p
}

// Close unregisters p.
func (p *Pin) Close() {
	c := p.clock
	c.mu.Lock()
	defer c.mu.Unlock()
	c.pins = slices.DeleteFunc(c.pins, func(other *Pin) bool { return other == p })
}

// Now returns the present timestamp, protected by p. The clock is read after
// the pin is set and Horizon reads it before the pins, so a Horizon that missed
// the pin is not past the result.
func (p *Pin) Now() Timestamp {
	if p.at.Load() == unpinned {
		p.at.Store(p.clock.now.Load())
	}
	return p.clock.Now()
}

// Raise lets go of everything before ts, a timestamp that p protects.
func (p *Pin) Raise(ts Timestamp) { p.at.Store(uint64(ts)) }

// Release lets go of everything.
func (p *Pin) Release() { p.at.Store(unpinned) }

// Behind reports whether p keeps some visible commit from being purged.
func (p *Pin) Behind() bool { return p.at.Load() < p.clock.now.Load() }
