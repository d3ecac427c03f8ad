package index

import (
	"bytes"
	"encoding/binary"

	"github.com/solidgo/solidgo/internal/storage/pager"
)

// node is a page of a tree:
//
//	header | prefix | slots, in key order | free | bodies, in any order
//
// The prefix is shared by all keys of the node and stored once. The rest of a
// key is its suffix. A slot holds the suffix's first four bytes, padded with
// zeros (its head), and the offset of its body, so a search seldom leaves the
// slots. A body holds the suffix's length, its bytes after the head, and in an
// inner node the child for the keys from this one up to the next.
type node pager.Buffer

const (
	kindAt       = pager.ChecksumBytes
	levelAt      = 5  // 0 for a leaf
	countAt      = 6  // keys
	bodiesAt     = 8  // offset of the lowest body
	garbageAt    = 10 // bytes of dead bodies
	prefixLenAt  = 12
	lastHeadAt   = 16 // a copy, which saves a search one cache miss
	firstChildAt = 20 // for the keys before the first
	headerBytes  = 24

	nodeKind   = 'I'
	headBytes  = 4
	slotBytes  = headBytes + 2
	childBytes = 4

	// longSuffix is the least length that takes two bytes.
	longSuffix = 0x80
)

var (
	le = binary.LittleEndian
	be = binary.BigEndian
)

func (n *node) field(at int) int   { return int(le.Uint16(n[at:])) }
func (n *node) setField(at, v int) { le.PutUint16(n[at:], uint16(v)) }

func (n *node) isLeaf() bool   { return n[levelAt] == 0 }
func (n *node) count() int     { return n.field(countAt) }
func (n *node) prefix() []byte { return n[headerBytes : headerBytes+n.field(prefixLenAt)] }
func (n *node) slot(i int) int { return headerBytes + n.field(prefixLenAt) + i*slotBytes }
func (n *node) free() int      { return n.field(bodiesAt) - n.slot(n.count()) }
func (n *node) used() int      { return pager.PageSize - n.free() - n.field(garbageAt) }

// body returns the length of the suffix whose slot is at the given offset, and where its tail starts.
func (n *node) body(slot int) (length, tailAt int) {
	at := n.field(slot + headBytes)
	if length = int(n[at]); length < longSuffix {
		return length, at + 1
	}
	return (length-longSuffix)<<8 | int(n[at+1]), at + 2
}

func tailBytes(suffixLen int) int { return max(suffixLen-headBytes, 0) }

func (n *node) bodyBytes(suffixLen int) int {
	size := 1 + tailBytes(suffixLen)
	if suffixLen >= longSuffix {
		size++
	}
	if !n.isLeaf() {
		size += childBytes
	}
	return size
}

func (n *node) appendSuffix(dst []byte, i int) []byte {
	slot := n.slot(i)
	length, at := n.body(slot)
	end := len(dst) + length
	dst = le.AppendUint32(dst, le.Uint32(n[slot:]))
	if length <= headBytes {
		return dst[:end]
	}
	return append(dst, n[at:at+length-headBytes]...)
}

func (n *node) appendKey(dst []byte, i int) []byte {
	return n.appendSuffix(append(dst, n.prefix()...), i)
}

// child returns child i of count()+1, which holds the keys from key i-1 up to key i.
func (n *node) child(i int) pager.PageID {
	at := firstChildAt
	if i > 0 {
		length, tailAt := n.body(n.slot(i - 1))
		at = tailAt + tailBytes(length)
	}
	return pager.PageID(le.Uint32(n[at:]))
}

func (n *node) setFirstChild(id pager.PageID) { le.PutUint32(n[firstChildAt:], uint32(id)) }

func headOf(suffix []byte) uint32 {
	if len(suffix) >= headBytes {
		return be.Uint32(suffix)
	}
	var head uint32
	for i, b := range suffix {
		head |= uint32(b) << (24 - 8*i)
	}
	return head
}

func commonLen(a, b []byte) int {
	n := min(len(a), len(b))
	for i := range n {
		if a[i] != b[i] {
			return i
		}
	}
	return n
}

// endsBefore reports whether start has the node's prefix, and the heads alone show that all
// keys of the node, of which there are some, come before every key that begins with start.
func (n *node) endsBefore(start []byte) bool {
	shared := n.prefix()
	// The zeros that pad the head of a short start can only make it seem earlier.
	return n.count() > 0 && bytes.HasPrefix(start, shared) && headOf(start[len(shared):]) > be.Uint32(n[lastHeadAt:])
}

// hasPrefix reports whether key i starts with prefix.
func (n *node) hasPrefix(i int, prefix []byte) bool {
	shared := n.prefix()
	if len(prefix) <= len(shared) {
		return bytes.HasPrefix(shared, prefix)
	}
	rest, slot := prefix[len(shared):], n.slot(i)
	inHead := min(len(rest), headBytes)
	if (be.Uint32(n[slot:])^headOf(rest))>>(32-8*inHead) != 0 || !bytes.HasPrefix(prefix, shared) {
		return false
	}
	length, at := n.body(slot)
	return length >= len(rest) && bytes.HasPrefix(n[at:], rest[inHead:])
}
