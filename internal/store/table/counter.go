package table

import "sync"

// CounterID names a counter, on the same terms as ID.
type CounterID uint64

// Counter is the state of a sequence or an identity column. Its creation and
// drop are transactional, its value is not.
//
// Drawing a value does no I/O. Every commit that is logged carries the values
// of the counters that have moved, so no commit outlives a value that it used.
type Counter struct {
	lifetime
	store     *Store
	id        CounterID
	temporary bool

	mu     sync.Mutex
	state  counterState
	listed bool // in Store.unlogged
}

type counterState struct {
	value       int64
	used        bool   // value has been handed out
	changeCount uint64 // tells replay which of two states is later
}

// Progression is the definition of a sequence.
type Progression struct {
	Step, Min, Max int64
	Cycle          bool
}

type counterUse uint8

const (
	counterUnused counterUse = iota
	counterDrawn
	counterSet
)

// countersNeedSync reports whether a transaction with no redo must still sync. A
// value that it drew may be in use outside the database. But if it wrote rows, those
// were transient, and a crash loses the value together with the rows that hold it.
func (tx *Tx) countersNeedSync() bool { return tx.counterUse == counterSet || tx.written == 0 }

// Counter returns the counter with the given id, or nil.
func (s *Store) Counter(id CounterID) *Counter {
	found, _ := s.countersByID.Load(id)
	c, _ := found.(*Counter)
	return c
}

func (s *Store) addCounter(id CounterID, state counterState, temporary bool) *Counter {
	c := &Counter{store: s, id: id, state: state, temporary: temporary}
	s.countersByID.Store(id, c)
	return c
}

func (c *Counter) forget() { c.store.countersByID.CompareAndDelete(c.id, c) }

func (c *Counter) free() error {
	c.forget()
	return nil
}

// CreateCounter makes a counter whose first value is start.
func (tx *Tx) CreateCounter(id CounterID, start int64) (*Counter, error) {
	return tx.createCounter(id, start, false)
}

// CreateTemporaryCounter makes a counter that is gone after reopening.
func (tx *Tx) CreateTemporaryCounter(id CounterID, start int64) (*Counter, error) {
	return tx.createCounter(id, start, true)
}

func (tx *Tx) createCounter(id CounterID, start int64, temporary bool) (c *Counter, err error) {
	if err := tx.checkWritable(temporary); err != nil {
		return nil, err
	}
	if tx.store.Counter(id) != nil {
		return nil, idInUse("counter", uint64(id))
	}
	tx.changeSchema(createObject, func() object {
		c = tx.store.addCounter(id, counterState{value: start}, temporary)
		return c
	})
	return c, tx.logSchema(temporary, func(e *encoder) { e.operation(opCreateCounter, uint64(id)) })
}

// DropCounter removes a counter. The caller keeps two transactions from dropping the same one.
func (tx *Tx) DropCounter(c *Counter) error {
	if err := tx.checkWritable(c.temporary); err != nil {
		return err
	}
	if c.dropped.Load() {
		return droppedError("sequence")
	}
	tx.changeSchema(dropObject, func() object { return c })
	return tx.logSchema(c.temporary, func(e *encoder) { e.operation(opDropCounter, uint64(c.id)) })
}

// Next hands out the next value of c. It reports false if p has none left.
func (tx *Tx) Next(c *Counter, p Progression) (n int64, ok bool, err error) {
	if err := tx.useCounter(c, counterDrawn); err != nil {
		return 0, false, err
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	n = c.state.value
	overflow := false
	if c.state.used {
		n += p.Step
		overflow = (n < c.state.value) != (p.Step < 0)
	}
	first := p.Min
	exhausted := overflow || n > p.Max
	if p.Step < 0 {
		first, exhausted = p.Max, overflow || n < p.Min
	}
	if exhausted && !p.Cycle {
		return 0, false, nil
	}
	if exhausted || n < p.Min || n > p.Max {
		n = first
	}
	c.move(n, true)
	return n, true, nil
}

// SetCounter sets c to n. If used, Next goes on after n; if not, it gives n.
func (tx *Tx) SetCounter(c *Counter, n int64, used bool) error {
	if err := tx.useCounter(c, counterSet); err != nil {
		return err
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.move(n, used)
	return nil
}

// AdvancePast makes sure that Next gives only values beyond n.
func (tx *Tx) AdvancePast(c *Counter, n int64, ascending bool) error {
	if err := tx.useCounter(c, counterDrawn); err != nil {
		return err
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if at := c.state.value; n == at && !c.state.used || n != at && (n > at) == ascending {
		c.move(n, true)
	}
	return nil
}

// Value returns the state of c, as SetCounter takes it.
func (c *Counter) Value() (n int64, used bool) {
	state := c.load()
	return state.value, state.used
}

func (c *Counter) load() counterState {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.state
}

func (tx *Tx) useCounter(c *Counter, use counterUse) error {
	if err := tx.checkWritable(c.temporary); err != nil {
		return err
	}
	if !c.temporary {
		tx.counterUse = max(tx.counterUse, use)
	}
	return nil
}

// move changes the state. The caller holds c.mu.
func (c *Counter) move(n int64, used bool) {
	c.state = counterState{n, used, c.state.changeCount + 1}
	s := c.store
	if c.listed || c.temporary || s.log == nil {
		return
	}
	c.listed = true
	s.noteChange()
	s.counterMu.Lock()
	defer s.counterMu.Unlock()
	s.unlogged = append(s.unlogged, c)
}

// markUnlogged queues c for logging, so that the commit that creates it carries its state.
func (c *Counter) markUnlogged() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.move(c.state.value, c.state.used)
}

// logCounters encodes the counters that have moved. The caller holds commitMu.
func (s *Store) logCounters(e *encoder) {
	s.counterMu.Lock()
	moved := s.unlogged
	s.unlogged, s.logged = s.logged[:0], moved
	s.counterMu.Unlock()
	for _, c := range moved {
		c.mu.Lock()
		state := c.state
		c.listed = false
		c.mu.Unlock()
		if c.committed() {
			e.operation(opSetCounter, uint64(c.id))
			e.counterState(state)
		}
	}
}
