//go:build unix

package vfs

import (
	"io/fs"
	"syscall"

	"golang.org/x/sys/unix"
)

// inodeInfo is the identity and the permissions of a file.
type inodeInfo struct {
	device, number uint64
	access         Access
}

func inodeOf(stat *unix.Stat_t) inodeInfo {
	return inodeInfo{uint64(stat.Dev), uint64(stat.Ino), Access{true, fs.FileMode(stat.Mode).Perm(), int(stat.Uid), int(stat.Gid)}}
}

func statAt(folder int, name string) (inodeInfo, error) {
	var stat unix.Stat_t
	err := unix.Fstatat(folder, name, &stat, 0)
	return inodeOf(&stat), err
}

func (f *osFile) Status() Status {
	if f.identity == nil {
		return Status{Name: Deleted}
	}
	named, err := statWithoutTimes(f.folder.locate(f.file.Name()))
	if opened := f.identity.Sys().(*syscall.Stat_t); err == nil && named.number == uint64(opened.Ino) && named.device == uint64(opened.Dev) {
		return Status{InPlace, named.access}
	}
	if err != nil && err != unix.ENOENT && err != unix.ENOTDIR && err != unix.ESTALE {
		return Status{}
	}
	var stat unix.Stat_t
	if withDescriptor(f.file, func(fd uintptr) error { return unix.Fstat(int(fd), &stat) }) != nil {
		return Status{Name: Deleted}
	}
	switch own := inodeOf(&stat); {
	case err == nil && named.number == own.number && named.device == own.device: // some file systems renumber their files
		return Status{InPlace, own.access}
	case stat.Nlink == 0:
		return Status{Deleted, own.access}
	default:
		return Status{Moved, own.access}
	}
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
