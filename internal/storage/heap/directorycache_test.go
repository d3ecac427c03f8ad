package heap

import (
	"bytes"
	"sync/atomic"
	"testing"

	"github.com/solidgo/solidgo/internal/storage/pager"
	"github.com/solidgo/solidgo/internal/testing/must"
)

func TestDirectoryCacheAgreesWithTheDirectory(t *testing.T) {
	random := seeded(1)
	for _, longest := range []uint64{1, 300, 1 << 30} {
		entries := []directoryEntry{{0, 1}}
		for page := range pager.PageID(200) {
			entries = append(entries, directoryEntry{entries[page].low + 1 + random.Uint64N(longest)>>random.IntN(30), page + 2})
		}
		s := newDirectoryCache(entries, 0, 0)
		for i, e := range entries[1:] {
			if s.find(e.low).page != e.page || s.find(e.low-1).page != entries[i].page {
				t.Fatalf("the hints around id %d are wrong", e.low)
			}
		}
		if s.find(entries[200].low+1).page != 0 {
			t.Error("there is a hint past the last id")
		}
	}
}

// Two heaps take over each other's freed pages, with the same ids, so a stale shortcut would lead to a wrong row.
func TestDirectoryCacheBesideSplitsAndMerges(t *testing.T) {
	const ids, lastingEvery = 1200, 40
	p := pager.NewMemory()
	heaps := [2]*Heap{Open(p, State{}), Open(p, State{})}
	content := func(heap int, id RowID) []byte { return noise[heap*5000+int(id):][:150] }
	for n, h := range heaps {
		for id := RowID(lastingEvery); id <= ids; id += lastingEvery {
			must.Succeed(t, put(h, id, content(n, id)))
		}
	}
	var gathered atomic.Int64
	done := make(chan error, 1)
	go func() {
		var err error
		for round := 0; err == nil && (round < 30 || gathered.Load() == 0 && round < 3000); round++ {
			for id := RowID(1); id <= ids && err == nil; id++ {
				if growing := round % 2; id%lastingEvery != 0 {
					if err = put(heaps[growing], id, content(growing, id)); err == nil {
						err = remove(heaps[1-growing], id)
					}
				}
			}
		}
		done <- err
	}()
	for random := seeded(1); len(done) == 0; {
		n, wanted := random.IntN(2), make([]RowID, 1+random.IntN(GatherRows))
		for i := range wanted {
			wanted[i] = lastingEvery * (1 + random.Uint64N(ids/lastingEvery))
		}
		check := func(ref *Ref, id RowID) {
			if got, _ := ref.Inline(); !bytes.Equal(got, content(n, id)) {
				t.Errorf("row %d of heap %d is wrong", id, n)
			}
		}
		ref, err := heaps[n].Read(wanted[0])
		must.Succeed(t, err)
		check(&ref, wanted[0])
		ref.Release()
		heaps[n].Gather(wanted, &ref, func(i int) {
			check(&ref, wanted[i])
			gathered.Add(1)
		})
	}
	if must.Succeed(t, <-done); gathered.Load() == 0 {
		t.Error("no row was ever gathered")
	}
}
