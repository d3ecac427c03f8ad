package table

import (
	"math/rand/v2"
	"path/filepath"
	"testing"

	"github.com/solidgo/solidgo/internal/storage/vfs"
	"github.com/solidgo/solidgo/internal/value"
)

const benchmarkRows = 1_000_000

type bench struct {
	client
	table  *Table
	byKey  *Index
	random *rand.Rand
	row    []byte
}

func newBench(b *testing.B, rows int) *bench {
	s := must(Open(vfs.OS(), filepath.Join(b.TempDir(), "db"), Options{}))
	ok(b, createItems(s))
	e := &bench{client: connect(s), table: s.Table(itemsID), byKey: s.Index(byKeyID), random: rand.New(rand.NewPCG(7, 7))}
	b.Cleanup(func() {
		e.Close()
		ok(b, s.Close())
	})
	e.Begin(TxOptions{})
	for key := range rows {
		e.insertKey(key)
	}
	ok(b, e.Commit(ctx))
	b.ReportAllocs()
	return e
}

func (e *bench) insertKey(key int) {
	values := [...]value.Value{value.NewInt(int64(key)), value.NewInt(e.random.Int64N(benchmarkRows)), value.NewInt(0), value.NewText("a short text")}
	e.row = value.AppendRow(e.row[:0], values[:])
	sp := e.Savepoint()
	must(e.Insert(ctx, e.table, e.row, false))
	must(e.Settle(ctx, sp, nil))
}

func BenchmarkPoint(b *testing.B) {
	e := newBench(b, benchmarkRows)
	var rows IndexCursor
	for b.Loop() {
		e.Begin(TxOptions{})
		snap := e.Snapshot(ctx)
		e.row = value.AppendIntKey(e.row[:0], e.random.Int64N(benchmarkRows))
		if rows.Seek(snap, e.store.Index(byKeyID), e.row, Access{}); !rows.Next() {
			b.Fatal(rows.Err())
		}
		snap.Release()
		must(0, e.Commit(ctx))
	}
}

func BenchmarkScanMillion(b *testing.B) {
	e := newBench(b, benchmarkRows)
	snap := e.Snapshot(ctx)
	var rows HeapCursor
	for b.Loop() {
		for rows.Open(snap, e.table, RowRange{}, Access{}); len(rows.NextPage()) > 0; {
		}
	}
}

func BenchmarkInsertBatch(b *testing.B) {
	e := newBench(b, 0)
	e.Begin(TxOptions{Relaxed: true})
	for key := 0; b.Loop(); key++ {
		e.insertKey(key)
	}
}

func BenchmarkInsertRelaxed(b *testing.B) {
	e := newBench(b, 0)
	for key := 0; b.Loop(); key++ {
		e.Begin(TxOptions{Relaxed: true})
		e.insertKey(key)
		must(0, e.Commit(ctx))
	}
}

func BenchmarkUpdateRelaxed(b *testing.B) {
	e := newBench(b, benchmarkRows)
	for b.Loop() {
		e.Begin(TxOptions{Relaxed: true})
		snap := e.Snapshot(ctx)
		locked := must(e.LockRow(snap, e.table, RowID(1+e.random.IntN(benchmarkRows)), LockUpdate, Wait, false))
		must(0, e.Update(ctx, e.table, locked.ID, locked.Data, false))
		snap.Release()
		must(0, e.Commit(ctx))
	}
}

func BenchmarkCreateIndexMillion(b *testing.B) {
	e := newBench(b, benchmarkRows)
	for b.Loop() {
		e.Begin(TxOptions{})
		_, _, err := e.CreateIndex(ctx, e.table, 9, onSlot(1, false))
		ok(b, err)
		e.Rollback()
	}
}

func BenchmarkForkTwentyTables(b *testing.B) {
	s := OpenMemory()
	c := connect(s)
	c.Begin(TxOptions{})
	for id := range ID(20) {
		table := must(c.CreateTable(id, TableOptions{}))
		for slot := range 3 {
			_, _, err := c.CreateIndex(ctx, table, IndexID(id)*3+IndexID(slot), onSlot(slot, false))
			ok(b, err)
		}
		must(c.Insert(ctx, table, item{}.encode(), false))
	}
	ok(b, c.Commit(ctx))
	b.ReportAllocs()
	for b.Loop() {
		ok(b, must(s.Fork()).Close())
	}
}
