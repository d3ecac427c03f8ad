package table

import (
	"bytes"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/index"
	"github.com/solidgo/solidgo/internal/storage/vfs"
	"github.com/solidgo/solidgo/internal/value"
)

func TestForkHasOnlyCommittedState(t *testing.T) {
	s := newItems(t, numbered(3)...)
	c := begin(t, s, ReadCommitted)
	ok(t, errors.Join(c.remove(0), c.add(1, 1), c.insert(item{key: 7})))
	fork := must(s.Fork())
	ok(t, c.Commit(ctx))
	load(t, fork, item{key: 3, group: 3})
	wantEqual(t, contents(fork), numbered(4))
	wantEqual(t, contents(s), []item{{1, 1, 1, 0}, {2, 2, 0, 0}, {7, 0, 0, 0}})
	ok(t, errors.Join(fork.Check(ctx), fork.Close()))
}

func TestBackupOfMemory(t *testing.T) {
	s, fs := newItems(t, numbered(500)...), vfs.NewMemory()
	ok(t, begin(t, s, ReadCommitted).remove(7))
	canceled, cancel := context.WithCancel(ctx)
	cancel()
	wantCode(t, s.Backup(canceled, fs, "db"), sqlerr.QueryCanceled)
	ok(t, s.Backup(ctx, fs, "db"))
	restored := openItems(t, fs, Options{MustExist: true})
	wantEqual(t, contents(restored), numbered(500))
	ok(t, errors.Join(restored.Check(ctx), restored.Close()))
}

func TestCompactGivesSpaceBack(t *testing.T) {
	s := openItems(t, vfs.NewMemory(), Options{Manual: true})
	load(t, s, numbered(30000)...)
	ok(t, s.Checkpoint())
	full := s.Stats().Pages.FilePages
	c := begin(t, s, ReadCommitted)
	ok(t, errors.Join(c.modify(0, 29900, nil), c.Commit(ctx), s.Compact(ctx), s.Check(ctx)))
	if left := s.Stats().Pages.FilePages; left > full/5 {
		t.Errorf("%d pages of %d are left", left, full)
	}
}

func TestDroppedTableServesOlderSnapshots(t *testing.T) {
	s := newItems(t, numbered(3)...)
	items := s.Table(itemsID)
	reader, dropper := begin(t, s, RepeatableRead), begin(t, s, ReadCommitted)
	wantEqual(t, reader.amount(0), 0)
	ok(t, errors.Join(dropper.DropTable(ctx, items), dropper.Commit(ctx)))
	wantEqual(t, must(reader.between(0, 9)), numbered(3))
	wantCode(t, reader.insert(item{key: 9}), sqlerr.SerializationFailure)
	_, err := dropper.between(0, 9)
	wantCode(t, err, sqlerr.SerializationFailure)
	reader.Rollback()
	wantEqual(t, []any{s.Table(itemsID), s.Index(byKeyID)}, []any{nil, nil})
}

func TestCursorOutlivesRolledBackTable(t *testing.T) {
	s := newItems(t)
	c := begin(t, s, ReadCommitted)
	table := must(c.CreateTable(2, TableOptions{}))
	for _, i := range numbered(2000) {
		must(c.Insert(ctx, table, i.encode(), false))
	}
	var rows HeapCursor
	rows.Open(c.Snapshot(ctx), table, RowRange{}, Access{})
	wantEqual(t, rows.Next(), true)
	c.Rollback()
	c.Begin(TxOptions{})
	must(c.Insert(ctx, must(c.CreateTable(2, TableOptions{})), item{key: -1}.encode(), false))
	for rows.Next() {
		wantEqual(t, decode(rows.Row()).key, rows.ID()-1)
	}
	ok(t, rows.Err())
}

func TestIndexSpecs(t *testing.T) {
	null, yes, no, one := value.Value{}, value.NewBool(true), value.NewBool(false), value.NewInt(1)
	for name, c := range map[string]struct {
		spec      IndexSpec
		rows      [2][]value.Value
		duplicate bool
	}{
		"equal":              {IndexSpec{}, [2][]value.Value{{no, one}, {no, one}}, true},
		"nulls":              {IndexSpec{}, [2][]value.Value{{no, null}, {no, null}}, false},
		"nulls not distinct": {IndexSpec{NullsNotDistinct: true}, [2][]value.Value{{no, null}, {no, null}}, true},
		"missing slot":       {IndexSpec{}, [2][]value.Value{{no}, {no, one}}, true},
		"inside the gate":    {IndexSpec{Gated: true}, [2][]value.Value{{yes, one}, {yes, one}}, true},
		"outside the gate":   {IndexSpec{Gated: true}, [2][]value.Value{{yes, one}, {null, one}}, false},
	} {
		t.Run(name, func(t *testing.T) {
			c.spec.Unique, c.spec.Columns = true, []KeyColumn{{Slot: 1, Kind: value.BigInt, Order: value.Descending, Missing: one}}
			for rowsBefore := 1; rowsBefore <= 2; rowsBefore++ {
				tx := begin(t, newItems(t), ReadCommitted)
				table := must(tx.CreateTable(2, TableOptions{}))
				for _, row := range c.rows[:rowsBefore] {
					must(tx.Insert(ctx, table, value.AppendRow(nil, row), false))
				}
				_, duplicate, err := tx.CreateIndex(ctx, table, 9, c.spec)
				ok(t, err)
				for _, row := range c.rows[rowsBefore:] {
					must(tx.Insert(ctx, table, value.AppendRow(nil, row), false))
					duplicate = must(tx.Settle(ctx, Savepoint{}, nil))
				}
				wantEqual(t, duplicate != nil, c.duplicate)
			}
		})
	}
}

