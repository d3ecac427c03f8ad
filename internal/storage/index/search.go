package index

import (
	"bytes"

	"github.com/solidgo/solidgo/internal/storage/pager"
)

// guessReach is how far from an interpolated guess a key is expected to lie.
const guessReach = 12

// search returns the position of the first key that is not less than key, and whether it is equal.
func (n *node) search(key []byte) (i int, found bool) {
	count, prefix := n.count(), n.prefix()
	if shared := commonLen(key, prefix); shared < len(prefix) {
		if shared == len(key) || key[shared] < prefix[shared] {
			return 0, false
		}
		return count, false
	}
	suffix := key[len(prefix):]
	head, slots := headOf(suffix), headerBytes+len(prefix)
	low := n.searchHeads(slots, count, head)
	if low == count || n.headAt(slots, low) != head {
		return low, false
	}

	// Among equal heads the bodies decide. There is most often just one.
	high := count
	if low+1 < count && n.headAt(slots, low+1) != head {
		high = low + 1
	}
	tail := suffix[min(len(suffix), headBytes):]
	for low < high {
		mid, order := int(uint(low+high)>>1), 1
		if n.headAt(slots, mid) == head {
			length, at := n.body(slots + mid*slotBytes)
			if order = length - len(suffix); length > headBytes && len(tail) > 0 {
				order = bytes.Compare(n[at:at+length-headBytes], tail)
			}
		}
		switch {
		case order < 0:
			low = mid + 1
		case order > 0:
			high = mid
		default:
			return mid, true
		}
	}
	return low, false
}

func (n *node) headAt(slots, i int) uint32 {
	at := slots + i*slotBytes
	return be.Uint32(n[at : at+headBytes])
}

// searchHeads returns the position of the first head that is not less than head.
// It interpolates once, which for evenly spread keys touches two or three cache
// lines where bisection touches seven, and bisects what is left.
func (n *node) searchHeads(slots, count int, head uint32) int {
	first, last := n.headAt(slots, 0), be.Uint32(n[lastHeadAt:])
	switch {
	case count == 0 || head <= first:
		return 0
	case head > last:
		return count
	}
	// From here on, the head at low is less than head and that at high is not.
	low, high := 0, count-1
	if count > 4*guessReach {
		guess := int(uint64(head-first) * uint64(high) / uint64(last-first))
		// Bodies that were added in order lie in order, from the end of the page.
		bodyBytes := uint32(pager.PageSize - n.field(bodiesAt))
		(*pager.Buffer)(n).Prefetch(slots+guess*slotBytes, pager.PageSize-1-int(uint32(guess)*bodyBytes/uint32(count)))
		before, after := max(guess-guessReach, low), min(guess+guessReach, high)
		switch a, b := n.headAt(slots, before), n.headAt(slots, after); {
		case a >= head:
			high = before
		case b < head:
			low = after
		default:
			low, high = before, after
		}
	}
	for span := high - low; span > 1; {
		half := span >> 1
		// No branch: it would be mispredicted half the time.
		low += half & int((int64(n.headAt(slots, low+half))-int64(head))>>63)
		span -= half
	}
	return low + 1
}

// childFor returns the position of the child that would hold key.
func (n *node) childFor(key []byte) int {
	i, found := n.search(key)
	if found {
		i++
	}
	return i
}
