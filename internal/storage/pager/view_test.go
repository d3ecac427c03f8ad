package pager

import (
	"maps"
	"slices"
	"testing"

	"github.com/solidgo/solidgo/internal/storage/vfs"
	"github.com/solidgo/solidgo/internal/testing/must"
)

func TestAuditSeesThePagesAsTheyWere(t *testing.T) {
	onDisk, _ := openTiny(t, vfs.NewMemory(), vfs.Create)
	for name, p := range map[string]*Pager{"file": onDisk, "memory": NewMemory()} {
		m := model{}
		for n := range uint64(2 * maxViewPages) {
			m.add(p, n)
		}
		before, a := maps.Clone(m), p.NewAudit(t.Context(), vfs.NewMemory())
		for _, id := range slices.Sorted(maps.Keys(before)) {
			switch id % 3 {
			case 0:
				p.Free(id)
				delete(m, id)
				m.add(p, 0) // in the page just freed
			case 1:
				page, err := p.Write(id)
				must.Succeed(t, err)
				m[id]++
				stamp(page, m[id])
				page.Release()
			}
		}
		if kept := len(a.pages.copies); kept > maxViewPages {
			t.Errorf("%s: the audit keeps %d pages in memory", name, kept)
		}
		var data Buffer
		for id, want := range before {
			if must.Succeed(t, a.Claim(id, &data)); le.Uint64(data[8:]) != want {
				t.Fatalf("%s: page %d holds %d, want %d", name, id, le.Uint64(data[8:]), want)
			}
		}
		must.Succeed(t, a.Finish())
		must.Succeed(t, m.audit(p))
	}
}
