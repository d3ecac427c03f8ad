package index

// Share estimates the share of the entries that lie in [low, high), from a few
// descents. An empty bound is none.
func (t *Tree) Share(low, high []byte) (float64, error) {
	if t.Root() == 0 {
		return 0, nil
	}
	// The first node of each level stands for the others, but for the last, which may be nearly empty.
	var sizes [256]float64 // entries under a node of each level
	err := t.walk(func(n *node) int {
		sizes[n[levelAt]] = float64(n.count() + 1)
		return 0
	})
	for level := 1; level < len(sizes) && sizes[level] > 0; level++ {
		sizes[level] *= sizes[level-1]
	}
	var ranks [3]float64 // entries before low, before high, and in all
	for i, bound := range [...][]byte{low, high, nil} {
		if err == nil && (i > 0 || len(low) > 0) {
			ranks[i], err = t.rank(bound, &sizes)
		}
	}
	if err != nil || ranks[2] == 0 {
		return 0, err
	}
	return min(max(ranks[1]-ranks[0], 0)/ranks[2], 1), nil
}

// rank estimates how many entries are less than an upper bound.
func (t *Tree) rank(high []byte, sizes *[256]float64) (rank float64, err error) {
	rightmost, each := true, 0.0 // each is the entries under one child, or 1 in a leaf
	err = t.walk(func(n *node) int {
		i := n.end(high)
		switch {
		case rightmost && n.isLeaf():
			each = 1
		case rightmost:
			each = sizes[n[levelAt]-1]
		case n.isLeaf():
			each /= float64(max(n.count(), 1))
		default:
			each /= float64(n.count() + 1)
		}
		rank += float64(i) * each
		rightmost = rightmost && i == n.count()
		return i
	})
	return rank, err
}

// walk visits one node of each level, going to the child that visit returns.
func (t *Tree) walk(visit func(*node) int) error {
	page, err := t.latch(t.Root(), anyLevel, false)
	for err == nil {
		i := visit(view(page))
		if view(page).isLeaf() {
			page.Release()
			break
		}
		page, err = t.stepDown(page, i, false)
	}
	return err
}
