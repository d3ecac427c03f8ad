package vfs

import (
	"io/fs"
	"os"

	"golang.org/x/sys/unix"
)

// The log's files are looked at with every sync. That must not touch their times,
// or each commit would also change an inode, which makes its sync much slower.

// statWithoutTimes is statAt. Once its times have been asked for, a file gets new ones at the very next write.
func statWithoutTimes(folder int, name string) (inodeInfo, error) {
	const wanted = unix.STATX_INO | unix.STATX_MODE | unix.STATX_UID | unix.STATX_GID
	var stat unix.Statx_t
	if unix.Statx(folder, name, 0, wanted, &stat) != nil || stat.Mask&wanted != wanted {
		return statAt(folder, name) // the kernel or a sandbox may lack the call
	}
	access := Access{true, fs.FileMode(stat.Mode).Perm(), int(stat.Uid), int(stat.Gid)}
	return inodeInfo{unix.Mkdev(stat.Dev_major, stat.Dev_minor), stat.Ino, access}, nil
}

// keepAccessTime stops reads from setting a file's access time, which only its owner may do.
func keepAccessTime(f *os.File) {
	_ = withDescriptor(f, func(fd uintptr) error {
		_, err := unix.FcntlInt(fd, unix.F_SETFL, unix.O_NOATIME)
		return err
	})
}
