package table

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// together runs work on n connections at once and reports their errors.
func together(t *testing.T, s *Store, n int, work func(c client, random *rand.Rand) error) {
	t.Helper()
	var workers sync.WaitGroup
	start := barrier(n)
	for worker := range uint64(n) {
		workers.Go(func() {
			c := connect(s)
			defer c.Close()
			start()
			if err := work(c, rand.New(rand.NewPCG(worker, 2))); err != nil {
				t.Error(err)
			}
		})
	}
	workers.Wait()
}

// barrier returns a function that blocks until it has been called n times.
func barrier(n int) func() {
	var arrivals sync.WaitGroup
	arrivals.Add(n)
	return func() {
		arrivals.Done()
		arrivals.Wait()
	}
}

// transact runs work in a transaction, again after each conflict.
func (c client) transact(o TxOptions, work func() error) error {
	for {
		c.Begin(o)
		err := work()
		if err == nil {
			err = c.Commit(ctx)
		}
		c.Rollback()
		if !sqlerr.Is(err, sqlerr.SerializationFailure) && !sqlerr.Is(err, sqlerr.DeadlockDetected) {
			return err
		}
	}
}

func TestHotRow(t *testing.T) {
	for _, pessimistic := range []bool{false, true} {
		s := newItems(t, numbered(1)...)
		together(t, s, 64, func(c client, _ *rand.Rand) error {
			c.pessimistic = pessimistic
			for range 100 {
				c.Begin(TxOptions{})
				if err := c.add(0, 1); err != nil {
					return err
				}
				runtime.Gosched()
				if err := c.Commit(ctx); err != nil {
					return err
				}
			}
			return nil
		})
		wantEqual(t, contents(s)[0].amount, 6400)
	}
}

func TestRacingInsertsHaveOneWinner(t *testing.T) {
	s := newItems(t)
	var wins atomic.Int64
	together(t, s, 8, func(c client, random *rand.Rand) error {
		for key := int64(0); key < 300; {
			c.Begin(TxOptions{})
			must(c.Insert(ctx, c.items(), item{key: key}.encode(), false))
			runtime.Gosched()
			duplicate, err := c.Settle(ctx, Savepoint{}, nil)
			runtime.Gosched()
			switch {
			case err != nil:
				return err
			case duplicate != nil:
				key++
			case random.IntN(2) == 0:
				if err := c.Commit(ctx); err != nil {
					return err
				}
				wins.Add(1)
			}
			c.Rollback()
		}
		return nil
	})
	wantEqual(t, []int{int(wins.Load()), len(contents(s))}, []int{300, 300})
}

func TestConcurrentUpserts(t *testing.T) {
	s := newItems(t)
	var taken atomic.Int64
	together(t, s, 8, func(c client, random *rand.Rand) error {
		for range 500 {
			c.Begin(TxOptions{})
			err := c.statement(func(snap *Snapshot) error {
				found, err := c.InsertOrFind(snap, c.items(), item{key: random.Int64N(3), amount: 1}.encode(), []*Index{s.Index(byKeyID)}, true, false)
				runtime.Gosched()
				if err != nil || found.Status == Inserted {
					return err
				}
				i := decode(found.Data)
				if i.amount++; i.amount == 3 {
					taken.Add(3)
					return c.Delete(ctx, c.items(), found.ID, false)
				}
				return c.Update(ctx, c.items(), found.ID, i.encode(), false)
			})
			if err == nil {
				err = c.Commit(ctx)
			}
			if err != nil {
				return err
			}
		}
		return nil
	})
	wantEqual(t, taken.Load()+total(contents(s)), 4000)
}

func total(items []item) (sum int64) {
	for _, i := range items {
		sum += i.amount
	}
	return sum
}

func TestQueueWithSkipLocked(t *testing.T) {
	s := newItems(t, numbered(1000)...)
	var takes [1000]atomic.Int32
	together(t, s, 32, func(c client, _ *rand.Rand) error {
		for took := true; took; {
			took = false
			err := c.transact(TxOptions{}, func() error {
				return c.statement(func(snap *Snapshot) error {
					var jobs IndexCursor
					for jobs.Open(snap, s.Index(byKeyID), KeyRange{}, Access{ForUpdate: true}); jobs.Next(); {
						job, err := c.LockRow(snap, c.items(), jobs.ID(), LockExclusive, SkipLocked, false)
						if err != nil {
							return err
						}
						if took = job.Data != nil; took {
							takes[decode(job.Data).key].Add(1)
							runtime.Gosched()
							return c.Delete(ctx, c.items(), job.ID, false)
						}
					}
					return jobs.Err()
				})
			})
			if err != nil {
				return err
			}
		}
		return nil
	})
	for key := range takes {
		wantEqual(t, takes[key].Load(), 1)
	}
}

// Keys below 4 are parents, and the other items name one in their group.
func TestNoOrphans(t *testing.T) {
	s := newItems(t)
	var lastKey atomic.Int64
	together(t, s, 8, func(c client, random *rand.Rand) error {
		for range 400 {
			parent := random.Int64N(4)
			c.Begin(TxOptions{})
			var err error
			keep := true
			switch random.IntN(3) {
			case 0:
				if err = c.insert(item{key: parent, group: -1}); sqlerr.Is(err, sqlerr.UniqueViolation) {
					err = nil
				}
			case 1:
				err = c.insert(item{key: 4 + lastKey.Add(1), group: parent})
				runtime.Gosched()
				if err == nil {
					keep, err = c.HoldParent(ctx, s.Index(byKeyID), intKey(parent))
				}
			default:
				err = c.removeWithChildren(parent)
			}
			runtime.Gosched()
			if err == nil && keep {
				err = c.Commit(ctx)
			}
			if c.Rollback(); err != nil {
				return err
			}
			parents := map[int64]bool{-1: true}
			for _, i := range contents(s) {
				if parents[i.key] = true; !parents[i.group] {
					return fmt.Errorf("%v has no parent", i)
				}
			}
		}
		return nil
	})
}

