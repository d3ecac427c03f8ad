package table

import (
	"context"
	"errors"
	"testing"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/store/lock"
)

func TestWhatEachLevelReads(t *testing.T) {
	for level, want := range map[Isolation][2]int64{ReadUncommitted: {5, 5}, ReadCommitted: {0, 5}, RepeatableRead: {0, 0}, Serializable: {0, 0}} {
		s := newItems(t, numbered(2)...)
		reader, writer := begin(t, s, level), begin(t, s, ReadCommitted)
		ok(t, writer.add(1, 5))
		inFlight := reader.amount(1)
		ok(t, writer.Commit(ctx))
		wantEqual(t, [2]int64{inFlight, reader.amount(1)}, want)
		ok(t, reader.Commit(ctx))
	}
}

func TestSecondWriter(t *testing.T) {
	for _, level := range []Isolation{ReadCommitted, RepeatableRead, Serializable} {
		s := newItems(t, numbered(1)...)
		first, second := begin(t, s, level), begin(t, s, level)
		ok(t, first.add(0, 1))
		result := blocked(t, s, func() error { return second.add(0, 10) })
		ok(t, first.Commit(ctx))
		if level != ReadCommitted {
			wantCode(t, <-result, sqlerr.SerializationFailure)
			continue
		}
		ok(t, <-result)
		wantEqual(t, second.amount(0), 11)
	}
}

func TestRollbackToSavepointWakesWaiter(t *testing.T) {
	s := newItems(t, numbered(1)...)
	first, second := begin(t, s, ReadCommitted), begin(t, s, RepeatableRead)
	sp := first.Savepoint()
	ok(t, first.add(0, 1))
	result := blocked(t, s, func() error { return second.add(0, 10) })
	first.RollbackTo(sp)
	ok(t, <-result)
	wantEqual(t, second.amount(0), 10)
}

func TestSerializableValidation(t *testing.T) {
	inGroup := func(group int64) func(item) bool { return func(i item) bool { return i.group == group } }
	for name, c := range map[string]struct {
		read, write func(client) error
		conflict    bool
	}{
		"same key":          {read: readKeys(1, 1), write: func(c client) error { return c.add(1, 1) }, conflict: true},
		"other key":         {read: readKeys(1, 1), write: func(c client) error { return c.add(2, 1) }},
		"same row id":       {read: readRow(2), write: func(c client) error { return c.add(1, 1) }, conflict: true},
		"other row id":      {read: readRow(2), write: func(c client) error { return c.add(2, 1) }},
		"missing key":       {read: readKeys(50, 50), write: func(c client) error { return c.insert(item{key: 50}) }, conflict: true},
		"insert in range":   {read: readKeys(40, 60), write: func(c client) error { return c.insert(item{key: 60}) }, conflict: true},
		"insert past range": {read: readKeys(40, 60), write: func(c client) error { return c.insert(item{key: 61}) }},
		"delete in range":   {read: readKeys(1, 3), write: func(c client) error { return c.remove(2) }, conflict: true},
		"into predicate":    {read: readWhere(inGroup(1)), write: regroup(2, 1), conflict: true},
		"out of predicate":  {read: readWhere(inGroup(1)), write: regroup(1, 2), conflict: true},
		"outside predicate": {read: readWhere(inGroup(1)), write: regroup(2, 3)},
		"table dropped":     {read: readKeys(1, 1), write: func(c client) error { return c.DropTable(ctx, c.items()) }, conflict: true},
	} {
		t.Run(name, func(t *testing.T) {
			s := newItems(t, numbered(5)...)
			reader, writer := begin(t, s, Serializable), begin(t, s, ReadCommitted)
			ok(t, c.read(reader))
			ok(t, c.write(writer))
			ok(t, writer.Commit(ctx))
			must(reader.CreateTable(2, TableOptions{}))
			if err := reader.Commit(ctx); c.conflict {
				wantCode(t, err, sqlerr.SerializationFailure)
			} else {
				ok(t, err)
			}
		})
	}
}

func readKeys(low, high int64) func(client) error {
	return func(c client) error {
		_, err := c.between(low, high)
		return err
	}
}

func readRow(id RowID) func(client) error {
	return func(c client) error {
		_, _, err := new(RowCursor).Fetch(c.Snapshot(ctx), c.items(), id, Access{})
		return err
	}
}

func readWhere(keep func(item) bool) func(client) error {
	return func(c client) error {
		_, err := c.where(keep)
		return err
	}
}

func regroup(key, group int64) func(client) error {
	return func(c client) error { return c.modify(key, key, func(i *item) { i.group = group }) }
}

