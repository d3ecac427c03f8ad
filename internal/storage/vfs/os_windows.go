package vfs

import (
	"errors"
	"os"

	"golang.org/x/sys/windows"
)

func isDiskFull(err error) bool {
	return errors.Is(err, windows.ERROR_DISK_FULL) || errors.Is(err, windows.ERROR_HANDLE_DISK_FULL)
}

// lockedByte lies past any data, because Windows refuses I/O on a locked range.
func lockedByte() *windows.Overlapped { return &windows.Overlapped{OffsetHigh: 1 << 30} }

func tryLock(f *os.File, shared bool) (busy bool, err error) {
	flags := uint32(windows.LOCKFILE_FAIL_IMMEDIATELY)
	if !shared {
		flags |= windows.LOCKFILE_EXCLUSIVE_LOCK
	}
	err = withDescriptor(f, func(fd uintptr) error {
		return windows.LockFileEx(windows.Handle(fd), flags, 0, 1, 0, lockedByte())
	})
	return errors.Is(err, windows.ERROR_LOCK_VIOLATION), err
}

// unlock does not leave it to close, which may release the lock late.
func unlock(f *os.File) {
	_ = withDescriptor(f, func(fd uintptr) error {
		return windows.UnlockFileEx(windows.Handle(fd), 0, 1, 0, lockedByte())
	})
}

// syncDir does nothing: Windows cannot flush a directory opened for reading, and NTFS journals its entries.
func syncDir(string) error { return nil }
