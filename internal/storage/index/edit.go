package index

import (
	"bytes"

	"github.com/solidgo/solidgo/internal/storage/pager"
)

// repackSlack is the least room that repacking a node must leave, or a nearly
// full node would be repacked at every insert.
const repackSlack = 256

// keyBuffer holds any key, and the padding that appendSuffix writes past it.
type keyBuffer [MaxKeyBytes + headBytes]byte

func (n *node) reset(level byte, prefix []byte) {
	clear(n[kindAt:headerBytes])
	n[kindAt], n[levelAt] = nodeKind, level
	n.setField(bodiesAt, pager.PageSize)
	n.setField(prefixLenAt, copy(n[headerBytes:], prefix))
}

// reserve makes room for key if that can be done without a split.
func (n *node) reserve(key []byte) bool {
	prefix := n.prefix()
	return bytes.HasPrefix(key, prefix) && n.hasRoomFor(key) && (len(prefix) > 0 || n.count() > 0) || n.repackFor(key)
}

// hasRoomFor reports whether a key that has the node's prefix fits as the node is.
func (n *node) hasRoomFor(key []byte) bool {
	return n.free() >= slotBytes+n.bodyBytes(len(key)-n.field(prefixLenAt))
}

// repackFor drops the garbage and takes the longest prefix that suits key too, if key then fits.
func (n *node) repackFor(key []byte) bool {
	count, length := n.count(), len(key)
	if count > 0 {
		var buffer keyBuffer
		length = commonLen(key, n.appendPrefixOf(buffer[:0], 0, count))
	}
	size := headerBytes + length + n.bytesWithPrefix(length) + slotBytes + n.bodyBytes(len(key)-length)
	if size > pager.PageSize-repackSlack {
		return false
	}
	old := *n
	n.fill(&old, 0, count, key[:length])
	return true
}

// bytesWithPrefix returns what the slots and bodies would take under a prefix of the given length.
func (n *node) bytesWithPrefix(length int) int {
	gained := length - len(n.prefix())
	if gained == 0 {
		return n.used() - n.slot(0)
	}
	size := 0
	for i := range n.count() {
		suffixLen, _ := n.body(n.slot(i))
		size += slotBytes + n.bodyBytes(suffixLen-gained)
	}
	return size
}

// appendPrefixOf appends the longest prefix of the keys from one position up to another.
func (n *node) appendPrefixOf(dst []byte, from, to int) []byte {
	if from == to {
		return dst
	}
	var last keyBuffer
	dst = n.appendKey(dst, from)
	return dst[:commonLen(dst, n.appendKey(last[:0], to-1))]
}

// fill replaces n with a run of another node's keys, which share prefix, and their children.
func (n *node) fill(source *node, from, to int, prefix []byte) {
	n.reset(source[levelAt], prefix)
	if !source.isLeaf() {
		n.setFirstChild(source.child(from))
	}
	n.appendRun(source, from, to)
}

// appendRun adds a run of another node's keys, which sort last, have n's prefix, and fit.
func (n *node) appendRun(source *node, from, to int) {
	var buffer keyBuffer
	prefix := append(buffer[:0], source.prefix()...)
	var child pager.PageID
	for i := from; i < to; i++ {
		if !source.isLeaf() {
			child = source.child(i + 1)
		}
		n.insert(n.count(), source.appendSuffix(prefix, i), child)
	}
}

// insert adds a key for which there is room at position i, and in an inner node the child after it.
func (n *node) insert(i int, key []byte, child pager.PageID) {
	suffix, count := key[n.field(prefixLenAt):], n.count()
	at := n.field(bodiesAt) - n.bodyBytes(len(suffix))
	slot, head := n.slot(i), headOf(suffix)
	if i == count {
		be.PutUint32(n[lastHeadAt:], head)
	} else {
		copy(n[slot+slotBytes:], n[slot:n.slot(count)])
	}
	be.PutUint32(n[slot:], head)
	n.setField(slot+headBytes, at)
	n.setField(bodiesAt, at)
	n.setField(countAt, count+1)

	if len(suffix) >= longSuffix {
		n[at] = byte(len(suffix)>>8) + longSuffix
		at++
	}
	n[at] = byte(len(suffix))
	at++
	if len(suffix) > headBytes {
		at += copy(n[at:], suffix[headBytes:])
	}
	if !n.isLeaf() {
		le.PutUint32(n[at:], uint32(child))
	}
}

// remove deletes key i, and in an inner node the child after it.
func (n *node) remove(i int) {
	slot, count := n.slot(i), n.count()-1
	length, _ := n.body(slot)
	n.setField(garbageAt, n.field(garbageAt)+n.bodyBytes(length))
	copy(n[slot:], n[slot+slotBytes:n.slot(count+1)])
	n.setField(countAt, count)
	if i == count && count > 0 {
		copy(n[lastHeadAt:lastHeadAt+headBytes], n[n.slot(count-1):])
	}
}

// removeChild deletes one of at least two children, and gives its range to a neighbour.
func (n *node) removeChild(i int) {
	if i == 0 {
		n.setFirstChild(n.child(1))
		i = 1
	}
	n.remove(i - 1)
}
