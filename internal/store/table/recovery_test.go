package table

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"sync/atomic"
	"testing"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/vfs"
)

const accounts = 20

// transfer moves money between two accounts and leaves a receipt with a fresh key.
func (c client) transfer(random *rand.Rand, counter *Counter, relaxed bool) (receipt int64, err error) {
	err = c.transact(TxOptions{Relaxed: relaxed}, func() error {
		if receipt, _, err = c.Next(counter, Progression{Step: 1, Max: 1 << 40}); err != nil {
			return err
		}
		for _, amount := range []int64{-5, 5} {
			key := random.Int64N(accounts)
			if err := c.modify(key, key, func(i *item) { i.amount += amount; i.group++ }); err != nil {
				return err
			}
		}
		return c.insert(item{key: receipt, padding: []int64{0, 100, 2000, 2000, 150000}[random.IntN(5)]})
	})
	return receipt, err
}

func openBank(t *testing.T, fs vfs.FS, o Options) *Store {
	s := openItems(t, fs, o)
	load(t, s, numbered(accounts)...)
	c := connect(s)
	defer c.Close()
	ok(t, c.transact(TxOptions{}, func() error {
		_, err := c.CreateCounter(1, 1000)
		return err
	}))
	return s
}

func auditBank(t *testing.T, fs vfs.FS, receipts []int64) {
	t.Helper()
	s := openItems(t, fs, Options{Manual: true})
	ok(t, s.Check(ctx))
	items := contents(s)
	wantEqual(t, total(items), 0)
	have := make(map[int64]bool)
	for _, i := range items {
		have[i.key] = true
	}
	for _, receipt := range receipts {
		if !have[receipt] {
			t.Fatalf("acknowledged commit %d is lost", receipt)
		}
	}
	c := connect(s)
	receipt, err := c.transfer(rand.New(rand.NewPCG(0, 0)), s.Counter(1), false)
	ok(t, err)
	if last := items[len(items)-1].key; receipt <= last {
		t.Fatalf("counter gave %d after %d", receipt, last)
	}
	c.Close()
	ok(t, s.Close())
}

func TestPowerCutAmongWritersAndCheckpoints(t *testing.T) {
	for seed := range uint64(*seeds) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			fs := vfs.NewFaulty()
			s := openBank(t, fs, Options{CacheBytes: 1 << 20, CheckpointBytes: 64 << 10})
			fs.CutPowerAfter(1 + rand.New(rand.NewPCG(seed, 3)).IntN(300))
			acknowledged := make([]int64, 1<<16)
			var count atomic.Int64
			together(t, s, 4, func(c client, random *rand.Rand) error {
				for {
					relaxed := random.IntN(2) == 0
					receipt, err := c.transfer(random, s.Counter(1), relaxed)
					if err == nil && random.IntN(8) == 0 {
						err = s.Checkpoint()
					}
					if sqlerr.Is(err, sqlerr.IOError) {
						return nil
					} else if err != nil {
						return err
					}
					if !relaxed {
						acknowledged[count.Add(1)-1] = receipt
					}
				}
			})
			s.Close()
			// The power goes again during recovery.
			again := fs.Crash(seed)
			again.CutPowerAfter(1 + int(seed%5))
			if s, err := Open(again, "db", Options{Manual: true, CacheBytes: 1 << 20}); err == nil {
				s.Close()
			}
			auditBank(t, again.Crash(seed), acknowledged[:count.Load()])
		})
	}
}

func TestErrorAtEachOperation(t *testing.T) {
	base := vfs.NewFaulty()
	ok(t, openBank(t, base, Options{Manual: true}).Close())
	run := func(fs vfs.FS) (receipts []int64, failure error) {
		s, err := Open(fs, "db", Options{Manual: true})
		if err != nil {
			return nil, err
		}
		c, random := connect(s), rand.New(rand.NewPCG(4, 4))
		for i := range 6 {
			receipt, err := c.transfer(random, s.Counter(1), i%2 == 0)
			if err == nil {
				receipts = append(receipts, receipt)
			}
			if failure = errors.Join(failure, err); i == 2 {
				failure = errors.Join(failure, s.Checkpoint())
			}
			if items, err := c.where(func(item) bool { return true }); err == nil {
				wantEqual(t, []int{int(total(items)), len(items)}, []int{0, accounts + len(receipts)})
			}
		}
		c.Close()
		return receipts, errors.Join(failure, s.Close())
	}
	for op := range vfs.NumOps {
		clean := base.Clone()
		before := clean.Count(op)
		must(run(clean))
		for n := range clean.Count(op) - before {
			fs := base.Clone()
			fs.FailNth(op, n+1)
			receipts, err := run(fs)
			if err != nil {
				wantCode(t, err, sqlerr.IOError)
			}
			auditBank(t, fs.Clone(), receipts)
		}
	}
}

