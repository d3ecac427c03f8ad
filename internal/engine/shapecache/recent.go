package shapecache

import (
	"hash/maphash"
	"sync/atomic"
)

// Recent remembers recent texts by their hashes. Many never come again, and keeping the plan of each would only burden the collector.
type Recent struct {
	hashes atomic.Pointer[[2][recentPlaces]atomic.Uint32]
}

const recentPlaces = 512

var seed = maphash.MakeSeed()

// Repeats notes a text, and reports whether it was noted lately. It may err either way.
func (r *Recent) Repeats(text string) bool { return r.note(maphash.String(seed, text)) }

func (r *Recent) note(hash uint64) bool {
	if r.hashes.Load() == nil {
		r.hashes.CompareAndSwap(nil, new([2][recentPlaces]atomic.Uint32))
	}
	hashes, mark := r.hashes.Load(), uint32(hash>>32)
	// With two places, texts that share one and come in turns are still recognised.
	first, second := &hashes[0][hash%recentPlaces], &hashes[1][hash>>16%recentPlaces]
	return first.Swap(mark) == mark || second.Swap(mark) == mark
}