func beginPessimistic(t *testing.T, s *Store, level Isolation) client {
	c := begin(t, s, level)
	c.pessimistic = true
	return c
}

func TestPessimisticReaderWaitsForWriter(t *testing.T) {
	s := newItems(t, numbered(2)...)
	writer, reader := beginPessimistic(t, s, ReadCommitted), beginPessimistic(t, s, ReadCommitted)
	ok(t, writer.add(1, 7))
	wantEqual(t, beginPessimistic(t, s, ReadUncommitted).amount(1), 7)
	readOnly := beginPessimistic(t, s, ReadCommitted)
	ok(t, readOnly.SetOptions(TxOptions{ReadOnly: true}))
	wantEqual(t, readOnly.amount(1), 0)

	var got int64
	result := blocked(t, s, func() error { got = reader.amount(1); return nil })
	ok(t, writer.add(1, 1))
	ok(t, writer.Commit(ctx))
	ok(t, <-result)
	wantEqual(t, got, 8)
	wantEqual(t, s.Locks(), []lock.Info{})
}

func TestPessimisticRepeatableReadLocksOnlyMatchingRows(t *testing.T) {
	s := newItems(t, numbered(3)...)
	reader, writer := beginPessimistic(t, s, RepeatableRead), beginPessimistic(t, s, ReadCommitted)
	inGroup := func(i item) bool { return i.group == 1 }
	wantEqual(t, len(must(reader.where(inGroup))), 1)
	ok(t, regroup(2, 1)(writer))
	ok(t, writer.Commit(ctx))
	wantEqual(t, len(must(reader.where(inGroup))), 2)
	writer.Begin(TxOptions{})
	result := blocked(t, s, func() error { return writer.add(1, 1) })
	ok(t, reader.Commit(ctx))
	ok(t, <-result)
}

func TestPessimisticSerializableKeepsPhantomsOut(t *testing.T) {
	for name, read := range map[string]func(client) error{"range": readKeys(10, 20), "scan": readWhere(func(item) bool { return false })} {
		t.Run(name, func(t *testing.T) {
			s := newItems(t, numbered(3)...)
			reader, writer := beginPessimistic(t, s, Serializable), beginPessimistic(t, s, ReadCommitted)
			ok(t, read(reader))
			if name == "range" {
				ok(t, writer.insert(item{key: 21}))
			}
			result := blocked(t, s, func() error { return writer.insert(item{key: 15}) })
			ok(t, read(reader))
			ok(t, reader.Commit(ctx))
			ok(t, <-result)
		})
	}
}

func TestLargePessimisticScanLocksTheTable(t *testing.T) {
	s := newItems(t, numbered(3*escalationLocks)...)
	reader, writer := beginPessimistic(t, s, RepeatableRead), beginPessimistic(t, s, ReadCommitted)
	wantEqual(t, len(must(reader.where(func(item) bool { return true }))), 3*escalationLocks)
	wantEqual(t, len(s.Locks()), escalationLocks+2)
	writer.LockTimeout = 0
	wantCode(t, writer.add(3*escalationLocks-1, 1), sqlerr.LockNotAvailable)
}

func TestDeadlockVictim(t *testing.T) {
	for name, c := range map[string]struct{ smallPriority, victim int }{"less to undo": {0, 0}, "lower priority": {1, 1}} {
		t.Run(name, func(t *testing.T) {
			s := newItems(t, numbered(10)...)
			small, large := begin(t, s, ReadCommitted), begin(t, s, ReadCommitted)
			small.DeadlockPriority = c.smallPriority
			ok(t, small.add(0, 1))
			ok(t, large.modify(1, 9, func(i *item) { i.amount++ }))
			end := func(c client, key int64) error {
				defer c.Rollback()
				return c.add(key, 1)
			}
			first := blocked(t, s, func() error { return end(small, 1) })
			second := end(large, 0)
			results := []error{<-first, second}
			wantCode(t, results[c.victim], sqlerr.DeadlockDetected)
			ok(t, results[1-c.victim])
		})
	}
}

func TestWaitsEnd(t *testing.T) {
	s := newItems(t, numbered(1)...)
	holder, waiter := begin(t, s, ReadCommitted), begin(t, s, ReadCommitted)
	ok(t, holder.add(0, 1))
	waiter.OptimisticLockTimeout = 0
	wantCode(t, waiter.add(0, 1), sqlerr.LockNotAvailable)
	waiter.OptimisticLockTimeout = lock.Forever

	cancelable, cancel := context.WithCancel(ctx)
	snap := waiter.Snapshot(cancelable)
	for _, mode := range []RowLock{LockShare, LockUpdate, LockExclusive} {
		wantEqual(t, must(waiter.LockRow(snap, waiter.items(), 1, mode, SkipLocked, false)).Status, Skipped)
		_, err := waiter.LockRow(snap, waiter.items(), 1, mode, NoWait, false)
		wantCode(t, err, sqlerr.LockNotAvailable)
	}
	result := blocked(t, s, func() error {
		_, err := waiter.LockRow(snap, waiter.items(), 1, LockUpdate, Wait, false)
		return err
	})
	cancel()
	if err := <-result; !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
}

