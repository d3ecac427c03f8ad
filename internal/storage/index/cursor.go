package index

import "github.com/solidgo/solidgo/internal/storage/pager"

const (
	// A cursor copies firstBatch entries at first, then batchGrowth times more each time.
	firstBatch    = 16
	batchGrowth   = 8
	maxBatchBytes = 2 * pager.PageSize
)

// Cursor reads a range of entries. It holds no latch between calls: it copies a
// batch from one leaf, and finds its place again from the root for the next.
// Entries that stay in the tree meanwhile are seen exactly once, in order. The
// zero value is ready for Seek, and a reused cursor does not allocate.
type Cursor struct {
	tree *Tree
	// What is left to copy is [low, high). An empty bound is none.
	low, high []byte
	reverse   bool
	exhausted bool
	batch     int

	entries []byte
	ends    []int32 // ends[i] and ends[i+1] delimit entry i
	next    int
	// fence bounds the latest leaf in the direction of travel; it is empty at the edge of the tree.
	fence []byte
	err   error
}

// Seek starts a scan of [low, high). An empty bound is none.
func (c *Cursor) Seek(t *Tree, low, high []byte, reverse bool) {
	c.tree, c.reverse, c.batch = t, reverse, firstBatch
	c.low, c.high = append(c.low[:0], low...), append(c.high[:0], high...)
	c.ends, c.next, c.exhausted, c.err = c.ends[:0], 0, false, nil
}

// SeekPrefix starts a forward scan of the entries that start with prefix.
func (c *Cursor) SeekPrefix(t *Tree, prefix []byte) {
	n := len(prefix)
	for n > 0 && prefix[n-1] == 0xff {
		n--
	}
	if c.Seek(t, prefix, prefix[:n], false); n > 0 {
		c.high[n-1]++
	}
}

// Exhaust leaves the cursor with no entries and no tree.
func (c *Cursor) Exhaust() {
	c.tree, c.ends, c.next, c.exhausted, c.err = nil, c.ends[:0], 0, true, nil
}

// Next moves to the next entry, and reports whether there is one.
func (c *Cursor) Next() bool {
	if c.next++; c.next < len(c.ends) {
		return true
	}
	return c.refill()
}

// Entry returns the present entry, which is valid until Next or Seek.
func (c *Cursor) Entry() []byte {
	end := c.ends[c.next]
	return c.entries[c.ends[c.next-1]:end:end]
}

// RowID returns the row id at the end of the present entry.
func (c *Cursor) RowID() uint64 {
	_, id := SplitRowID(c.Entry())
	return id
}

// Remaining returns how many entries after the present one have been copied already.
func (c *Cursor) Remaining() int { return len(c.ends) - c.next - 1 }

// PeekRowIDs fills ids with those of the present entry and of Remaining ones.
func (c *Cursor) PeekRowIDs(ids []uint64) {
	for i := range ids {
		_, ids[i] = SplitRowID(c.entries[:c.ends[c.next+i]])
	}
}

// Err returns the error that ended the scan, if any.
func (c *Cursor) Err() error { return c.err }

func (c *Cursor) refill() bool {
	c.entries, c.ends, c.next = c.entries[:0], append(c.ends[:0], 0), 1
	for len(c.ends) == 1 && !c.exhausted && c.tree.Root() != 0 {
		leaf, err := c.descend()
		if err != nil {
			c.err, c.exhausted = err, true
			break
		}
		if c.reverse {
			c.copyBackward(view(leaf))
		} else {
			c.copyForward(view(leaf))
		}
		leaf.Release()
		c.batch = min(c.batch*batchGrowth, pager.PageSize)
	}
	return len(c.ends) > 1
}

// descend returns the leaf where the scan goes on, and sets the fence.
func (c *Cursor) descend() (*pager.Page, error) {
	c.fence = c.fence[:0]
	page, err := c.tree.latch(c.tree.Root(), anyLevel, false)
	for err == nil && !view(page).isLeaf() {
		n, i := view(page), 0
		if c.reverse {
			if i = n.end(c.high); i > 0 {
				c.fence = n.appendKey(c.fence[:0], i-1)
			}
		} else if i = n.childFor(c.low); i < n.count() {
			c.fence = n.appendKey(c.fence[:0], i)
		}
		page, err = c.tree.stepDown(page, i, false)
	}
	return page, err
}

// end returns how many keys are less than an upper bound, which may be none.
func (n *node) end(high []byte) int {
	if len(high) == 0 {
		return n.count()
	}
	i, _ := n.search(high)
	return i
}

// take copies one entry, and reports whether the batch has room for more.
func (c *Cursor) take(n *node, i int) bool {
	c.entries = n.appendKey(c.entries, i)
	c.ends = append(c.ends, int32(len(c.entries)))
	return len(c.ends) <= c.batch && len(c.entries) < maxBatchBytes
}

func (c *Cursor) copyForward(n *node) {
	from, _ := n.search(c.low)
	to := n.end(c.high)
	for i := from; i < to; i++ {
		if !c.take(n, i) && i+1 < to {
			c.low = append(n.appendKey(c.low[:0], i), 0) // the least string after it
			return
		}
	}
	c.low, c.fence = c.fence, c.low
	c.exhausted = to < n.count() || len(c.low) == 0 || len(c.high) > 0 && string(c.low) >= string(c.high)
}

func (c *Cursor) copyBackward(n *node) {
	to, _ := n.search(c.low)
	for i := n.end(c.high) - 1; i >= to; i-- {
		if !c.take(n, i) && i > to {
			c.high = n.appendKey(c.high[:0], i)
			return
		}
	}
	c.high, c.fence = c.fence, c.high
	c.exhausted = to > 0 || string(c.high) <= string(c.low)
}

// Floor appends to dst the greatest entry that is less than high, if there is one.
func (t *Tree) Floor(dst, high []byte) (entry []byte, found bool, err error) {
	if t.Root() == 0 {
		return dst, false, nil
	}
	page, err := t.latch(t.Root(), anyLevel, false)
	leftmost := true
	for err == nil && !view(page).isLeaf() {
		i := view(page).end(high)
		leftmost = leftmost && i == 0
		page, err = t.stepDown(page, i, false)
	}
	if err != nil {
		return dst, false, err
	}
	i := view(page).end(high)
	if i > 0 {
		dst = view(page).appendKey(dst, i-1)
	}
	page.Release()
	if i > 0 || leftmost {
		return dst, i > 0, nil
	}
	var c Cursor // it lies in an earlier leaf
	if c.Seek(t, nil, high, true); c.Next() {
		return append(dst, c.Entry()...), true, nil
	}
	return dst, false, c.Err()
}
