package vfs

import (
	"errors"
	"runtime/debug"
	"sync"

	"golang.org/x/sys/unix"
)

// windowBytes bounds how much of a file counts as the process's memory.
const windowBytes = 1 << 20

// mmapWindow is the part of a file that is mapped for Overwrite. A shared mapping is the
// operating system's own cache of the file, so a copy into it outlives the process, is
// seen by reads, and is made durable by a sync, all just as a write is.
type mmapWindow struct {
	mu       sync.Mutex
	bytes    []byte
	offset   int64
	unusable bool
}

func (f *osFile) Overwrite(b []byte, offset int64) error {
	if f.mmapWindow.copyTo(f, b, offset) {
		return nil
	}
	_, err := f.WriteAt(b, offset)
	return err
}

// copyTo reports false if the bytes must be written in the usual way, which also tells what is wrong, if anything.
func (w *mmapWindow) copyTo(f *osFile, b []byte, offset int64) (copied bool) {
	w.mu.Lock()
	defer w.mu.Unlock()
	within := offset % windowBytes
	if w.unusable || within+int64(len(b)) > windowBytes {
		return false
	}
	if start := offset - within; w.bytes == nil || w.offset != start {
		w.unmap()
		w.offset = start
		if w.unusable = withDescriptor(f.file, w.mapFrom) != nil; w.unusable {
			return false
		}
	}
	// A full or failing disk, or a file cut short behind our back, shows as a fault.
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() { w.unusable = recover() != nil }()
	copy(w.bytes[within:], b)
	return true
}

// hasCoherentMmap reports whether a file system is known to serve mappings and writes from the same
// pages. One that is shared with another machine may put a stale mapped page over a later write.
func hasCoherentMmap(fd uintptr) bool {
	const zfsMagic = 0x2fc12fc1
	var fs unix.Statfs_t
	if unix.Fstatfs(int(fd), &fs) != nil {
		return false
	}
	switch uint32(fs.Type) {
	case unix.EXT4_SUPER_MAGIC, unix.XFS_SUPER_MAGIC, unix.BTRFS_SUPER_MAGIC, unix.F2FS_SUPER_MAGIC, zfsMagic,
		unix.TMPFS_MAGIC, unix.OVERLAYFS_SUPER_MAGIC:
		return true
	}
	return false
}

func (w *mmapWindow) mapFrom(fd uintptr) (err error) {
	if !hasCoherentMmap(fd) {
		return errors.ErrUnsupported
	}
	w.bytes, err = unix.Mmap(int(fd), w.offset, windowBytes, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_SHARED)
	return err
}

func (w *mmapWindow) unmap() {
	if w.bytes != nil {
		_ = unix.Munmap(w.bytes) // fails only for a slice that Mmap did not return
		w.bytes = nil
	}
}

func (w *mmapWindow) close() {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.unmap()
	w.unusable = true
}
