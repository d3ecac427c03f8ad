//go:build !linux || race

package pager

// mapping is memory outside Go's heap. Only Linux has any, and not under the race detector, which could not watch it.
type mapping []byte

func mapMemory(*Pager, int) (mapping, bool) { return nil, false }

func (mapping) releasePages() {}
