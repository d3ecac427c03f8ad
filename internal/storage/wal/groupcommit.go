package wal

import (
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/solidgo/solidgo/internal/storage/vfs"
)

// maxCommitDelay bounds how long a sync waits for more committers.
const maxCommitDelay = 500 * time.Microsecond

// groupCommit lets one goroutine at a time, which is said to have the turn, sync on behalf of all.
type groupCommit struct {
	mu       sync.Mutex
	turnOver sync.Cond
	busy     bool

	// arrived counts the calls of Sync since the last sync started.
	arrived atomic.Int32
	// Guarded by the turn: how many took part in the last sync or arrived during it, and how long it took.
	expected int32
	lastSync time.Duration
}

func (g *groupCommit) takeTurn() { g.takeTurnUnless(func() bool { return false }) }

// takeTurnUnless waits for the turn to sync, but gives up as soon as done reports true.
func (g *groupCommit) takeTurnUnless(done func() bool) bool {
	g.mu.Lock()
	defer g.mu.Unlock()
	for !done() {
		if !g.busy {
			g.busy = true
			return true
		}
		g.turnOver.Wait()
	}
	return false
}

func (g *groupCommit) endTurn() {
	g.mu.Lock()
	g.busy = false
	g.mu.Unlock()
	g.turnOver.Broadcast()
}

// awaitCommitters delays a sync until the committers whom the last sync woke come back with
// their next commits. Without it the first of them would sync almost alone. A lone
// committer never waits, and nobody for longer than a sync takes.
func (g *groupCommit) awaitCommitters() {
	if g.arrived.Load() >= g.expected {
		return
	}
	start, limit := time.Now(), min(g.lastSync, maxCommitDelay)
	for g.arrived.Load() < g.expected && time.Since(start) < limit {
		runtime.Gosched()
	}
}

// Sync makes the records before end durable. Concurrent calls share one sync.
func (l *Log) Sync(end Position) error { return l.sync(end, true) }

// SyncAtOnce is Sync without awaitCommitters. Committers that are driven over a network
// come back too late for that to pay, and the wait would take a core from their requests.
func (l *Log) SyncAtOnce(end Position) error { return l.sync(end, false) }

func (l *Log) sync(end Position, gather bool) error {
	durable := func() bool { return Position(l.synced.Load()) >= end }
	if durable() {
		return nil
	}
	g := &l.group
	g.arrived.Add(1)
	if !g.takeTurnUnless(durable) {
		return nil
	}
	defer g.endTurn()
	if gather {
		g.awaitCommitters()
	}
	members, start := g.arrived.Swap(0), time.Now()
	err := l.syncAll(false)
	g.expected, g.lastSync = members+g.arrived.Load(), time.Since(start)
	if durable() {
		return nil
	}
	return err
}

// syncAll writes and syncs every record. It then notes that in the header if
// asked to or if the file has grown, which lets damage to the very last records
// be told from a torn tail. The caller has the turn to sync.
func (l *Log) syncAll(note bool) error {
	l.writeMu.Lock()
	s := l.active
	err := l.writeBuffer(s.salt, true)
	file, length, written := s.file, s.length, l.written.Load()
	l.writeMu.Unlock()
	if err != nil || file == nil {
		return err
	}
	if written > l.synced.Load() {
		if err := l.syncFile(file); err != nil {
			return l.stopOn(err)
		}
		l.synced.Store(written)
	}
	if length == s.size && (!note || Position(written) == s.synced) {
		return nil
	}
	s.size, s.synced = length, Position(written)
	return l.stopOn(s.writeHeader())
}

// syncFile checks the files' names before any committer can learn that its record is synced. It does so
// while the disk is busy. A name that changes after the check has changed after the commit, for all anyone can tell.
func (l *Log) syncFile(file vfs.File) error {
	if starter, ok := file.(vfs.SyncStarter); ok {
		if err := starter.StartSync(); err != nil {
			return err
		}
	}
	l.checkNames()
	return file.Sync()
}

func (l *Log) syncInBackground() {
	l.writeMu.Lock()
	l.timer = nil
	l.writeMu.Unlock()
	l.group.takeTurn()
	defer l.group.endTurn()
	_ = l.syncAll(true) // a failure stops the log, and the next writer reports it
}
