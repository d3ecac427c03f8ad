package table

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/vfs"
	"github.com/solidgo/solidgo/internal/value"
)

var ctx = context.Background()

// The tests use one table, with a unique index on key and a plain one on group.
const (
	itemsID   ID      = 1
	byKeyID   IndexID = 1
	byGroupID IndexID = 2
)

type item struct{ key, group, amount, padding int64 }

func (i item) encode() []byte {
	return value.AppendRow(nil, []value.Value{
		value.NewInt(i.key), value.NewInt(i.group), value.NewInt(i.amount), value.NewText(strings.Repeat("x", int(i.padding))),
	})
}

func decode(row []byte) (i item) {
	i.key, _ = value.RowInt(row, 0)
	i.group, _ = value.RowInt(row, 1)
	i.amount, _ = value.RowInt(row, 2)
	padding, _ := value.RowField(row, 3)
	i.padding = int64(len(padding))
	return i
}

func intKey(n int64) []byte { return value.AppendIntKey(nil, n) }

func onSlot(slot int, unique bool) IndexSpec {
	return IndexSpec{Columns: []KeyColumn{{Slot: slot, Kind: value.BigInt}}, Unique: unique}
}

func must[T any](result T, err error) T {
	if err != nil {
		panic(err)
	}
	return result
}

func ok(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantCode(t testing.TB, err error, code string) {
	t.Helper()
	if !sqlerr.Is(err, code) {
		t.Fatalf("got error %v, want SQLSTATE %s", err, code)
	}
}

func wantEqual(t testing.TB, got, want any) {
	t.Helper()
	if fmt.Sprint(got) != fmt.Sprint(want) {
		t.Fatalf("got %v, want %v", got, want)
	}
}

func createItems(s *Store) error {
	tx := s.NewTx()
	defer tx.Close()
	tx.Begin(TxOptions{})
	items, err := tx.CreateTable(itemsID, TableOptions{})
	if err == nil {
		_, _, err = tx.CreateIndex(ctx, items, byKeyID, onSlot(0, true))
	}
	if err == nil {
		_, _, err = tx.CreateIndex(ctx, items, byGroupID, onSlot(1, false))
	}
	if err != nil {
		return err
	}
	return tx.Commit(ctx)
}

// newItems returns a store in memory that is checked when the test ends.
func newItems(t testing.TB, items ...item) *Store {
	s := OpenMemory()
	ok(t, createItems(s))
	load(t, s, items...)
	t.Cleanup(func() {
		ok(t, s.Check(ctx))
		ok(t, s.Close())
	})
	return s
}

func openItems(t testing.TB, fs vfs.FS, o Options) *Store {
	t.Helper()
	s, err := Open(fs, "db", o)
	ok(t, err)
	if s.Table(itemsID) == nil {
		ok(t, createItems(s))
	}
	return s
}

func load(t testing.TB, s *Store, items ...item) {
	t.Helper()
	c := connect(s)
	defer c.Close()
	c.Begin(TxOptions{})
	for _, i := range items {
		ok(t, c.insert(i))
	}
	ok(t, c.Commit(ctx))
}

func numbered(n int) []item {
	items := make([]item, n)
	for i := range items {
		items[i] = item{key: int64(i), group: int64(i % 10)}
	}
	return items
}

// A client runs statements on the items the way the executor does.
type client struct {
	*Tx
	pessimistic bool
}

func connect(s *Store) client { return client{Tx: s.NewTx()} }

func begin(t testing.TB, s *Store, level Isolation) client {
	c := connect(s)
	t.Cleanup(c.Close)
	c.LockTimeout = 20 * time.Second
	c.Begin(TxOptions{Isolation: level})
	return c
}

func (c client) items() *Table { return c.store.Table(itemsID) }

func (c client) statement(run func(*Snapshot) error) error {
	sp, snap := c.Savepoint(), c.Snapshot(ctx)
	defer snap.Release()
	err := run(snap)
	if err == nil {
		var duplicate *Duplicate
		if duplicate, err = c.Settle(ctx, sp, nil); duplicate != nil {
			err = sqlerr.New(sqlerr.UniqueViolation, "duplicate key %d", decode(duplicate.Row).key)
		}
	}
	if err != nil {
		c.RollbackTo(sp)
	}
	return err
}

func (c client) insert(i item) error {
	return c.statement(func(*Snapshot) error {
		_, err := c.Insert(ctx, c.items(), i.encode(), c.pessimistic)
		return err
	})
}

// modify updates the items with keys from low to high, or deletes them if edit is nil.
func (c client) modify(low, high int64, edit func(*item)) error {
	return c.statement(func(snap *Snapshot) error {
		var rows IndexCursor
		rows.Open(snap, c.store.Index(byKeyID), KeyRange{Low: intKey(low), High: intKey(high)}, Access{Pessimistic: c.pessimistic, ForUpdate: true})
		for rows.Next() {
			locked, err := c.LockRow(snap, c.items(), rows.ID(), LockUpdate, Wait, c.pessimistic)
			if err != nil {
				return err
			}
			if locked.Data == nil {
				continue
			}
			switch i := decode(locked.Data); {
			case i.key < low || i.key > high:
			case edit == nil:
				err = c.Delete(ctx, c.items(), locked.ID, c.pessimistic)
			default:
				edit(&i)
				err = c.Update(ctx, c.items(), locked.ID, i.encode(), c.pessimistic)
			}
			if err != nil {
				return err
			}
		}
		return rows.Err()
	})
}

func (c client) add(key, amount int64) error {
	return c.modify(key, key, func(i *item) { i.amount += amount })
}

func (c client) remove(key int64) error { return c.modify(key, key, nil) }

func (c client) between(low, high int64) (found []item, err error) {
	snap := c.Snapshot(ctx)
	defer snap.Release()
	var rows IndexCursor
	for rows.Open(snap, c.store.Index(byKeyID), KeyRange{Low: intKey(low), High: intKey(high)}, Access{Pessimistic: c.pessimistic}); rows.Next(); {
		found = append(found, decode(rows.Row()))
	}
	return found, rows.Err()
}

func (c client) amount(key int64) int64 { return must(c.between(key, key))[0].amount }

func (c client) where(keep func(item) bool) (found []item, err error) {
	snap := c.Snapshot(ctx)
	defer snap.Release()
	match := func(row []byte) bool { return keep(decode(row)) }
	var rows HeapCursor
	for rows.Open(snap, c.items(), RowRange{}, Access{Pessimistic: c.pessimistic, Match: match}); rows.Next(); {
		if match(rows.Row()) {
			found = append(found, decode(rows.Row()))
		}
	}
	return sorted(found), rows.Err()
}

func sorted(items []item) []item {
	slices.SortFunc(items, func(a, b item) int { return int(a.key - b.key) })
	return items
}

func contents(s *Store) []item {
	c := connect(s)
	defer c.Close()
	return must(c.where(func(item) bool { return true }))
}

// blocked starts work, returns once it waits for a lock, and gives its result later.
func blocked(t *testing.T, s *Store, work func() error) <-chan error {
	t.Helper()
	waits, result := s.locks.Stats().Waits, make(chan error, 1)
	go func() { result <- work() }()
	for s.locks.Stats().Waits == waits {
		select {
		case err := <-result:
			t.Fatalf("did not wait; result: %v", err)
		case <-time.After(50 * time.Microsecond):
		}
	}
	return result
}
