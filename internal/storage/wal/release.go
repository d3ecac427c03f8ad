package wal

import "math/rand/v2"

// minSwitchBytes keeps a small log in one file.
const minSwitchBytes = 32 << 10

// Release says that the records before a position will never be needed again,
// because a finished checkpoint covers them. A file that is then needless keeps
// its space for reuse, unless it is longer than keptBytes.
func (l *Log) Release(before Position, keptBytes int64) error {
	l.group.takeTurn()
	defer l.group.endTurn()
	l.released = max(l.released, before)
	if err := l.Err(); err != nil || !l.hasFiles.Load() {
		return err
	}
	// Under steady writing a file is needless only just before it is reused.
	if err := l.shrinkIdle(keptBytes); err != nil {
		return err
	}
	if l.idleIsFree() && l.End()-l.active.start >= minSwitchBytes {
		if err := l.stopOn(l.switchFiles()); err != nil {
			return err
		}
	}
	return l.shrinkIdle(keptBytes)
}

func (l *Log) shrinkIdle(keptBytes int64) error {
	if l.idleIsFree() && l.idle.length > keptBytes {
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
	l.checkNames()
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
