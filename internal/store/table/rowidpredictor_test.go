package table

import "testing"

// groupsOfKey returns the groups of the rows that a lookup finds, and whether it needed no tree.
func groupsOfKey(t *testing.T, snap *Snapshot, x *Index, key int64) (groups []int64, predicted bool) {
	t.Helper()
	var rows IndexCursor
	rows.Seek(snap, x, intKey(key), Access{})
	for predicted = rows.predicted; rows.Next(); {
		wantEqual(t, rows.Key(), intKey(key))
		groups = append(groups, decode(rows.Row()).group)
	}
	ok(t, rows.Err())
	return groups, predicted
}

const firstKey, keyCount = 1000, 100

// newSequentialItems returns a store whose keys advance with its row ids, and whose predictor has learned that.
func newSequentialItems(t *testing.T) *Store {
	var items []item
	for key := range int64(keyCount) {
		items = append(items, item{key: firstKey + key, group: key})
	}
	s := newItems(t, items...)
	c := begin(t, s, ReadCommitted)
	c.wantKeys(t, s.Index(byKeyID))
	c.wantLookup(t, firstKey+5, []int64{5}, true)
	ok(t, c.Commit(ctx))
	return s
}

func (c client) wantKeys(t *testing.T, x *Index) {
	snap := c.Latest(ctx)
	defer snap.Release()
	for key := range int64(keyCount) {
		groups, _ := groupsOfKey(t, snap, x, firstKey+key)
		wantEqual(t, groups, []int64{key})
	}
}

func (c client) wantLookup(t *testing.T, key int64, wantGroups []int64, wantPredicted bool) {
	t.Helper()
	snap := c.Snapshot(ctx)
	defer snap.Release()
	groups, predicted := groupsOfKey(t, snap, c.store.Index(byKeyID), key)
	wantEqual(t, groups, wantGroups)
	wantEqual(t, predicted, wantPredicted)
}

func TestWrongPredictionFallsBackOnTheTree(t *testing.T) {
	s := newSequentialItems(t)
	old, c := begin(t, s, RepeatableRead), begin(t, s, ReadCommitted)
	old.wantLookup(t, firstKey+1, []int64{1}, true)
	ok(t, c.modify(firstKey+1, firstKey+1, nil))
	ok(t, c.modify(firstKey+2, firstKey+2, func(i *item) { i.key = 7 }))
	c.wantLookup(t, firstKey+3, []int64{3}, true)
	ok(t, c.Commit(ctx))
	c.Begin(TxOptions{})
	for key, groups := range map[int64][]int64{firstKey + 1: nil, firstKey + 2: nil, 7: {2}, firstKey - 1: nil, -1 << 63: nil, 1<<63 - 1: nil} {
		c.wantLookup(t, key, groups, false)
	}
	old.wantLookup(t, firstKey+1, []int64{1}, true)
	old.wantLookup(t, firstKey+2, []int64{2}, true)
}

func TestNoPredictionWhereAKeyMayRepeat(t *testing.T) {
	const key = firstKey + 5
	twin := item{key: key, group: -1}
	t.Run("an unsettled write, own or read dirty", func(t *testing.T) {
		s := newSequentialItems(t)
		c := begin(t, s, ReadCommitted)
		must(c.Insert(ctx, s.Table(itemsID), twin.encode(), false))
		c.wantLookup(t, key, []int64{5, -1}, false)
		begin(t, s, ReadUncommitted).wantLookup(t, key, []int64{5, -1}, false)
		begin(t, s, ReadCommitted).wantLookup(t, key, []int64{5}, true)
	})
	t.Run("a key freed since the snapshot", func(t *testing.T) {
		s := newSequentialItems(t)
		old, c := begin(t, s, RepeatableRead), begin(t, s, ReadCommitted)
		old.wantLookup(t, key, []int64{5}, true)
		ok(t, c.modify(key, key, nil))
		ok(t, c.Commit(ctx))
		ok(t, old.insert(twin))
		snap := old.Snapshot(ctx)
		defer snap.Release()
		ok(t, old.Commit(ctx))
		groups, _ := groupsOfKey(t, snap, s.Index(byKeyID), key)
		wantEqual(t, groups, []int64{5, -1})
	})
	t.Run("an own write over a row that is newer than the snapshot", func(t *testing.T) {
		s := newSequentialItems(t)
		old, c := begin(t, s, RepeatableRead), begin(t, s, ReadCommitted)
		old.wantLookup(t, key, []int64{5}, true)
		ok(t, c.remove(key))
		ok(t, c.insert(twin))
		ok(t, c.Commit(ctx))
		old.pessimistic = true
		ok(t, old.add(key, 1))
		ok(t, old.SetOptions(TxOptions{Isolation: RepeatableRead, ReadOnly: true}))
		old.wantLookup(t, key, []int64{5, -1}, false)
	})
	t.Run("an index made since the snapshot", func(t *testing.T) {
		s := newSequentialItems(t)
		old, c := begin(t, s, RepeatableRead), begin(t, s, ReadCommitted)
		ok(t, c.DropIndex(ctx, s.Index(byKeyID)))
		must(c.Insert(ctx, s.Table(itemsID), twin.encode(), false))
		ok(t, c.Commit(ctx))
		snap := old.Snapshot(ctx)
		defer snap.Release()
		c.Begin(TxOptions{})
		ok(t, c.Delete(ctx, s.Table(itemsID), keyCount+1, false))
		x, _, err := c.CreateIndex(ctx, s.Table(itemsID), 9, onSlot(0, true))
		ok(t, err)
		ok(t, c.Commit(ctx))
		c.wantKeys(t, x)
		groups, _ := groupsOfKey(t, snap, x, key)
		wantEqual(t, groups, []int64{5, -1})
	})
}
