package mvcc

import "testing"

func TestViewPicksTheOldestHiddenChange(t *testing.T) {
	var chains Chains
	committed, own := &Txn{Connection: 1}, &Txn{Connection: 2}
	committed.Order(5)
	insert := &Version{Txn: committed, Row: 1, Count: 1, Kind: Insert}
	update := &Version{Txn: own, Row: 1, Seq: 3, Kind: Update}
	for _, v := range []*Version{insert, update, {Txn: own, Row: 1, Seq: 4, Kind: Lock}} {
		chains.Push(1, v)
	}
	for view, want := range map[View]*Version{
		{At: 4}:                        insert,
		{At: 5}:                        update,
		{At: 4, Dirty: true}:           nil,
		{At: 5, Connection: 2, Seq: 3}: update,
		{At: 5, Connection: 2, Seq: 4}: nil,
	} {
		if got := view.Hidden(chains.Head(1), 1); got != want {
			t.Errorf("%+v: got %+v, want %+v", view, got, want)
		}
	}
}

func TestInsertRunUnderOtherVersions(t *testing.T) {
	var chains Chains
	run := &Version{Row: 10, Count: 1000, Kind: Insert}
	for row := range uint64(run.Count) {
		chains.Push(run.Row+row, run)
	}
	s, b := chains.latch(500)
	if s.mu.Unlock(); b.heads != nil {
		t.Error("a block inside the run keeps a head for each row")
	}
	update := &Version{Row: 500, Kind: Update}
	chains.Push(500, update)
	var heads Reader
	heads.Reset(&chains)
	if heads.Head(9) != nil || heads.Head(499) != run || heads.Head(500) != update || update.Older() != run || len(chains.Changes()) != 1 {
		t.Error("wrong heads")
	}
	chains.CutInsert(run)
	if chains.Head(499) != nil || chains.Head(500) != update || update.Older() != nil {
		t.Error("wrong heads after the cut")
	}
	if chains.Pop(500); !chains.Empty() {
		t.Error("chains are left")
	}
}

func TestPinHoldsTheHorizon(t *testing.T) {
	var clock Clock
	clock.Publish(3)
	pin := clock.NewPin()
	pin.Now()
	clock.Publish(7)
	if now := pin.Now(); now != 7 || clock.Horizon() != 3 || !pin.Behind() {
		t.Errorf("now %d, horizon %d", now, clock.Horizon())
	}
	if pin.Release(); clock.Horizon() != 7 {
		t.Errorf("horizon %d after release", clock.Horizon())
	}
}