func TestLimits(t *testing.T) {
	s := newItems(t, item{padding: 1500})
	c := begin(t, s, ReadCommitted)
	_, _, err := c.CreateIndex(ctx, c.items(), 9, IndexSpec{Columns: []KeyColumn{{Slot: 3, Kind: value.Text}}})
	ok(t, err)
	wantCode(t, c.insert(item{key: 1, padding: 3000}), sqlerr.ProgramLimitExceeded)
	wantCode(t, c.modify(0, 0, func(i *item) { i.padding = 3000 }), sqlerr.ProgramLimitExceeded)
	s.options.MaxUndoBytes = 1 << 20
	for err == nil {
		err = c.add(0, 1)
	}
	wantCode(t, err, sqlerr.OutOfMemory)
	ok(t, c.Commit(ctx))
	c.Begin(TxOptions{ReadOnly: true})
	wantCode(t, c.insert(item{key: 1}), sqlerr.ReadOnlyTransaction)
}

func TestCheckFindsFaults(t *testing.T) {
	for want, damage := range map[string]func(*Index){
		"has no entry":   func(x *Index) { must(x.tree.Delete(index.AppendRowID(intKey(1), 2))) },
		"does not match": func(x *Index) { must(x.tree.Insert(index.AppendRowID(intKey(7), 2))) },
		"twice":          func(x *Index) { x.spec.Unique = true },
		"but counts":     func(x *Index) { x.table.rows.Add(1) },
	} {
		s := must(newItems(t, numbered(20)...).Fork())
		damage(s.Index(byGroupID))
		if err := s.Check(ctx); !sqlerr.Is(err, sqlerr.DataCorrupted) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestCounter(t *testing.T) {
	c := begin(t, newItems(t), ReadCommitted)
	draw := func(counter *Counter, p Progression, n int) (values []int64) {
		for range n {
			if v, more, err := c.Next(counter, p); more && err == nil {
				values = append(values, v)
			}
		}
		return values
	}
	wantEqual(t, draw(must(c.CreateCounter(1, 2)), Progression{2, 1, 5, true}, 5), []int64{2, 4, 1, 3, 5})
	wantEqual(t, draw(must(c.CreateCounter(2, -1)), Progression{-2, -4, -1, false}, 5), []int64{-1, -3})
	wantEqual(t, draw(must(c.CreateCounter(3, math.MaxInt64)), Progression{1, 1, math.MaxInt64, false}, 2), []int64{math.MaxInt64})
	identity := must(c.CreateCounter(4, 5))
	ok(t, errors.Join(c.AdvancePast(identity, 5, true), c.AdvancePast(identity, 2, true)))
	wantEqual(t, draw(identity, Progression{1, 1, 99, false}, 1), []int64{6})
	ok(t, errors.Join(c.DropCounter(identity), c.Commit(ctx)))
	wantEqual(t, c.store.Counter(4), nil)
}

func TestHookRunsJustBeforeTheCommitIsVisible(t *testing.T) {
	s := openItems(t, vfs.NewMemory(), Options{Manual: true})
	c := begin(t, s, ReadCommitted)
	var at, visible Timestamp
	c.OnCommit(func(ts Timestamp) { at, visible = ts, s.Now() })
	ok(t, errors.Join(c.insert(item{}), c.Commit(ctx)))
	wantEqual(t, []Timestamp{at, visible}, []Timestamp{s.Now(), s.Now() - 1})
}

func TestStatistics(t *testing.T) {
	s := newItems(t, numbered(10000)...)
	snap := begin(t, s, ReadCommitted).Snapshot(ctx)
	if share := must(s.Index(byKeyID).Share(snap, KeyRange{High: intKey(2500)})); share < 0.15 || share > 0.35 {
		t.Errorf("a quarter is estimated at %v", share)
	}
	for _, n := range []int{200, 2000} {
		var halves [2]int
		ok(t, s.Table(itemsID).Sample(snap, n, func(row []byte) { halves[decode(row).key/5000]++ }))
		if min(halves[0], halves[1]) < n*4/10 || max(halves[0], halves[1]) > n*6/10 {
			t.Errorf("asked for %d, got %v", n, halves)
		}
	}
}

func TestSorter(t *testing.T) {
	random := rand.New(rand.NewPCG(6, 6))
	for _, budget := range []int64{20 << 10, 1 << 30} {
		s := newSorter(vfs.NewMemory(), budget, 0)
		want := make([][]byte, 20000)
		for i := range want {
			want[i] = bytes.Repeat([]byte{7}, 1+random.IntN(3)*9)
			for range random.IntN(12) {
				want[i] = append(want[i], byte(random.IntN(3)*127))
			}
			ok(t, s.add(want[i]))
		}
		ok(t, s.finish())
		slices.SortFunc(want, bytes.Compare)
		for _, entry := range append(want, nil) {
			if got := must(s.next()); !bytes.Equal(got, entry) {
				t.Fatalf("got %v, want %v", got, entry)
			}
		}
		s.close()
	}
}

func TestReadsDoNotAllocate(t *testing.T) {
	s := newItems(t, numbered(1000)...)
	c, key := begin(t, s, ReadCommitted), intKey(500)
	var entries IndexCursor
	var rows HeapCursor
	wantEqual(t, testing.AllocsPerRun(20, func() {
		c.Begin(TxOptions{})
		snap := c.Snapshot(ctx)
		for entries.Seek(snap, s.Index(byKeyID), key, Access{}); entries.Next(); {
		}
		for entries.Open(snap, s.Index(byKeyID), KeyRange{Low: key}, Access{}); entries.Next(); {
		}
		for rows.Open(snap, s.Table(itemsID), RowRange{}, Access{}); rows.Next(); {
		}
		entries.Release()
		rows.Release()
		snap.Release()
		ok(t, c.Commit(ctx))
	}), 0)
}
