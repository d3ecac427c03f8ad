// Package vfs is the engine's only way to files. It has three implementations:
// the operating system, memory, and one that injects faults and power cuts.
package vfs

import (
	"errors"
	"io"
	"io/fs"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

// Mode says how a file is opened.
type Mode uint8

const (
	ReadOnly Mode = iota
	ReadWrite
	Create // read and write, created if missing
)

// SectorSize is the unit that a disk is trusted to write whole or not at all.
const SectorSize = 512

// FS is a file system. Its errors, and its files', are *sqlerr.Error; that for
// a missing file also matches fs.ErrNotExist.
type FS interface {
	Open(name string, mode Mode) (File, error)
	// CreateTemp returns an empty file that vanishes when it is closed.
	CreateTemp() (File, error)
	Remove(name string) error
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
}

// Overwriter is a File with a quicker way to make many small writes, close together and with few syncs between.
type Overwriter interface {
	// Overwrite is WriteAt for bytes that lie within the file's size.
	Overwrite(b []byte, offset int64) error
}

// classify gives a failed operation its SQLSTATE.
func classify(err error, verb, name string) error {
	if err == nil || err == io.EOF {
		return err
	}
	var pathErr *fs.PathError
	if errors.As(err, &pathErr) {
		err = pathErr.Err
	}
	code := sqlerr.IOError
	switch {
	case errors.Is(err, fs.ErrNotExist):
		code = sqlerr.UndefinedFile
	case errors.Is(err, errNoSpace) || isDiskFull(err):
		code = sqlerr.DiskFull
	}
	return sqlerr.Wrap(err, code, "could not %s file %q", verb, name)
}

func lockedError(name string) error {
	return sqlerr.Hinted(sqlerr.New(sqlerr.ObjectInUse, "database file %q is in use by another process", name),
		"close it there, or open it with mode=ro everywhere")
}