func (c client) removeWithChildren(parent int64) error {
	if err := c.remove(parent); err != nil || !c.Wrote() {
		return err
	}
	runtime.Gosched()
	children, err := c.Children(ctx, c.store.Index(byGroupID), intKey(parent), 0, nil)
	for i := 0; i < len(children) && err == nil; i++ {
		err = c.Delete(ctx, c.items(), children[i], false)
	}
	return err
}

// Each transaction adds an item to a range only while it has fewer than three.
func TestWriteSkew(t *testing.T) {
	for _, c := range []struct {
		level               Isolation
		pessimistic, skewed bool
	}{{Serializable, false, false}, {Serializable, true, false}, {RepeatableRead, false, true}} {
		s := newItems(t)
		var lastKey atomic.Int64
		allHaveRead := barrier(6)
		together(t, s, 6, func(worker client, _ *rand.Rand) error {
			worker.pessimistic = c.pessimistic
			overlapOnce := sync.OnceFunc(allHaveRead)
			for round := range int64(60) {
				low := round << 32
				err := worker.transact(TxOptions{Isolation: c.level}, func() error {
					found, err := worker.between(low, low+1<<31)
					overlapOnce()
					if runtime.Gosched(); err != nil || len(found) >= 3 {
						return err
					}
					return worker.insert(item{key: low + lastKey.Add(1)})
				})
				if err != nil {
					return err
				}
			}
			return nil
		})
		if n := len(contents(s)); n < 180 || (n > 180) != c.skewed {
			t.Errorf("%+v: %d items", c, n)
		}
	}
}

// Writers move items between groups while readers count them through an index
// that is being purged, and an index comes and goes.
func TestSnapshotsUnderChurn(t *testing.T) {
	const n = 300
	s := newItems(t, numbered(n)...)
	together(t, s, 6, func(c client, random *rand.Rand) error {
		for round := range 150 {
			var err error
			switch {
			case c.ID()%3 == 0:
				err = c.countThrough(s.Index(byGroupID), n, round%2 == 0)
			case round%50 == 0:
				err = c.transact(TxOptions{}, func() error {
					x, _, err := c.CreateIndex(ctx, c.items(), IndexID(c.ID()<<16)+IndexID(random.IntN(1<<16)), onSlot(1, false))
					if err == nil {
						err = c.countThrough(x, n, false)
					}
					if err != nil || round == 0 {
						return err
					}
					return c.DropIndex(ctx, x)
				})
			default:
				err = c.transact(TxOptions{}, func() error {
					sp, low := c.Savepoint(), random.Int64N(n)
					err := c.modify(low, low+20, func(i *item) { i.group = random.Int64N(3) })
					if random.IntN(3) == 0 {
						c.RollbackTo(sp)
					}
					return err
				})
			}
			if err != nil {
				return err
			}
		}
		return nil
	})
}

func (c client) countThrough(x *Index, want int, reverse bool) error {
	snap := c.Snapshot(ctx)
	defer snap.Release()
	var entries IndexCursor
	var rows RowCursor
	count := 0
	for entries.Open(snap, x, KeyRange{KeysOnly: true, Reverse: reverse}, Access{}); entries.Next(); count++ {
		group, _ := value.DecodeIntKey(entries.Key())
		row, found, err := rows.Fetch(snap, c.items(), entries.ID(), Access{})
		if !found || decode(row.Data).group != group {
			return fmt.Errorf("entry %d for row %v: %v", group, row, err)
		}
		if count%50 == 0 {
			runtime.Gosched()
		}
	}
	if count != want {
		return fmt.Errorf("%d entries, want %d: %v", count, want, entries.Err())
	}
	return nil
}

func TestParallelScanOfOneSnapshot(t *testing.T) {
	s := newItems(t, numbered(8000)...)
	snap := begin(t, s, Serializable).Snapshot(ctx)
	var part, keySum atomic.Int64
	together(t, s, 4, func(c client, _ *rand.Rand) error {
		n := part.Add(1) - 1
		if err := c.transact(TxOptions{}, func() error { return c.modify(n*2000+500, n*2000+1500, nil) }); err != nil {
			return err
		}
		var rows HeapCursor
		rows.Open(snap, c.items(), RowRange{RowID(n*2000 + 1), RowID(n*2000 + 2001)}, Access{})
		for page := rows.NextPage(); len(page) > 0; page = rows.NextPage() {
			for _, row := range page {
				keySum.Add(decode(row.Data).key)
			}
		}
		return rows.Err()
	})
	wantEqual(t, keySum.Load(), 8000*7999/2)
}

func TestMemoryReturnsAfterLongReader(t *testing.T) {
	s := newItems(t, item{padding: 1000})
	heapBytes := func() int64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	reader, writer := begin(t, s, RepeatableRead), begin(t, s, ReadCommitted)
	wantEqual(t, reader.amount(0), 0)
	start := heapBytes()
	for range 20000 {
		ok(t, writer.transact(TxOptions{}, func() error { return writer.modify(0, 0, func(i *item) { i.group++; i.amount++ }) }))
	}
	wantEqual(t, reader.amount(0), 0)
	held := heapBytes() - start
	ok(t, reader.Commit(ctx))
	if left := heapBytes() - start; held < 20<<20 || left > 2<<20 {
		t.Errorf("%d bytes held for the reader, %d after it", held, left)
	}
}
