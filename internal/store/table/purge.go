package table

import (
	"bytes"
	"slices"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/store/mvcc"
)

// purgeWeight is the unpurged undo, in bytes, from which connections stop to purge.
const purgeWeight = 4 << 10

// purgeIfDue is called by whoever commits or stops holding the horizon back, so
// writers cannot outrun the purge and a store needs no goroutine for it.
func (s *Store) purgeIfDue() {
	// The second pass serves those who found the first one running.
	for range 2 {
		if s.unpurged.Load() < purgeWeight || !s.purgeMu.TryLock() {
			return
		}
		progress := s.purge()
		s.purgeMu.Unlock()
		if !progress {
			return
		}
	}
}

func (s *Store) purgeAll() {
	s.purgeMu.Lock()
	defer s.purgeMu.Unlock()
	s.purge()
}

// purge drops what the commits that every snapshot sees have left behind, and
// reports whether there were any. The caller holds purgeMu.
func (s *Store) purge() bool {
	horizon := s.clock.Horizon()
	s.commitMu.Lock()
	due := s.commits[:s.commitsUpTo(horizon)]
	s.commitMu.Unlock()
	if len(due) == 0 || s.failure.Load() != nil {
		return false
	}
	var weight int64
	err := sqlerr.Protect(func() error {
		for _, r := range due {
			for i := range r.changes {
				if err := s.purgeChange(&r.changes[i], horizon); err != nil {
					return err
				}
			}
			weight += r.weight
		}
		return nil
	})
	if err != nil {
		s.fail(err)
		return false
	}
	s.purger.stored = trimmed(s.purger.stored)
	s.commitMu.Lock()
	defer s.commitMu.Unlock()
	n := len(due)
	if rest := s.commits[n:]; len(rest) == 0 && cap(s.commits) <= maxKeptCommits {
		clear(s.commits)
		s.commits = s.commits[:0]
	} else {
		// A validation may be reading the rest, so it stays where it is.
		clear(s.commits[:n])
		if s.commits = rest; n > len(rest) {
			s.commits = slices.Clone(rest)
		}
	}
	s.unpurged.Add(-weight)
	return true
}

const maxKeptCommits = 256

// commitsUpTo returns how many of s.commits are at ts or before. The caller holds commitMu.
func (s *Store) commitsUpTo(ts Timestamp) int {
	// Their timestamps are consecutive and end at s.ordered.
	return max(len(s.commits)-int(s.ordered-ts), 0)
}

func (s *Store) purgeChange(c *change, horizon Timestamp) error {
	t, v := c.table, c.version
	switch {
	case v == nil:
		if c.schema.kind != dropObject {
			return nil
		}
		s.gate.RLock()
		defer s.gate.RUnlock()
		return c.schema.object.free()
	case v.Purged || t.goneAt(horizon):
		return nil
	case v.Kind == mvcc.Insert:
		t.chains.CutInsert(v)
		return nil
	}
	// Cutting all that is due at once keeps a hot row's long chain from being walked again and again.
	cut := t.chains.Head(v.Row)
	for !cut.Txn.CommittedBy(horizon) {
		cut = cut.Older()
	}
	rekeyed := false
	for old := cut; old != nil; old = old.Older() {
		old.Purged = old.Kind != mvcc.Insert // its other rows remain
		rekeyed = rekeyed || old.Rekeyed
	}
	if !rekeyed {
		t.chains.Cut(v.Row, cut)
		return nil
	}
	return s.purgeRekeyed(t, RowID(v.Row), cut)
}

// purgeRekeyed cuts a chain together with its index entries, and its row if that is deleted.
func (s *Store) purgeRekeyed(t *Table, id RowID, cut *mvcc.Version) error {
	s.gate.RLock()
	defer s.gate.RUnlock()
	latch := t.keyLatch(id)
	latch.Lock()
	defer latch.Unlock()
	if err := s.purger.removePurged(t, id, cut); err != nil {
		return err
	}
	if cut.Kind != mvcc.Delete {
		t.chains.Cut(uint64(id), cut)
		return nil
	}
	ref, err := t.heap.Edit(uint64(id))
	if err != nil {
		return err
	}
	defer ref.Release()
	if err := ref.Remove(); err != nil {
		return err
	}
	t.chains.Cut(uint64(id), cut)
	return nil
}

// removePurged removes the entries that only the images from cut on have.
func (e *entryRemover) removePurged(t *Table, id RowID, cut *mvcc.Version) error {
	defer func() {
		clear(e.going)
		clear(e.staying)
		e.going, e.staying = e.going[:0], e.staying[:0]
	}()
	if cut.Kind != mvcc.Delete {
		if err := e.findStaying(t, id, cut); err != nil {
			return err
		}
	}
	for v := cut; v != nil; v = v.Older() {
		if v.Rekeyed {
			e.going = append(e.going, v.Before)
		}
	}
	for _, x := range t.allIndexes() {
		if x.built.Load() {
			if err := e.removeGoing(x, id); err != nil {
				return err
			}
		}
	}
	return nil
}

func (e *entryRemover) findStaying(t *Table, id RowID, cut *mvcc.Version) error {
	ref, err := t.heap.Read(uint64(id))
	if err != nil {
		return err
	}
	defer ref.Release()
	m, err := newest(&ref, &e.stored)
	e.staying = append(e.staying, m)
	for v := t.chains.Head(uint64(id)); v != cut; v = v.Older() {
		if v.Rekeyed {
			e.staying = append(e.staying, v.Before)
		}
	}
	return err
}

func (e *entryRemover) removeGoing(x *Index, id RowID) error {
	const fewImages = 8
	var kept map[string]bool
	if len(e.staying) > fewImages {
		kept = make(map[string]bool, len(e.staying))
		for _, m := range e.staying {
			kept[string(x.entryOf(m, id, &e.other))] = true
		}
	}
	for _, m := range e.going {
		entry := x.entryOf(m, id, &e.entry)
		if entry == nil || kept[string(entry)] || kept == nil && slices.ContainsFunc(e.staying, func(other image) bool {
			return bytes.Equal(x.entryOf(other, id, &e.other), entry)
		}) {
			continue
		}
		if err := x.remove(entry); err != nil {
			return err
		}
	}
	return nil
}
