package wal

import "math/rand/v2"

const (
	// minSwitchBytes keeps a small log in one file.
	minSwitchBytes = 32 << 10
	// keptFileBytes is the longest file whose space is kept for reuse.
	keptFileBytes = 128 << 20
)

// Release says that the records before a position will never be needed again,
// because a finished checkpoint covers them.
func (l *Log) Release(before Position) error {
	l.group.takeTurn()
	defer l.group.endTurn()
	l.released = max(l.released, before)
	if err := l.Err(); err != nil {
		return err
	}
	if l.idleIsFree() && l.End()-l.active.start >= minSwitchBytes {
		if err := l.stopOn(l.switchFiles()); err != nil {
			return err
		}
	}
	if l.idleIsFree() && l.idle.length > keptFileBytes {
		l.idle.start = unused
		return l.stopOn(l.idle.cut(headerBytes))
	}
	return nil
}

func (l *Log) idleIsFree() bool { return l.released >= l.active.start }

// switchFiles sends new records to the idle file. No record counts as synced
// until both files are, so that a crash leaves at worst a torn tail.
func (l *Log) switchFiles() error {
	if err := l.syncAll(false); err != nil {
		return err
	}
	old, next := l.active, l.idle
	if err := l.swapRoles(); err != nil {
		return err
	}
	if Position(l.synced.Load()) < next.start {
		if err := old.file.Sync(); err != nil {
			return err
		}
	}
	if err := next.file.Sync(); err != nil {
		return err
	}
	l.synced.Store(uint64(next.start))
	return nil
}

func (l *Log) swapRoles() error {
	l.writeMu.Lock()
	defer l.writeMu.Unlock()
	next, salt := l.idle, rand.Uint32()
	if err := l.writeBuffer(salt, true); err != nil {
		return err
	}
	next.start, next.synced, next.salt = Position(l.written.Load()), Position(l.synced.Load()), salt
	l.active, l.idle = next, l.active
	return l.stopOn(next.writeHeader())
}
