package wal

import (
	"cmp"
	"crypto/rand"
	"errors"
	"io/fs"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/vfs"
)

var (
	noLog    [16]byte
	suffixes = [...]string{"-wal0", "-wal1"}
)

// Exists reports whether a data file is there with a log file beside it.
func Exists(files vfs.FS, path string) (bool, error) {
	for _, suffix := range suffixes {
		if found, err := exists(files, path+suffix); err != nil {
			return false, err
		} else if found {
			return exists(files, path)
		}
	}
	return false, nil
}

func exists(files vfs.FS, name string) (bool, error) {
	file, err := files.Open(name, vfs.ReadOnly)
	if errors.Is(err, fs.ErrNotExist) {
		return false, nil
	} else if err != nil {
		return false, err
	}
	return true, file.Close()
}

// Create makes the log's files, if it has none. Both are made durably, and only then does
// the anchor name them. A failure to make them leaves the log as it was, so a later call may succeed.
func (l *Log) Create() error {
	if l.hasFiles.Load() {
		return nil
	}
	l.group.takeTurn()
	defer l.group.endTurn()
	l.writeMu.Lock()
	defer l.writeMu.Unlock()
	if err := l.Err(); err != nil || l.hasFiles.Load() {
		return err
	}
	status, err := l.anchor.FileStatus()
	if err != nil {
		return err
	} else if status.Name != vfs.InPlace {
		return MisplacedError(l.path, status.Name)
	}
	var id [16]byte
	rand.Read(id[:])
	l.access = status.Access
	if err := l.createFiles(id); err != nil {
		// Nothing names these files yet, so any that stay are removed as leftovers.
		_, _ = l.idle.remove(l.fs), l.active.remove(l.fs)
		return err
	}
	if err := l.anchor.SetLogID(id); err != nil {
		return l.stopOn(err)
	}
	l.hasFiles.Store(true)
	return nil
}

func (l *Log) createFiles(id [16]byte) error {
	l.active.header = header{id: id, start: l.End(), salt: l.salt}
	l.idle.header = header{id: id, start: unused}
	for _, s := range [...]*segment{l.active, l.idle} {
		if err := s.create(l.fs, l.access); err != nil {
			return err
		}
	}
	return l.fs.SyncDir(l.path)
}

// RemoveFiles leaves the data file alone on disk, until the next record. All records must have
// been released, and none may be appended meanwhile.
func (l *Log) RemoveFiles() error {
	l.group.takeTurn()
	defer l.group.endTurn()
	l.writeMu.Lock()
	defer l.writeMu.Unlock()
	if l.released < l.End() {
		return sqlerr.New(sqlerr.InternalError, "internal error: the log is still needed")
	}
	return l.removeFiles()
}

// removeFiles is RemoveFiles for a caller that has the turn to sync and writeMu.
func (l *Log) removeFiles() error {
	if !l.hasFiles.Load() {
		return nil
	}
	if _, err := l.anchor.FileStatus(); err != nil {
		return l.stopOn(err) // the files may have been overwritten along with it
	}
	if err := l.anchor.SetLogID(noLog); err != nil {
		return l.stopOn(err)
	}
	l.hasFiles.Store(false)
	l.misplaced.Store(false)
	return cmp.Or(l.idle.discard(l.fs), l.active.discard(l.fs))
}

// dropTail makes the records before end durable, and erases all after it. Otherwise an
// intact record beyond a torn one could be replayed once new records had filled the gap.
func (l *Log) dropTail(end Position) error {
	if l.active.file == nil {
		return cmp.Or(l.idle.removeLeftover(l.fs), l.active.removeLeftover(l.fs))
	}
	synced := l.active.synced
	if l.idle.start > end {
		l.idle.start = unused
		if err := l.idle.cut(headerBytes); err != nil {
			return err
		}
	} else if err := l.idle.keep(max(synced, l.idle.synced), l.active.start); err != nil {
		return err
	}
	return l.active.keep(synced, end)
}