func TestLockRowStatus(t *testing.T) {
	s := newItems(t, numbered(5)...)
	c, other := begin(t, s, ReadCommitted), begin(t, s, ReadCommitted)
	snap := c.Snapshot(ctx)
	ok(t, errors.Join(other.add(1, 1), other.remove(2), other.Commit(ctx), c.add(3, 1), c.add(3, 1), c.remove(4)))
	for i, want := range []Locked{{Status: Unchanged}, {Row{Version: 1}, Changed}, {Status: Deleted}, {Row{Version: 2}, SelfChanged}, {Status: SelfDeleted}} {
		got := must(c.LockRow(snap, c.items(), RowID(i+1), LockUpdate, Wait, false))
		wantEqual(t, []any{got.Status, got.Version}, []any{want.Status, want.Version})
	}
}

func TestFindWithoutLocking(t *testing.T) {
	for _, level := range []Isolation{ReadCommitted, RepeatableRead} {
		s := newItems(t)
		first, second := begin(t, s, level), begin(t, s, level)
		ok(t, first.insert(item{amount: 1}))
		var found Locked
		result := blocked(t, s, func() (err error) {
			found, err = second.InsertOrFind(second.Snapshot(ctx), second.items(), item{}.encode(), []*Index{s.Index(byKeyID)}, false, false)
			return err
		})
		ok(t, first.Commit(ctx))
		if level == RepeatableRead {
			wantCode(t, <-result, sqlerr.SerializationFailure)
			continue
		}
		ok(t, <-result)
		wantEqual(t, []any{found.Status, decode(found.Data).amount, second.Wrote()}, []any{Changed, 1, false})
	}
}

func TestDeferredDuplicateComesBackWithRollback(t *testing.T) {
	s := newItems(t, numbered(1)...)
	c := begin(t, s, ReadCommitted)
	must(c.Insert(ctx, c.items(), item{}.encode(), false))
	wantEqual(t, must(c.Settle(ctx, Savepoint{}, func(IndexID) bool { return true })), nil)
	sp := c.Savepoint()
	ok(t, c.Delete(ctx, c.items(), 1, false))
	wantEqual(t, must(c.Settle(ctx, Savepoint{}, nil)), nil)
	c.RollbackTo(sp)
	wantCode(t, c.Commit(ctx), sqlerr.UniqueViolation)
}

func TestParentLock(t *testing.T) {
	s := newItems(t, numbered(2)...)
	byKey := s.Index(byKeyID)
	child, parent := begin(t, s, ReadCommitted), begin(t, s, ReadCommitted)
	ok(t, parent.add(1, 1))
	wantEqual(t, must(child.HoldParent(ctx, byKey, intKey(1))), true)
	wantEqual(t, must(child.HoldParent(ctx, byKey, intKey(9))), false)
	ok(t, parent.add(1, 1))
	result := blocked(t, s, func() error { return parent.remove(1) })
	ok(t, child.Commit(ctx))
	ok(t, <-result)

	child.Begin(TxOptions{})
	var found bool
	result = blocked(t, s, func() (err error) {
		found, err = child.HoldParent(ctx, byKey, intKey(1))
		return err
	})
	ok(t, errors.Join(parent.insert(item{key: 1}), parent.Commit(ctx), <-result))
	wantEqual(t, found, true)
}

func TestChildrenWaitForDeletes(t *testing.T) {
	s := newItems(t, numbered(30)...)
	deleter, c := begin(t, s, ReadCommitted), begin(t, s, RepeatableRead)
	ok(t, deleter.remove(13))
	var ids []RowID
	result := blocked(t, s, func() (err error) {
		ids, err = c.Children(ctx, s.Index(byGroupID), intKey(3), 0, nil)
		return err
	})
	ok(t, errors.Join(deleter.Commit(ctx), <-result))
	wantEqual(t, ids, []RowID{4, 24})
	wantEqual(t, must(c.ChildrenByScan(ctx, c.items(), func(row []byte) bool { return decode(row).group == 3 }, 1, nil)), []RowID{4})
}
