//go:build unix

package vfs

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

func isDiskFull(err error) bool {
	return errors.Is(err, unix.ENOSPC) || errors.Is(err, unix.EDQUOT) || errors.Is(err, unix.EFBIG)
}

// tryLock uses flock because a POSIX record lock is lost when the process
// closes any other descriptor of the file.
func tryLock(f *os.File, shared bool) (busy bool, err error) {
	how := unix.LOCK_EX
	if shared {
		how = unix.LOCK_SH
	}
	err = withDescriptor(f, func(fd uintptr) error { return unix.Flock(int(fd), how|unix.LOCK_NB) })
	return errors.Is(err, unix.EWOULDBLOCK), err
}

// unlock does not leave it to close, since a child between fork and exec shares the lock.
func unlock(f *os.File) {
	_ = withDescriptor(f, func(fd uintptr) error { return unix.Flock(int(fd), unix.LOCK_UN) })
}

func syncDir(dir string) error {
	d, err := os.Open(dir)
	if err != nil {
		return err
	}
	defer d.Close()
	return syncOpenDir(d)
}

func syncOpenDir(d *os.File) error {
	err := d.Sync()
	if errors.Is(err, unix.EINVAL) || errors.Is(err, unix.ENOTSUP) {
		return nil // this file system has no such operation
	}
	return err
}
