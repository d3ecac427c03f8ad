package vfs

import (
	"os"

	"golang.org/x/sys/unix"
)

func syncData(f *os.File) error {
	return withDescriptor(f, func(fd uintptr) error {
		for {
			if err := unix.Fdatasync(int(fd)); err != unix.EINTR {
				return err
			}
		}
	})
}
