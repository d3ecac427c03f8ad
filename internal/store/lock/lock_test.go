package lock

import (
	"context"
	"errors"
	"math/rand/v2"
	"runtime"
	"sync"
	"testing"
	"time"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

var (
	ctx      = context.Background()
	table    = Key{Class: Table, A: 1}
	row      = Key{Class: Row, A: 1, B: 1}
	advisory = Key{Class: Advisory, A: 1}
)

func threeOwners() (a, b, c *Owner) {
	m := new(Manager)
	return m.NewOwner(1), m.NewOwner(2), m.NewOwner(3)
}

func try(t *testing.T, o *Owner, key Key, mode Mode, d Duration, want bool) {
	t.Helper()
	if got := o.TryAcquire(key, mode, d); got != want {
		t.Fatalf("owner %d, %v lock on %v: got %v", o.id, mode, key, got)
	}
}

// waiting starts work and returns once it has begun to wait.
func waiting(o *Owner, work func() error) <-chan error {
	waits, result := o.manager.Stats().Waits, make(chan error, 1)
	go func() { result <- work() }()
	for o.manager.Stats().Waits == waits {
		runtime.Gosched()
	}
	return result
}

func queue(o *Owner, key Key, mode Mode) <-chan error {
	return waiting(o, func() error { return o.Acquire(ctx, key, mode, Transaction, time.Minute) })
}

func expect(t *testing.T, result <-chan error, code string) {
	t.Helper()
	if err := <-result; code == "" && err != nil || code != "" && !sqlerr.Is(err, code) {
		t.Fatalf("got %v, want %q", err, code)
	}
}

func TestCompatibility(t *testing.T) {
	// By the mode requested, then the mode held.
	for requested, granted := range [numModes]string{"yyyyy-", "yy----", "y-y---", "y-y---", "y-----", "------"} {
		for held := range numModes {
			a, b, _ := threeOwners()
			try(t, a, table, held, Transaction, true)
			try(t, b, table, Mode(requested), Transaction, granted[held] == 'y')
		}
	}
}

func TestQueueIsFairButUpgradesGoFirst(t *testing.T) {
	a, b, c := threeOwners()
	try(t, a, row, Shared, Transaction, true)
	writer := queue(b, row, Exclusive)
	reader := queue(c, row, Shared)
	try(t, a, row, Exclusive, Transaction, true)
	a.ReleaseTo(Transaction, 0)
	expect(t, writer, "")
	b.ReleaseTo(Transaction, 0)
	expect(t, reader, "")
}

func TestDurations(t *testing.T) {
	a, b, _ := threeOwners()
	try(t, a, table, IntentExclusive, Statement, true)
	try(t, b, table, Shared, Statement, false)
	try(t, a, table, IntentExclusive, Transaction, true)
	a.ReleaseTo(Statement, 0)
	try(t, b, table, Shared, Statement, false)
	a.ReleaseTo(Transaction, 0)
	try(t, b, table, Shared, Statement, true)

	try(t, a, advisory, Exclusive, Session, true)
	try(t, a, advisory, Exclusive, Session, true)
	for range 2 {
		try(t, b, advisory, Shared, Session, false)
		if !a.Unlock(advisory, Exclusive) {
			t.Fatal("not held")
		}
	}
	if a.Unlock(advisory, Exclusive) {
		t.Fatal("still held")
	}
	try(t, b, advisory, Shared, Session, true)
}

func TestAbandonedWaitLetsOthersIn(t *testing.T) {
	a, b, c := threeOwners()
	try(t, a, row, Shared, Transaction, true)
	if err := b.Acquire(ctx, row, Exclusive, Transaction, time.Millisecond); !sqlerr.Is(err, sqlerr.LockNotAvailable) {
		t.Fatal(err)
	}
	cancelable, cancel := context.WithCancel(ctx)
	writer := waiting(b, func() error { return b.Acquire(cancelable, row, Exclusive, Transaction, Forever) })
	reader := queue(c, row, Shared)
	cancel()
	if err := <-writer; !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
	expect(t, reader, "")
}

func TestDeadlockAcrossKinds(t *testing.T) {
	a, b, c := threeOwners()
	a.Cost, b.Cost, c.Cost = 5, 1, 9
	try(t, b, table, IntentExclusive, Transaction, true)
	try(t, c, advisory, Exclusive, Session, true)
	first := queue(a, table, Exclusive)
	victim := queue(b, advisory, Shared)
	last := waiting(c, func() error { return c.Await(ctx, a, a.Epoch(), row, time.Minute) })
	expect(t, victim, sqlerr.DeadlockDetected)
	b.Close()
	expect(t, first, "")
	a.Advance()
	expect(t, last, "")
}

func TestCycleThroughQueueOrderHasNoVictim(t *testing.T) {
	a, b, c := threeOwners()
	try(t, a, row, Shared, Transaction, true)
	try(t, c, advisory, Exclusive, Transaction, true)
	writer := queue(b, row, Exclusive)
	reader := queue(c, row, Shared)
	holder := queue(a, advisory, Shared)
	expect(t, reader, "")
	c.Close()
	expect(t, holder, "")
	a.Close()
	expect(t, writer, "")
}

// A deadlock that went unseen would end in a timeout here.
func TestRandomLocking(t *testing.T) {
	var m Manager
	var mu sync.Mutex
	held := make(map[Key]map[*Owner]modeSet)
	var workers sync.WaitGroup
	for id := range uint64(8) {
		workers.Go(func() {
			o, random := m.NewOwner(id), rand.New(rand.NewPCG(id, 0))
			defer o.Close()
			for range 6000 {
				key, mode := Key{Class: Table, A: random.Uint64N(4)}, Mode(random.IntN(int(numModes)))
				err := o.Acquire(ctx, key, mode, Transaction, 30*time.Second)
				if err != nil && !sqlerr.Is(err, sqlerr.DeadlockDetected) {
					t.Error(err)
					return
				}
				end := err != nil || random.IntN(3) == 0
				mu.Lock()
				if held[key] == nil {
					held[key] = make(map[*Owner]modeSet)
				}
				for other, modes := range held[key] {
					// Update may have joined this Shared lock since it was granted.
					if err == nil && other != o && modes&conflicts[mode] != 0 && (mode != Shared || modes&conflicts[mode] != 1<<Update) {
						t.Errorf("%v granted beside %b", mode, modes)
					}
				}
				if held[key][o] |= 1 << mode; end {
					for _, owners := range held {
						delete(owners, o)
					}
				}
				mu.Unlock()
				if runtime.Gosched(); end {
					o.ReleaseTo(Transaction, 0)
				}
			}
			mu.Lock()
			defer mu.Unlock()
			for _, owners := range held {
				delete(owners, o)
			}
		})
	}
	workers.Wait()
	if m.entries.count > 0 || m.stats.Deadlocks == 0 {
		t.Errorf("%d entries left, %d deadlocks", m.entries.count, m.stats.Deadlocks)
	}
}
