//go:build !unix && !windows

package vfs

import (
	"errors"
	"os"
)

// WebAssembly has files at best for backups and temporary data. See OpenFolder.

func isDiskFull(error) bool { return false }

func tryLock(*os.File, bool) (busy bool, err error) { return false, errors.ErrUnsupported }

func unlock(*os.File) {}

func syncDir(string) error { return nil }
