package wal

import (
	"errors"
	"io/fs"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/vfs"
)

// ErrInUse is matched by the error for a log file that belongs to another open database.
var ErrInUse = errors.New("it belongs to a database that was moved or replaced while it was open")

// MisplacedError reports a data file that is no longer at its path.
func MisplacedError(path string, name vfs.NameStatus) *sqlerr.Error {
	how := "moved"
	if name == vfs.Deleted {
		how = "deleted or replaced"
	}
	return sqlerr.Hinted(sqlerr.New(sqlerr.IOError, "database file %q was %s while it was open", path, how),
		"close the database and open it again")
}

// CheckPlacement looks whether recovery would still find what is logged: the data file and both log files
// must be at their names, and not overwritten. If not, Misplaced reports true until the files are removed.
// It also passes on to the log files any change to the data file's permissions.
func (l *Log) CheckPlacement() { l.checkPlacement((*segment).inPlace) }

// checkNames is the part of CheckPlacement that every sync pays for. It leaves out the
// content of the log's files, whose loss recovery would report.
func (l *Log) checkNames() { l.checkPlacement((*segment).hasName) }

func (l *Log) checkPlacement(sound func(*segment) bool) {
	if !l.hasFiles.Load() {
		return
	}
	status, err := l.anchor.FileStatus()
	l.writeMu.Lock()
	defer l.writeMu.Unlock()
	if l.active.file == nil {
		return
	}
	if err != nil || status.Name != vfs.InPlace || !sound(l.active) || !sound(l.idle) {
		l.misplaced.Store(true)
	} else if status.Access != l.access {
		l.access = status.Access
		l.active.file.SetAccess(l.access)
		l.idle.file.SetAccess(l.access)
	}
}

// Misplaced reports whether a sync or CheckPlacement has found that the log no longer protects its records.
func (l *Log) Misplaced() bool { return l.misplaced.Load() }

func (s *segment) hasName() bool { return s.file.Status().Name == vfs.InPlace }

// inPlace reports whether the file has its name and still holds this log.
func (s *segment) inPlace() bool {
	if !s.hasName() {
		return false
	}
	// The magic and the id are the same in every version of the header, so a write beside this read does no harm.
	n, err := s.file.ReadAt(s.scratch[:], 0)
	return unlessEOF(err) != nil || n == len(s.scratch) && [16]byte(s.scratch[len(magic):]) == s.id
}

// lock marks the file as that of an open database. The lock on the data file cannot, since
// another data file may take its name.
func (s *segment) lock(file vfs.File) error {
	err := file.Lock()
	if sqlerr.Is(err, sqlerr.ObjectInUse) {
		return sqlerr.Hinted(sqlerr.Wrap(ErrInUse, sqlerr.ObjectInUse, "log file %q is in use", s.name), "close that database first")
	}
	return err
}

// discard closes the file, and removes it unless something else has taken its place.
func (s *segment) discard(files vfs.FS) error {
	if s.file == nil || !s.inPlace() {
		return s.close()
	}
	return s.remove(files)
}

// remove closes and removes the file, if there is one.
func (s *segment) remove(files vfs.FS) error {
	if s.file == nil {
		return nil
	}
	file := s.file
	s.file = nil
	return vfs.CloseAndRemove(files, file, s.name)
}

// removeLeftover removes any file that has the segment's name, unless an open database is using it.
func (s *segment) removeLeftover(files vfs.FS) error {
	file, err := files.Open(s.name, vfs.ReadOnly)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	if err := s.lock(file); err != nil {
		_ = file.Close() // it was only read
		return err
	}
	return vfs.CloseAndRemove(files, file, s.name)
}
