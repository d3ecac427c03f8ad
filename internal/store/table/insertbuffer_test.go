package table

import (
	"sync"
	"testing"

	"github.com/solidgo/solidgo/internal/storage/vfs"
)

// bulk is enough rows to leave one batch under way and another part filled.
const bulk = bulkRows + 2*minBatchEntries + 100

func (c client) insertAll(t testing.TB, first, count int64) {
	for key := first; key < first+count; key++ {
		if err := c.insert(item{key: key, group: key * 7919 % 10}); err != nil {
			t.Error(err)
			return
		}
	}
}

func (c client) countByGroup(t testing.TB) (count int) {
	t.Helper()
	snap := c.Snapshot(ctx)
	defer snap.Release()
	var rows IndexCursor
	for rows.Open(snap, c.store.Index(byGroupID), KeyRange{}, Access{}); rows.Next(); {
		count++
	}
	ok(t, rows.Err())
	return count
}

func TestWhoeverNeedsTheInsertBufferGetsIt(t *testing.T) {
	for name, test := range map[string]func(*testing.T, *Store, client){
		"own read": func(t *testing.T, _ *Store, c client) { wantEqual(t, c.countByGroup(t), bulk) },
		"dirty read": func(t *testing.T, s *Store, _ client) {
			wantEqual(t, begin(t, s, ReadUncommitted).countByGroup(t), bulk)
		},
		"check": func(t *testing.T, s *Store, _ client) { ok(t, s.Check(ctx)) },
		"children": func(t *testing.T, s *Store, c client) {
			wantEqual(t, len(must(c.Children(ctx, s.Index(byGroupID), nil, 0, nil))), bulk)
		},
		"commit": func(t *testing.T, s *Store, c client) {
			other := begin(t, s, ReadCommitted)
			wantEqual(t, other.countByGroup(t), 0)
			ok(t, c.Commit(ctx))
			wantEqual(t, other.countByGroup(t), bulk)
		},
		"rollback": func(t *testing.T, s *Store, c client) {
			c.Rollback()
			ok(t, s.Index(byGroupID).flushBuffer())
		},
		"later writes": func(t *testing.T, _ *Store, c client) {
			ok(t, c.modify(bulk-50, bulk, func(i *item) { i.group++ }))
			ok(t, c.modify(bulk-10, bulk, nil))
			ok(t, c.Commit(ctx))
			wantEqual(t, c.countByGroup(t), bulk-10)
		},
	} {
		t.Run(name, func(t *testing.T) {
			s := newItems(t)
			c := begin(t, s, ReadCommitted)
			c.insertAll(t, 0, bulk)
			wantEqual(t, s.Index(byGroupID).buffer.Load().waiting.Load(), true)
			test(t, s, c)
		})
	}
}

func TestCheckpointWithoutTheInsertBufferRecovers(t *testing.T) {
	for commits, want := range map[bool]int{false: 0, true: bulk} {
		fs := vfs.NewFaulty()
		s := openItems(t, fs, Options{Manual: true})
		c := begin(t, s, ReadCommitted)
		c.insertAll(t, 0, bulk)
		if ok(t, s.Checkpoint()); commits {
			ok(t, c.Commit(ctx))
		}
		recovered := openItems(t, fs.Crash(1), Options{Manual: true})
		ok(t, recovered.Check(ctx))
		wantEqual(t, begin(t, recovered, ReadCommitted).countByGroup(t), want)
	}
}

func TestBulkWritersShareAInsertBuffer(t *testing.T) {
	s := openItems(t, vfs.NewMemory(), Options{CacheBytes: 200 << 10, CheckpointBytes: 32 << 10})
	var writers sync.WaitGroup
	for writer := range int64(4) {
		c := begin(t, s, ReadCommitted)
		writers.Go(func() {
			defer c.Close()
			c.insertAll(t, 2*writer*bulk, bulk)
			sp := c.Savepoint()
			c.insertAll(t, (2*writer+1)*bulk, 500)
			if c.RollbackTo(sp); writer%2 == 0 {
				if err := c.Commit(ctx); err != nil {
					t.Error(err)
				}
			}
		})
	}
	ok(t, s.Check(ctx))
	writers.Wait()
	ok(t, s.Check(ctx))
	c := begin(t, s, ReadCommitted)
	wantEqual(t, c.countByGroup(t), 2*bulk)
	c.Close()
	ok(t, s.Close())
}

// A batch that meets a failed read is tried again, by whoever needs it next.
func TestInsertBufferOutlastsAFailedRead(t *testing.T) {
	if testing.Short() {
		t.Skip("long, and on one goroutine")
	}
	base := vfs.NewFaulty()
	s := openItems(t, base, Options{Manual: true})
	load(t, s, numbered(8*bulk)...)
	ok(t, s.Close())
	for n := 1; ; n += 1 + n/2 {
		fs := base.Clone()
		s := openItems(t, fs, Options{Manual: true, CacheBytes: 64 << 10})
		c := begin(t, s, ReadCommitted)
		want := 8 * bulk
		for key := int64(1); key <= bulk; key++ {
			if key == bulkRows {
				fs.FailNth(vfs.OpRead, n)
			}
			if c.insert(item{key: -key, group: key % 10}) == nil {
				want++
			}
		}
		if c.Commit(ctx) != nil {
			want = 8 * bulk
		}
		injected := fs.Injected()
		fs.FailNth(vfs.OpRead, 0)
		ok(t, s.Check(ctx))
		wantEqual(t, c.countByGroup(t), want)
		if !injected {
			wantEqual(t, n > 10, true)
			return
		}
	}
}