func TestFullDiskLosesNoCommit(t *testing.T) {
	fs := vfs.NewFaulty()
	s := openBank(t, fs, Options{Manual: true, CacheBytes: 1 << 20})
	fs.SetCapacity(4 << 20)
	c, random := connect(s), rand.New(rand.NewPCG(5, 5))
	var receipts []int64
	for {
		receipt, err := c.transfer(random, s.Counter(1), false)
		if err != nil {
			wantCode(t, err, sqlerr.DiskFull)
			break
		}
		receipts = append(receipts, receipt)
	}
	wantEqual(t, len(contents(s)), accounts+len(receipts))
	c.Close()
	s.Close()
	fs.SetCapacity(0)
	auditBank(t, fs, receipts)
}

func TestLargeTransactionAcrossCheckpoints(t *testing.T) {
	fs := vfs.NewFaulty()
	s := openItems(t, fs, Options{Manual: true, CacheBytes: 1 << 20})
	c := begin(t, s, ReadCommitted)
	var sp Savepoint
	for key := range int64(20000) {
		if key == 12345 {
			sp = c.Savepoint()
		}
		ok(t, c.insert(item{key: key, padding: 100}))
		if key%5000 == 0 {
			ok(t, s.Checkpoint())
		}
	}
	wantEqual(t, len(c.record.changes), 1)
	c.RollbackTo(sp)
	ok(t, c.insert(item{key: -1}))
	rowsAfterCrash := func() int {
		recovered := openItems(t, fs.Crash(1), Options{Manual: true})
		ok(t, recovered.Check(ctx))
		return len(contents(recovered))
	}
	wantEqual(t, rowsAfterCrash(), 0)
	ok(t, c.Commit(ctx))
	wantEqual(t, rowsAfterCrash(), 12346)
}

func TestWhatSurvivesReopening(t *testing.T) {
	for _, how := range []string{"close", "log", "checkpoint", "read-only", "backup"} {
		t.Run(how, func(t *testing.T) {
			fs := vfs.NewFaulty()
			s := openItems(t, fs, Options{Manual: true})
			c := begin(t, s, ReadCommitted)
			for id, o := range map[ID]TableOptions{2: {StayInMemory: true}, 3: {Transient: true}, 4: {Temporary: true}, 5: {}} {
				table := must(c.CreateTable(id, o))
				must(c.Insert(ctx, table, item{}.encode(), false))
				_, _, err := c.CreateIndex(ctx, table, IndexID(10+id), onSlot(0, true))
				ok(t, err)
			}
			ok(t, c.SetStayInMemory(ctx, s.Table(3), true))
			ok(t, c.SetCounter(must(c.CreateCounter(1, 1)), 41, true))
			must(c.CreateTemporaryCounter(2, 1))
			ok(t, c.Commit(ctx))
			createdAt := s.Table(2).CreatedAt()

			c.Snapshot(ctx) // keeps the dropped table from being freed
			ok(t, c.transact(TxOptions{}, func() error { return c.DropTable(ctx, s.Table(5)) }))
			c.Begin(TxOptions{})
			must(c.Insert(ctx, must(c.CreateTable(6, TableOptions{})), item{}.encode(), false))
			ok(t, errors.Join(c.DropTable(ctx, s.Table(2)), c.insert(item{})))

			path := "db"
			switch how {
			case "close":
				c.Close()
				ok(t, s.Close())
			case "checkpoint":
				ok(t, s.Checkpoint())
			case "backup":
				path = "copy"
				ok(t, s.Backup(ctx, fs, path))
				wantCode(t, s.Backup(ctx, fs, path), sqlerr.DuplicateObject)
			}
			s = must(Open(fs.Crash(1), path, Options{Manual: true, ReadOnly: how == "read-only"}))
			ok(t, s.Check(ctx))
			wantEqual(t, []any{s.Table(itemsID).Rows(), s.Table(2).Rows(), s.Table(2).resident.Load(), s.Table(2).CreatedAt(), s.Table(3).Rows(), s.Index(13).ID()},
				[]any{0, 1, true, createdAt, 0, 13})
			wantEqual(t, []any{s.Table(4), s.Table(5), s.Table(6), s.Index(15), s.Counter(2)}, []any{nil, nil, nil, nil, nil})
			wantEqual(t, s.Table(3).resident.Load(), true)
			n, used := s.Counter(1).Value()
			wantEqual(t, []any{n, used}, []any{41, true})
			ok(t, s.Close())
		})
	}
}

func TestDamagedManifestIsReported(t *testing.T) {
	s := newItems(t, numbered(3)...)
	ok(t, begin(t, s, ReadCommitted).remove(1))
	blob := must(s.withWritersPaused(func(*manifest) {})).encode()
	for size := 1; size < len(blob); size++ {
		r := replayer{store: newStore(s.pager.Fork(), s.options)}
		wantCode(t, sqlerr.Protect(func() error {
			_, err := r.restore(blob[:size])
			return err
		}), sqlerr.DataCorrupted)
	}
}
