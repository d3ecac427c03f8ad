package table

import "sync/atomic"

// connectionNumbers counts the connections of a store, or of several that share their numbers.
type connectionNumbers struct {
	own    atomic.Uint64
	shared atomic.Pointer[atomic.Uint64]
}

// Add moves the count on, and returns it.
func (n *connectionNumbers) Add(delta uint64) uint64 {
	if shared := n.shared.Load(); shared != nil {
		return shared.Add(delta)
	}
	return n.own.Add(delta)
}

// NumberConnectionsWith makes the store draw the numbers of later connections from another's, so that no two have the same.
func (s *Store) NumberConnectionsWith(other *Store) {
	counter := &other.lastID.own
	if shared := other.lastID.shared.Load(); shared != nil {
		counter = shared
	}
	if s.lastID.shared.CompareAndSwap(nil, counter) {
		counter.Add(s.lastID.own.Load())
	}
}
