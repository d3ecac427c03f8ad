//go:build unix

package vfs

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"golang.org/x/sys/unix"
)

// Folder is the operating system's file system with the folder of one database held open.
// Names in that folder go on meaning its files if it is moved, or another takes its place.
type Folder struct {
	osFS
	prefix     string   // the folder's path, with the last separator
	dir        *os.File // nil if it could not be held
	descriptor int
}

// OpenFolder holds the folder of the file with the given path. Close it after the files opened through it.
func OpenFolder(path string) (*Folder, error) {
	prefix, _ := filepath.Split(path)
	dir, err := os.OpenFile(prefix, os.O_RDONLY|unix.O_DIRECTORY, 0)
	switch {
	case errors.Is(err, fs.ErrPermission), errors.Is(err, fs.ErrNotExist):
		return &Folder{}, nil // the file may open all the same, and if not its error says more
	case err != nil:
		return nil, classify(err, "open", path)
	}
	return &Folder{prefix: prefix, dir: dir, descriptor: int(dir.Fd())}, nil
}

// Close lets go of the folder.
func (d *Folder) Close() {
	if d.dir != nil {
		_ = d.dir.Close() // nothing was written through it
	}
}

// locate returns a name as the system calls ending in "at" take it. d may be nil.
func (d *Folder) locate(name string) (descriptor int, relative string) {
	if prefix, base := filepath.Split(name); d != nil && d.dir != nil && prefix == d.prefix {
		return d.descriptor, base
	}
	return unix.AT_FDCWD, name
}

func (d *Folder) Open(name string, mode Mode) (File, error) {
	at, relative := d.locate(name)
	for {
		fd, err := unix.Openat(at, relative, openFlags[mode]|unix.O_CLOEXEC, uint32(mode.permissions()))
		if err == nil {
			file := os.NewFile(uintptr(fd), name)
			keepAccessTime(file)
			return newOSFile(file, mode, d)
		} else if err != unix.EINTR {
			return nil, classify(err, "open", name)
		}
	}
}

func (d *Folder) Remove(name string) error {
	at, relative := d.locate(name)
	return classify(unix.Unlinkat(at, relative, 0), "remove", name)
}

func (d *Folder) SyncDir(name string) error {
	if at, _ := d.locate(name); at == unix.AT_FDCWD {
		return d.osFS.SyncDir(name)
	}
	return classify(syncOpenDir(d.dir), "sync the directory of", name)
}
