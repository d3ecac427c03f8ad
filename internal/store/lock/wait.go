package lock

import (
	"context"
	"time"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

// A wait is either for a lock, on entry, or for target to advance.
type wait struct {
	active   bool
	upgrade  bool // the owner already holds entry in some mode
	mode     Mode
	duration Duration
	key      Key
	entry    *entry
	target   *Owner
}

type outcome uint8

const (
	granted outcome = iota
	timedOut
	canceled
	deadlocked
	restarted // deadlocked, in a cycle of the kind that Restartable describes
)

func (result outcome) err(ctx context.Context, key Key, timeout time.Duration) error {
	switch {
	case result == granted:
		return nil
	case result == canceled:
		return sqlerr.Canceled(ctx)
	case result == deadlocked || result == restarted:
		return sqlerr.Hinted(sqlerr.New(sqlerr.DeadlockDetected, "deadlock detected while waiting for a lock on %s", key.Class.phrase()),
			"retry the transaction")
	case timeout <= 0:
		return sqlerr.New(sqlerr.LockNotAvailable, "could not obtain a lock on %s without waiting", key.Class.phrase())
	}
	return sqlerr.New(sqlerr.LockNotAvailable, "lock timeout: waited %v for %s", timeout, key.Class.phrase())
}

func (c Class) phrase() string {
	if c >= Advisory {
		return "an " + c.String()
	}
	return "a " + c.String()
}

// Epoch returns the number of times that o has advanced. To wait for something
// that o holds outside the manager, read Epoch, confirm that o still holds it,
// and call Await.
func (o *Owner) Epoch() uint64 { return o.epoch.Load() }

// Advance wakes those who await o. Call it after giving up anything held
// outside the manager.
func (o *Owner) Advance() {
	o.epoch.Add(1)
	if !o.watched.Load() {
		return
	}
	m := o.manager
	m.mu.Lock()
	defer m.mu.Unlock()
	o.watched.Store(false)
	for _, watcher := range o.watchers {
		watcher.wake(granted)
	}
	clear(o.watchers)
	o.watchers = o.watchers[:0]
}

// Await waits until target has advanced past epoch, and fails as Acquire does.
// The key only describes the wait.
func (o *Owner) Await(ctx context.Context, target *Owner, epoch uint64, key Key, timeout time.Duration) error {
	m := o.manager
	m.mu.Lock()
	target.watched.Store(true)
	switch {
	case target.epoch.Load() != epoch:
		m.mu.Unlock()
		return nil
	case timeout <= 0:
		m.mu.Unlock()
		return timedOut.err(ctx, key, timeout)
	}
	o.wait = wait{active: true, key: key, target: target}
	target.watchers = append(target.watchers, o)
	return o.block(ctx, timeout).err(ctx, key, timeout)
}

// block sleeps through the wait just queued. It is entered with Manager.mu held
// and releases it. Every wait ends with exactly one value on o.signal.
func (o *Owner) block(ctx context.Context, timeout time.Duration) (result outcome) {
	defer func() { o.lastWait = result }()
	m := o.manager
	if o.signal == nil {
		o.signal = make(chan outcome, 1)
		o.timer = time.NewTimer(timeout)
	} else {
		o.timer.Reset(timeout)
	}
	defer o.timer.Stop()
	m.stats.Waits++
	m.breakDeadlocks(o)
	m.mu.Unlock()

	reason := timedOut
	select {
	case result = <-o.signal:
		return result
	case <-ctx.Done():
		reason = canceled
	case <-o.timer.C:
	}
	m.mu.Lock()
	if o.wait.active {
		if reason == timedOut {
			m.stats.Timeouts++
		}
		m.abandon(o, reason)
	}
	m.mu.Unlock()
	return <-o.signal
}

func (o *Owner) wake(result outcome) {
	o.wait = wait{}
	o.signal <- result
}

// abandon ends o's wait without what it waited for.
func (m *Manager) abandon(o *Owner, reason outcome) {
	w := o.wait
	o.wake(reason)
	if w.entry == nil {
		w.target.watchers = without(w.target.watchers, o)
		return
	}
	w.entry.queue = without(w.entry.queue, o)
	m.countStrong(w.key, w.mode, -1)
	m.advance(w.entry)
}
