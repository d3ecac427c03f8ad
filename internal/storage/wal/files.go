package wal

import (
	"crypto/rand"
	"errors"
	"io/fs"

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

// create makes both files durably, and only then has the anchor name them. No
// record is written before that.
func (l *Log) create() error {
	var id [16]byte
	rand.Read(id[:])
	for _, s := range [...]*segment{l.active, l.idle} {
		if err := s.create(l.fs, id); err != nil {
			return err
		}
	}
	if err := l.fs.SyncDir(l.active.name); err != nil {
		return err
	}
	return l.anchor.SetLogID(id)
}

// remove deletes the files, which the anchor must not name.
func (l *Log) remove() error {
	for _, s := range [...]*segment{l.idle, l.active} {
		if err := s.close(); err != nil {
			return err
		}
		if err := l.fs.Remove(s.name); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

// dropTail makes the records before end durable, and erases all after it. Otherwise an
// intact record beyond a torn one could be replayed once new records had filled the gap.
func (l *Log) dropTail(end Position) error {
	if l.active.file == nil {
		return l.remove()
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
