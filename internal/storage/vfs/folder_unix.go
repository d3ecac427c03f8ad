//go:build unix

package vfs

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"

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
			return newOSFile(os.NewFile(uintptr(fd), name), mode, d)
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

func (f *osFile) Status() Status {
	if f.identity == nil {
		return Status{Name: Deleted}
	}
	var named, own unix.Stat_t
	at, relative := f.folder.locate(f.file.Name())
	err := unix.Fstatat(at, relative, &named, 0)
	if opened := f.identity.Sys().(*syscall.Stat_t); err == nil && named.Ino == opened.Ino && named.Dev == opened.Dev {
		return Status{InPlace, accessOf(&named)}
	}
	if err != nil && err != unix.ENOENT && err != unix.ENOTDIR && err != unix.ESTALE {
		return Status{}
	}
	switch {
	case withDescriptor(f.file, func(fd uintptr) error { return unix.Fstat(int(fd), &own) }) != nil, own.Nlink == 0:
		return Status{Deleted, accessOf(&own)}
	case err == nil && named.Ino == own.Ino && named.Dev == own.Dev: // some file systems renumber their files
		return Status{InPlace, accessOf(&own)}
	}
	return Status{Moved, accessOf(&own)}
}

func accessOf(stat *unix.Stat_t) Access {
	return Access{stat.Mode != 0, fs.FileMode(stat.Mode).Perm(), int(stat.Uid), int(stat.Gid)}
}

// SetAccess ignores errors, as they leave the file no less private than it was.
func (f *osFile) SetAccess(a Access) {
	if !a.known {
		return
	}
	mode := a.mode&0o666 | 0o600
	if f.file.Chown(a.owner, a.group) != nil && f.file.Chown(-1, a.group) != nil {
		// The file has another group, so both it and the others get only what both had.
		both := mode >> 3 & mode & 0o007
		mode = 0o600 | both<<3 | both
	}
	_ = f.file.Chmod(mode)
}
