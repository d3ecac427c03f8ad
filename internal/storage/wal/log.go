// Package wal is a write-ahead log of opaque records.
//
// Records go to one of two files. When a checkpoint has made the other
// needless, the two change roles, so space is reused under continuous writing.
//
// Both files exist for as long as the data file names the log. So the loss of
// either is noticed, and files that it does not name are leftovers. An open log
// locks its files, so that a new database at the same path leaves them alone.
//
// Locks are taken in this order: the turn to sync, writeMu, mu. A sync holds
// only the first, so appends and flushes go on beside it.
package wal

import (
	"cmp"
	"hash/crc32"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"time"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/vfs"
)

const (
	defaultSyncInterval = 500 * time.Millisecond
	// keptBufferBytes is the largest buffer that is used again.
	keptBufferBytes = 4 << 20
)

// Anchor is the data file, whose header durably holds the id of its log, or zeros if it has none.
// An id that it read from the file must have been synced again before Open is called.
type Anchor interface {
	LogID() [16]byte
	SetLogID([16]byte) error
	// FileStatus gives an error if the file has been overwritten.
	FileStatus() (vfs.Status, error)
}

// Options say which log is opened.
type Options struct {
	// Path is the data file's. The log's files are named after it, and made when they are first needed.
	Path string
	// Anchor is the data file.
	Anchor Anchor
	// From is where replay starts. If the anchor names no log, a new one starts there.
	From Position
	// SyncInterval is how long after a Flush the log syncs by itself. Zero is
	// half a second, and a negative value is never.
	SyncInterval time.Duration
}

// Log is an open log. It is safe for concurrent use. Once a write or a sync has
// failed, nothing more is appended, written or synced.
type Log struct {
	fs           vfs.FS
	path         string
	anchor       Anchor
	syncInterval time.Duration

	// synced <= written <= end.
	end, written, synced atomic.Uint64
	failure              atomic.Pointer[sqlerr.Error]
	hasFiles, misplaced  atomic.Bool // changed under writeMu

	mu     sync.Mutex
	buffer []byte // the records from written, or from the write in progress, up to end
	salt   uint32

	writeMu      sync.Mutex
	active, idle *segment // changing roles takes the turn to sync as well
	spare        []byte
	access       vfs.Access  // that the files were last given
	timer        *time.Timer // the background sync, if one is due

	group    groupCommit
	released Position // guarded by the turn to sync
}

// Open passes the records from o.From on to apply, drops a torn tail, and
// returns the log ready for more. A damaged log is an error and is left as it is.
func Open(fs vfs.FS, o Options, apply func(Record) error) (*Log, error) {
	r := reader{newSegments(o)}
	end, err := r.replay(fs, vfs.ReadWrite, o.From, apply)
	l := &Log{fs: fs, path: o.Path, anchor: o.Anchor, syncInterval: o.SyncInterval, active: r.segments[0], idle: r.segments[1]}
	if r.segmentFor(end) == l.idle {
		l.active, l.idle = l.idle, l.active
	}
	if err == nil {
		err = l.dropTail(end)
	}
	if err != nil {
		r.close()
		return nil, err
	}
	if l.active.file == nil {
		l.active.start, l.active.salt, l.released = end, rand.Uint32(), end
	}
	if l.syncInterval == 0 {
		l.syncInterval = defaultSyncInterval
	}
	l.salt, l.group.turnOver.L = l.active.salt, &l.group.mu
	l.hasFiles.Store(l.active.file != nil)
	l.end.Store(uint64(end))
	l.written.Store(uint64(end))
	l.synced.Store(uint64(end))
	return l, nil
}

// Append adds a record, in memory only, and returns where it starts and ends. The first one calls Create.
func (l *Log) Append(record []byte) (start, end Position, err error) {
	if len(record) > MaxRecordBytes {
		return 0, 0, sqlerr.New(sqlerr.ProgramLimitExceeded, "log record of %d bytes exceeds the limit of %d", len(record), MaxRecordBytes)
	}
	if err := cmp.Or(l.Create(), l.Err()); err != nil {
		return 0, 0, err
	}
	f := frame{length: uint32(len(record)), checksum: crc32.Checksum(record, castagnoli)}
	l.mu.Lock()
	defer l.mu.Unlock()
	start = l.End()
	end = start + frameBytes + Position(len(record))
	f.unsynced = uint32(min(uint64(start)-l.synced.Load(), unknownLag))
	l.buffer = append(f.appendTo(l.buffer, start, l.salt), record...)
	l.end.Store(uint64(end))
	return start, end, nil
}

// End returns the position after the last record.
func (l *Log) End() Position { return Position(l.end.Load()) }

// Err returns the failure that has stopped the log, if any.
func (l *Log) Err() error {
	if err := l.failure.Load(); err != nil {
		return err
	}
	return nil
}

// stopOn stops the log if err is not nil. After a failed sync the operating
// system may have dropped data, and a second sync would not say so.
func (l *Log) stopOn(err error) error {
	if err == nil {
		return nil
	}
	failure := *sqlerr.From(err)
	l.failure.CompareAndSwap(nil, sqlerr.Hinted(&failure, "the database takes no more writes until it is reopened"))
	return l.Err()
}

// Flush hands the records before end to the operating system.
func (l *Log) Flush(end Position) error {
	if Position(l.written.Load()) >= end {
		return nil
	}
	l.writeMu.Lock()
	defer l.writeMu.Unlock()
	if Position(l.written.Load()) >= end {
		return nil
	}
	return l.writeBuffer(l.active.salt, false)
}

// writeBuffer writes all appended records to the active file. Later ones get
// the given salt. The caller holds writeMu.
func (l *Log) writeBuffer(nextSalt uint32, syncFollows bool) error {
	if err := l.Err(); err != nil {
		return err
	}
	l.mu.Lock()
	records := l.buffer
	l.buffer, l.salt = l.spare[:0], nextSalt
	l.mu.Unlock()
	if l.spare = records; cap(records) > keptBufferBytes {
		l.spare = nil
	}
	if len(records) == 0 {
		return nil
	}
	if err := l.active.write(records, Position(l.written.Load()), syncFollows); err != nil {
		return l.stopOn(err)
	}
	l.written.Add(uint64(len(records)))
	if l.timer == nil && l.syncInterval > 0 {
		l.timer = time.AfterFunc(l.syncInterval, l.syncInBackground)
	}
	return nil
}

// Close removes the log's files if all of it has been released, and otherwise syncs them.
func (l *Log) Close() error {
	l.group.takeTurn()
	defer l.group.endTurn()
	needless := l.released >= l.End()
	var err error
	if !needless && l.hasFiles.Load() {
		err = l.syncAll(true)
	}
	l.writeMu.Lock()
	defer l.writeMu.Unlock()
	if l.timer != nil {
		l.timer.Stop()
	}
	if needless {
		err = l.removeFiles()
	}
	l.failure.CompareAndSwap(nil, sqlerr.New(sqlerr.AdminShutdown, "database is closed"))
	l.hasFiles.Store(false)
	for _, s := range [...]*segment{l.idle, l.active} {
		if closeErr := s.close(); err == nil {
			err = closeErr
		}
	}
	return err
}
