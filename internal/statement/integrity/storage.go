package integrity

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/store/table"
)

// storage pairs the objects of the catalog with what the store holds in the same snapshot.
func (c checker) storage() {
	all := c.store.Inventory(c.env.Snapshot)
	tables, indexes, counters := newOwnershipMap("table", all.Tables), newOwnershipMap("index", all.Indexes), newOwnershipMap("counter", all.Counters)
	for o := range c.env.Catalog.All() {
		switch o := o.(type) {
		case *catalog.Table:
			tables.claim(o.Storage, o.Kind(), o.Name)
			claimIndex := func(id catalog.ID, name string) {
				if indexes.claim(id, "index", name); c.store.Index(table.IndexID(id)).Table().ID() != table.ID(o.Storage) {
					fault("index %q of %s %q is stored with another table", name, o.Kind(), o.Name)
				}
			}
			for _, index := range o.Indexes {
				claimIndex(index.ID, index.Name)
			}
			if o.IsMaintained() {
				claimIndex(o.Storage, o.Name) // of the keys by which a materialized view is kept
			}
		case *catalog.Sequence:
			if o.Dense {
				tables.claim(o.Counter, "sequence", o.Name)
			} else {
				counters.claim(o.Counter, "sequence", o.Name)
			}
		}
	}
	tables.close()
	indexes.close()
	counters.close()
}

// An ownershipMap lists the storage of one kind, and says whether an object has claimed each piece.
type ownershipMap[ID ~uint64] struct {
	kind  string
	ids   []ID // ascending
	owned []bool
}

func newOwnershipMap[ID ~uint64](kind string, ids []ID) ownershipMap[ID] {
	return ownershipMap[ID]{kind, ids, make([]bool, len(ids))}
}

func (l ownershipMap[ID]) claim(id catalog.ID, kind, name string) {
	switch i, found := slices.BinarySearch(l.ids, ID(id)); {
	case !found:
		fault("%s %q has no storage", kind, name)
	case l.owned[i]:
		fault("%s %q has the storage of another object", kind, name)
	default:
		l.owned[i] = true
	}
}

// close reports what nothing has claimed. The lowest ids are those of the catalog's own storage.
func (l ownershipMap[ID]) close() {
	for i, id := range l.ids {
		if !l.owned[i] && catalog.ID(id) >= catalog.FirstUserObjectID {
			fault("%s storage %d belongs to no object", l.kind, id)
		}
	}
}
