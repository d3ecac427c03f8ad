package vfs

import "golang.org/x/sys/unix"

func renameNoReplace(from, to string) error {
	err := unix.Renameat2(unix.AT_FDCWD, from, unix.AT_FDCWD, to, unix.RENAME_NOREPLACE)
	if err == unix.EINVAL || err == unix.ENOSYS || err == unix.EPERM {
		return renameByLink(from, to) // the file system, the kernel or a sandbox lacks the call
	}
	return err
}
