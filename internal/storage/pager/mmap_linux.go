//go:build !race

package pager

import (
	"runtime"
	"unsafe"

	"golang.org/x/sys/unix"
)

const hugePageBytes = 2 << 20

// mapping is memory outside Go's heap.
type mapping []byte

// mapMemory returns about size bytes, whose addresses stay valid for as long as owner is reachable.
func mapMemory(owner *Pager, size int) (mapping, bool) {
	size = max(size/hugePageBytes, 1) * hugePageBytes
	whole, err := unix.Mmap(-1, 0, size+hugePageBytes, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANON)
	if err != nil {
		return nil, false
	}
	runtime.AddCleanup(owner, func(whole []byte) { _ = unix.Munmap(whole) }, whole)
	aligned := whole[-uintptr(unsafe.Pointer(&whole[0]))%hugePageBytes:][:size]
	// With small pages, most lookups would also miss the processor's cache of addresses.
	_ = unix.Madvise(aligned, unix.MADV_HUGEPAGE) // only advice
	return aligned, true
}

// releasePages gives the memory back but keeps its addresses, so that no stray use can fault.
func (m mapping) releasePages() { _ = unix.Madvise(m, unix.MADV_DONTNEED) }
