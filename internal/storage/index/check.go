package index

import "github.com/solidgo/solidgo/internal/storage/pager"

// Check verifies the layout of every node and the order of all keys, and claims the pages of the tree
// that had the given root when the audit began. visit, if not nil, is given each entry in order.
func Check(a *pager.Audit, root pager.PageID, visit func(entry []byte) error) error {
	if root == 0 {
		return nil
	}
	return checkSubtree(a, root, anyLevel, nil, nil, visit)
}

func checkSubtree(a *pager.Audit, id pager.PageID, level int, low, high []byte, visit func([]byte) error) error {
	n := new(node)
	if err := a.Claim(id, (*pager.Buffer)(n)); err != nil {
		return err
	}
	if !n.wellFormed() || level != anyLevel && int(n[levelAt]) != level {
		return damaged(id, "is malformed")
	}
	if count := n.count(); count > 0 &&
		(string(n.appendKey(nil, 0)) < string(low) || high != nil && string(n.appendKey(nil, count-1)) >= string(high)) {
		return damaged(id, "has a key outside its parent's range")
	}
	for i := 0; visit != nil && n.isLeaf() && i < n.count(); i++ {
		if err := visit(n.appendKey(nil, i)); err != nil {
			return err
		}
	}
	for i := 0; !n.isLeaf() && i <= n.count(); i++ {
		next := high
		if i < n.count() {
			next = n.appendKey(nil, i)
		}
		if err := checkSubtree(a, n.child(i), int(n[levelAt])-1, low, next, visit); err != nil {
			return err
		}
		low = next
	}
	return nil
}

// Sound reports whether data is a node that can be used without going out of bounds.
func Sound(data *pager.Buffer) bool {
	n := (*node)(data)
	bodies, prefixLen := n.field(bodiesAt), n.field(prefixLenAt)
	if n[kindAt] != nodeKind || prefixLen > MaxKeyBytes || bodies > pager.PageSize || n.free() < 0 {
		return false
	}
	size, shortBodyBytes := n.field(garbageAt), n.bodyBytes(0)
	for slots := n[n.slot(0):n.slot(n.count())]; len(slots) >= slotBytes; slots = slots[slotBytes:] {
		at := int(le.Uint16(slots[headBytes:]))
		if at < bodies || at >= pager.PageSize {
			return false
		}
		length := int(n[at])
		bodyBytes := shortBodyBytes + tailBytes(length)
		if length >= longSuffix {
			if at+1 == pager.PageSize {
				return false
			}
			if length = (length-longSuffix)<<8 | int(n[at+1]); length < longSuffix {
				return false
			}
			bodyBytes = shortBodyBytes + 1 + tailBytes(length)
		}
		if prefixLen+length > MaxKeyBytes || at+bodyBytes > pager.PageSize {
			return false
		}
		size += bodyBytes
	}
	return size == pager.PageSize-bodies
}

// wellFormed reports whether any bytes are a node whose keys ascend.
func (n *node) wellFormed() bool {
	if !Sound((*pager.Buffer)(n)) {
		return false
	}
	var previous, suffix []byte
	for i := range n.count() {
		previous, suffix = suffix, n.appendSuffix(previous[:0], i)
		if headOf(suffix) != be.Uint32(n[n.slot(i):]) || i > 0 && string(suffix) <= string(previous) {
			return false
		}
	}
	return n.count() == 0 || headOf(suffix) == be.Uint32(n[lastHeadAt:])
}
