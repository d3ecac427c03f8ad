package mvcc

import (
	"sync"
	"sync/atomic"
)

const (
	blockRows      = 64
	numShards      = 16
	largeMapBlocks = 256
	maxSpareBlocks = 4
)

// Chains finds the version chains of one table's rows. The zero value is ready.
//
// Push and Pop go with a change to the row's page, under its latch, and a
// reader that needs the two to agree holds that latch. Cutting needs none: it
// removes only what every reader skips.
type Chains struct {
	blocks atomic.Int64
	shards atomic.Pointer[[numShards]shard]
}

type shard struct {
	mu     sync.Mutex
	blocks map[uint64]*block
	peak   int
	spare  []*block
	recent *block  // the last that was looked up, if it is still in blocks
	_      [8]byte // a cache line each
}

// A block has the heads of blockRows consecutive rows. When one Insert is the
// whole of every chain, the block is just that version, so a bulk load costs
// about a byte a row.
type block struct {
	run    *Version
	heads  *[blockRows]*Version
	used   int
	number uint64
}

func (b *block) head(row uint64) *Version {
	if b.heads == nil {
		return b.run
	}
	return b.heads[row%blockRows]
}

func (b *block) expand() {
	if b.heads != nil {
		return
	}
	b.heads = new([blockRows]*Version)
	for i := range b.heads {
		b.heads[i] = b.run
	}
	b.run = nil
}

// latch locks the shard of row and returns it with the row's block, if any.
func (c *Chains) latch(row uint64) (*shard, *block) {
	shards := c.shards.Load()
	if shards == nil {
		c.shards.CompareAndSwap(nil, new([numShards]shard))
		shards = c.shards.Load()
	}
	s := &shards[row/blockRows%numShards]
	s.mu.Lock()
	if s.recent == nil || s.recent.number != row/blockRows {
		s.recent = s.blocks[row/blockRows]
	}
	return s, s.recent
}

// Empty reports whether no row has a chain.
func (c *Chains) Empty() bool { return c.blocks.Load() == 0 }

// Head returns the newest version of row, or nil.
func (c *Chains) Head(row uint64) *Version {
	if c.Empty() {
		return nil
	}
	return c.head(row)
}

func (c *Chains) head(row uint64) (v *Version) {
	s, b := c.latch(row)
	if b != nil {
		v = b.head(row)
	}
	s.mu.Unlock()
	return v
}

// Reader looks up the heads of ascending rows with one look-up per block. It
// serves for one hold of a page latch. The zero value is ready after Reset.
type Reader struct {
	chains *Chains
	number uint64
	found  bool
	heads  [blockRows]*Version
}

// Reset points r at c and makes it forget what it has read.
func (r *Reader) Reset(c *Chains) {
	if r.found {
		clear(r.heads[:])
	}
	r.chains, r.number, r.found = c, ^uint64(0), false
}

// Head is Chains.Head.
func (r *Reader) Head(row uint64) *Version {
	if row/blockRows != r.number {
		r.load(row)
	}
	return r.heads[row%blockRows]
}

func (r *Reader) load(row uint64) {
	r.Reset(r.chains)
	s, b := r.chains.latch(row)
	if r.number, r.found = row/blockRows, b != nil; r.found {
		for i := range r.heads {
			r.heads[i] = b.head(uint64(i))
		}
	}
	s.mu.Unlock()
}

// Push makes v the head of row's chain.
func (c *Chains) Push(row uint64, v *Version) {
	s, b := c.latch(row)
	defer s.mu.Unlock()
	if b == nil {
		b = c.addBlock(s, row)
	}
	b.expand()
	head := &b.heads[row%blockRows]
	if *head == nil {
		b.used++
	} else {
		v.older.Store(*head)
	}
	*head = v
	if v.Kind == Insert && row%blockRows == blockRows-1 && row-v.Row >= blockRows-1 {
		s.collapse(b, v)
	}
}

func (c *Chains) addBlock(s *shard, row uint64) *block {
	var b *block
	if n := len(s.spare); n > 0 {
		b, s.spare = s.spare[n-1], s.spare[:n-1]
	} else {
		b = &block{heads: new([blockRows]*Version)}
	}
	if s.blocks == nil {
		s.blocks = make(map[uint64]*block)
	}
	b.number = row / blockRows
	s.blocks[b.number] = b
	s.peak = max(s.peak, len(s.blocks))
	c.blocks.Add(1)
	return b
}

func (s *shard) collapse(b *block, run *Version) {
	for _, head := range b.heads {
		if head != run {
			return
		}
	}
	s.blocks[b.number] = &block{run: run, used: blockRows, number: b.number}
	clear(b.heads[:])
	b.used = 0
	s.recycle(b)
}

// recycle follows the removal of a block, and keeps one that has no heads for use again.
func (s *shard) recycle(b *block) {
	if s.recent = nil; b.heads != nil && len(s.spare) < maxSpareBlocks {
		s.spare = append(s.spare, b)
	}
}

func (c *Chains) removeBlock(s *shard, b *block) {
	delete(s.blocks, b.number)
	c.blocks.Add(-1)
	s.recycle(b)
	if s.peak > largeMapBlocks && len(s.blocks) < s.peak/16 {
		// A Go map never shrinks.
		smaller := make(map[uint64]*block, len(s.blocks))
		for number, b := range s.blocks {
			smaller[number] = b
		}
		s.blocks, s.peak = smaller, len(smaller)
	}
}

func (c *Chains) setHead(s *shard, b *block, row uint64, v *Version) {
	b.expand()
	b.heads[row%blockRows] = v
	if v == nil {
		if b.used--; b.used == 0 {
			c.removeBlock(s, b)
		}
	}
}

// Pop removes the head of row's chain.
func (c *Chains) Pop(row uint64) {
	s, b := c.latch(row)
	defer s.mu.Unlock()
	c.setHead(s, b, row, b.head(row).Older())
}

// Cut removes v and all older versions from row's chain, if v is in it.
func (c *Chains) Cut(row uint64, v *Version) {
	s, b := c.latch(row)
	defer s.mu.Unlock()
	if b != nil {
		c.cut(s, b, row, v)
	}
}

func (c *Chains) cut(s *shard, b *block, row uint64, v *Version) {
	newer := b.head(row)
	if newer == v {
		c.setHead(s, b, row, nil)
		return
	}
	for ; newer != nil; newer = newer.Older() {
		if newer.Older() == v {
			newer.older.Store(nil)
			return
		}
	}
}

// CutInsert removes an Insert from the chains of all its rows.
func (c *Chains) CutInsert(run *Version) {
	for row, end := run.Row, run.Row+uint64(run.Count); row < end; {
		next := min(end, (row/blockRows+1)*blockRows)
		s, b := c.latch(row)
		switch {
		case b == nil:
		case b.run == run:
			c.removeBlock(s, b)
		default:
			for ; row < next && b.used > 0; row++ {
				c.cut(s, b, row, run)
			}
		}
		s.mu.Unlock()
		row = next
	}
}

// Changes returns every Update and Delete in the chains. Nobody may be changing them.
func (c *Chains) Changes() []*Version {
	shards := c.shards.Load()
	if shards == nil {
		return nil
	}
	var changes []*Version
	for i := range shards {
		s := &shards[i]
		s.mu.Lock()
		for _, b := range s.blocks {
			for row := range uint64(blockRows) {
				for v := b.head(row); v != nil; v = v.Older() {
					if v.Kind >= Update {
						changes = append(changes, v)
					}
				}
			}
		}
		s.mu.Unlock()
	}
	return changes
}
