// Package vfs is the engine's only way to files. It has three implementations:
// the operating system, memory, and one that injects faults and power cuts.
package vfs

import (
	"cmp"
	"errors"
	"io"
	"io/fs"
	"os"
	"runtime"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

// Mode says how a file is opened.
type Mode uint8

const (
	ReadOnly Mode = iota
	ReadWrite
	Create    // read and write, created if missing
	CreateNew // read and write, for its owner alone; nothing may have the name yet
)

// SectorSize is the unit that a disk is trusted to write whole or not at all.
const SectorSize = 512

// FS is a file system. Its errors, and its files', are *sqlerr.Error; that for a missing
// file also matches fs.ErrNotExist, and that for a name in use fs.ErrExist.
type FS interface {
	Open(name string, mode Mode) (File, error)
	// CreateTemp returns an empty file that vanishes when it is closed.
	CreateTemp() (File, error)
	Remove(name string) error
	// Rename never replaces a file.
	Rename(from, to string) error
	// SyncDir makes durable the entries of the directory that holds the named file.
	SyncDir(name string) error
}

// File is an open file, safe for concurrent use. A short read gives a plain io.EOF.
type File interface {
	io.ReaderAt
	io.WriterAt
	io.Closer
	Size() (int64, error)
	Truncate(size int64) error
	// Sync makes the file's data and size durable.
	Sync() error
	// Lock locks the file until Close, without waiting. The lock is shared if
	// the file was opened ReadOnly and exclusive otherwise.
	Lock() error
	// Status tells what others have done to the file since it was opened. It opens nothing.
	Status() Status
	// SetAccess gives the file another's permissions, and its owner and group as far as the
	// process may. It never lets in someone whom the other file keeps out.
	SetAccess(Access)
	// Is reports whether a result of os.Stat describes this file.
	Is(fs.FileInfo) bool
}

// Status is the present state of an open file. What cannot be found out is reported as unchanged.
type Status struct {
	Name   NameStatus
	Access Access
}

// NameStatus says whether the name by which a file was opened still leads to it.
type NameStatus uint8

const (
	InPlace NameStatus = iota
	Moved              // the file has only other names
	Deleted            // the file has no name, and vanishes when it is closed
)

// Access is the permissions, owner and group of a file. The zero Access is unknown, and setting it does nothing.
type Access struct {
	known        bool
	mode         fs.FileMode
	owner, group int
}

// Overwriter is a File with a quicker way to make many small writes, close together and with few syncs between.
type Overwriter interface {
	// Overwrite is WriteAt for bytes that lie within the file's size.
	Overwrite(b []byte, offset int64) error
}

// SyncStarter is a File whose disk can get to work before Sync is called.
type SyncStarter interface {
	// StartSync begins to write the file's changes out, and does not wait. Its error counts as one of Sync.
	StartSync() error
}

// CloseAndRemove removes an open file and closes it. Where an open file can be removed,
// its lock is held until the name is gone, so nobody else can have begun to use it.
func CloseAndRemove(files FS, file File, name string) error {
	if runtime.GOOS == "windows" {
		return cmp.Or(file.Close(), files.Remove(name))
	}
	return cmp.Or(files.Remove(name), file.Close())
}

// classify gives a failed operation its SQLSTATE.
func classify(err error, verb, name string) error {
	if err == nil || err == io.EOF {
		return err
	}
	var pathErr *fs.PathError
	var linkErr *os.LinkError
	if errors.As(err, &pathErr) {
		err = pathErr.Err
	} else if errors.As(err, &linkErr) {
		err = linkErr.Err
	}
	code := sqlerr.IOError
	switch {
	case errors.Is(err, fs.ErrNotExist):
		code = sqlerr.UndefinedFile
	case errors.Is(err, fs.ErrExist):
		code = sqlerr.DuplicateObject
	case errors.Is(err, errNoSpace) || isDiskFull(err):
		code = sqlerr.DiskFull
	}
	return sqlerr.Wrap(err, code, "could not %s file %q", verb, name)
}

func lockedError(name string) error {
	return sqlerr.Hinted(sqlerr.New(sqlerr.ObjectInUse, "database file %q is in use by another process", name),
		"close it there, or open it with mode=ro everywhere")
}
