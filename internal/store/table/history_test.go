package table

import (
	"cmp"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"testing"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/vfs"
)

// A step is a statement that has run. It runs again on a model, and reports
// whether that gives what it gave.
type step func(state) bool

type pastTransaction struct {
	position uint64 // twice its commit timestamp, or just after its snapshot's if it only read
	steps    []step
}

// Running the committed transactions one at a time must give every read that they got.
func TestHistoryIsSerial(t *testing.T) {
	for _, c := range []struct {
		level               Isolation
		pessimistic, serial bool
	}{{Serializable, false, true}, {Serializable, true, true}, {RepeatableRead, false, false}} {
		s := openItems(t, vfs.NewMemory(), Options{CheckpointBytes: 4 << 10})
		var mu sync.Mutex
		var history []pastTransaction
		together(t, s, 6, func(worker client, random *rand.Rand) error {
			worker.pessimistic = c.pessimistic
			for range 300 {
				var past pastTransaction
				err := worker.transact(TxOptions{Isolation: c.level, Relaxed: random.IntN(2) == 0}, func() error {
					past = pastTransaction{}
					for range 1 + random.IntN(4) {
						done, err := worker.randomStep(random)
						if err != nil {
							return err
						}
						past.steps = append(past.steps, done)
						runtime.Gosched()
					}
					if past.position = 2*uint64(worker.at) + 1; worker.Wrote() || c.pessimistic {
						worker.OnCommit(func(ts Timestamp) { past.position = 2 * uint64(ts) })
					}
					return nil
				})
				if err != nil && !sqlerr.Is(err, sqlerr.UniqueViolation) {
					return err
				}
				if mu.Lock(); err == nil {
					history = append(history, past)
				}
				mu.Unlock()
			}
			return nil
		})
		slices.SortFunc(history, func(a, b pastTransaction) int { return cmp.Compare(a.position, b.position) })
		model, serial := state{}, true
		for _, past := range history {
			for _, run := range past.steps {
				serial = run(model) && serial
			}
		}
		if serial = serial && slices.Equal(model.items(), contents(s)); serial != c.serial {
			t.Errorf("%+v: serial is %v", c, serial)
		}
		ok(t, s.Check(ctx))
		ok(t, s.Close())
	}
}

func (c client) randomStep(random *rand.Rand) (step, error) {
	low, group := random.Int64N(30), random.Int64N(8)
	high := low + random.Int64N(3)
	inRange := func(i item) bool { return low <= i.key && i.key <= high }
	reads := func(got []item, keep func(item) bool) step {
		return func(s state) bool {
			return slices.Equal(got, slices.DeleteFunc(s.items(), func(i item) bool { return !keep(i) }))
		}
	}
	switch random.IntN(8) {
	case 0, 1:
		got, err := c.between(low, high)
		return reads(got, inRange), err
	case 2:
		inGroup := func(i item) bool { return i.group == group }
		got, err := c.where(inGroup)
		return reads(got, inGroup), err
	case 3, 4:
		return func(s state) bool {
			_, taken := s[low]
			s[low] = item{key: low, group: group}
			return !taken
		}, c.insert(item{key: low, group: group})
	case 5:
		return func(s state) bool {
			delete(s, low)
			return true
		}, c.remove(low)
	}
	edit := func(i *item) { i.group, i.amount = group, i.amount+1 }
	return func(s state) bool {
		for key, i := range s {
			if inRange(i) {
				edit(&i)
				s[key] = i
			}
		}
		return true
	}, c.modify(low, high, edit)
}
