//go:build unix && !linux

package vfs

import "os"

func statWithoutTimes(folder int, name string) (inodeInfo, error) { return statAt(folder, name) }

func keepAccessTime(*os.File) {}
