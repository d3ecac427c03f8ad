package table

import "slices"

// Inventory lists storage, each kind in order of id.
type Inventory struct {
	Tables   []ID
	Indexes  []IndexID
	Counters []CounterID
}

// Inventory returns the storage that was created and not dropped as of snap, except what is temporary.
func (s *Store) Inventory(snap *Snapshot) (all Inventory) {
	exists := func(l *lifetime) bool { return l.createdBy(snap.view.At) && !l.goneAt(snap.view.At) }
	s.directoryMu.Lock()
	tables := s.sortedTables()
	s.directoryMu.Unlock()
	for _, t := range tables {
		if t.temporary || !exists(&t.lifetime) {
			continue
		}
		all.Tables = append(all.Tables, t.id)
		for _, x := range t.allIndexes() {
			if exists(&x.lifetime) {
				all.Indexes = append(all.Indexes, x.id)
			}
		}
	}
	for _, found := range s.countersByID.Range {
		if c := found.(*Counter); !c.temporary && exists(&c.lifetime) {
			all.Counters = append(all.Counters, c.id)
		}
	}
	slices.Sort(all.Indexes)
	slices.Sort(all.Counters)
	return all
}
