package pager

import (
	"bytes"
	"context"
	"maps"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/vfs"
	"github.com/solidgo/solidgo/internal/testing/must"
)

func TestCheckpointsAgainstModel(t *testing.T) {
	for seed := range 10 {
		random, fs := seeded(seed), vfs.NewMemory()
		p, _ := openTiny(t, fs, vfs.Create)
		m, saved := model{}, model{}
		for range 40 {
			must.Succeed(t, m.mutate(p, random, 30))
			c, atBegin := p.Begin(), maps.Clone(m)
			must.Succeed(t, m.mutate(p, random, 20))
			if random.IntN(4) > 0 {
				must.Succeed(t, c.Finish(atBegin.blob()))
				saved = atBegin
			}
			must.Succeed(t, m.audit(p))
			if random.IntN(4) == 0 {
				must.Succeed(t, p.Close())
				var blob []byte
				if p, blob = openTiny(t, fs, vfs.ReadWrite); !bytes.Equal(blob, saved.blob()) {
					t.Fatalf("seed %d: wrong blob", seed)
				}
				m = maps.Clone(saved)
			}
		}
		if s := p.Stats(); s.FilePages > 140 || s.CachedPages > minPoolPages || s.Pages != len(m) {
			t.Fatalf("seed %d: %d pages take %+v", seed, len(m), s)
		}
	}
}

func TestCheckpointsBesideWriters(t *testing.T) {
	fs := vfs.NewFaulty()
	p, _ := openTiny(t, fs, vfs.Create)
	p.RaiseCache(30 * PageSize)
	shared := model{}
	hot := shared.add(p, 7)
	var gate sync.RWMutex
	var stop atomic.Bool
	var workers sync.WaitGroup
	models := []model{{}, {}, {}}
	for i, m := range models {
		workers.Go(func() {
			for random := seeded(i); !stop.Load(); runtime.Gosched() {
				gate.RLock()
				err := m.mutate(p, random, 3)
				gate.RUnlock()
				if page, readErr := p.Read(hot); readErr != nil || err != nil || page.Data()[8] != 7 {
					t.Error(err, readErr)
					return
				} else {
					page.Release()
				}
			}
		})
	}
	defer workers.Wait()
	defer stop.Store(true)
	for round := range uint64(60) {
		gate.Lock()
		c, all := p.Begin(), maps.Clone(shared)
		for _, m := range models {
			maps.Copy(all, m)
		}
		gate.Unlock()
		runtime.Gosched()
		must.Succeed(t, c.Finish(all.blob()))
		recovered, _ := openTiny(t, fs.Crash(round), vfs.ReadOnly)
		must.Succeed(t, all.audit(recovered))
	}
}

func TestCostFollowsChange(t *testing.T) {
	fs, m := vfs.NewFaulty(), model{}
	p, _ := openTiny(t, fs, vfs.Create)
	for i := range uint64(3 * mapEntries) {
		m.add(p, i)
	}
	must.Succeed(t, p.Begin().Finish(nil))
	must.Succeed(t, p.Close())

	reads, writes := fs.Count(vfs.OpRead), fs.Count(vfs.OpWrite)
	p, _ = openTiny(t, fs, vfs.ReadWrite)
	if n := fs.Count(vfs.OpRead) - reads; n != 7 { // the size, two headers, the root and three map pages
		t.Errorf("opening took %d reads", n)
	}
	m.add(p, 1)
	must.Succeed(t, p.Begin().Finish(nil))
	if n := fs.Count(vfs.OpWrite) - writes; n != 5 { // the page, its map page, the root and two headers
		t.Errorf("a checkpoint of one page took %d writes", n)
	}
	must.Succeed(t, m.audit(p))
}

func readAll(t *testing.T, p *Pager, from, to PageID, each func(*Page)) {
	t.Helper()
	for id := from; id <= to; id++ {
		page, err := p.Read(id)
		must.Succeed(t, err)
		each(page)
		page.Release()
	}
}

func TestScanSparesHotAndKeptPages(t *testing.T) {
	fs, m := vfs.NewFaulty(), model{}
	p, _ := openTiny(t, fs, vfs.Create)
	for i := range uint64(600) {
		m.add(p, i)
	}
	m.checkpoint(t, p)
	p.RaiseCache(64 * PageSize)
	var keep atomic.Bool
	keep.Store(true)
	readAll(t, p, 1, 100, func(page *Page) { page.KeepWhile(&keep) })
	for range 5 {
		readAll(t, p, 101, 130, func(*Page) {})
	}
	readAll(t, p, 131, 600, func(*Page) {})
	reads := fs.Count(vfs.OpRead)
	if readAll(t, p, 1, 130, func(*Page) {}); fs.Count(vfs.OpRead) != reads {
		t.Errorf("the scan evicted %d pages", fs.Count(vfs.OpRead)-reads)
	}
	keep.Store(false)
	if readAll(t, p, 131, 600, func(*Page) {}); p.Stats().CachedPages > 64 {
		t.Errorf("%d pages stay cached", p.Stats().CachedPages)
	}
}

func TestReadOnlyChangesStayInMemory(t *testing.T) {
	fs, m := vfs.NewFaulty(), model{}
	p, _ := openTiny(t, fs, vfs.Create)
	must.Succeed(t, m.mutate(p, seeded(1), 200))
	m.checkpoint(t, p)
	_, _, err := Open(fs, testPath, Options{Mode: vfs.ReadOnly})
	wantCode(t, err, sqlerr.ObjectInUse)
	must.Succeed(t, p.Close())

	writes := fs.Count(vfs.OpWrite)
	p, _ = openTiny(t, fs, vfs.ReadOnly)
	must.Succeed(t, m.mutate(p, seeded(2), 500))
	must.Succeed(t, m.audit(p))
	must.Succeed(t, m.audit(restore(t, p.Capture(m.blob(), nil), m)))
	wantCode(t, p.Begin().Finish(nil), sqlerr.ReadOnlyTransaction)
	if must.Succeed(t, p.Close()); fs.Count(vfs.OpWrite) != writes {
		t.Error("a read-only pager wrote")
	}
}

// restore opens a backup, whose blob should be that of m.
func restore(t *testing.T, s *Snapshot, m model) *Pager {
	t.Helper()
	defer s.Release()
	var file bytes.Buffer
	n, err := s.WriteTo(&file)
	must.Succeed(t, err)
	p, blob := openTiny(t, fsHolding(t, file.Bytes()), vfs.ReadWrite)
	if n != int64(file.Len()) || !bytes.Equal(blob, m.blob()) {
		t.Fatal("the backup has the wrong length or blob")
	}
	return p
}

func TestBackupOfPinnedCheckpoint(t *testing.T) {
	random, m := seeded(1), model{}
	p, _ := openTiny(t, vfs.NewMemory(), vfs.Create)
	must.Succeed(t, m.audit(restore(t, p.Pin(), m)))
	must.Succeed(t, m.mutate(p, random, 200))
	m.checkpoint(t, p)
	s, pinned := p.Pin(), maps.Clone(m)
	for range 5 {
		must.Succeed(t, m.mutate(p, random, 200))
		m.checkpoint(t, p)
		must.Succeed(t, m.audit(p))
	}
	backup := restore(t, s, pinned)
	must.Succeed(t, pinned.audit(backup))
	if backup.LogID() != [16]byte{} || len(p.disk.retired) > 0 {
		t.Error("the backup shares the id, or its space is not released")
	}
}

func TestCompact(t *testing.T) {
	fs, m := vfs.NewMemory(), model{}
	p, _ := openTiny(t, fs, vfs.Create)
	for i := range uint64(2500) {
		m.add(p, i)
	}
	m.checkpoint(t, p)
	for id := PageID(1); id <= 2480; id++ {
		p.Free(id)
		delete(m, id)
	}
	m.checkpoint(t, p)
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	wantCode(t, p.Compact(ended), sqlerr.QueryCanceled)
	must.Succeed(t, p.Compact(t.Context()))
	m.checkpoint(t, p)
	if pages := len(readFile(t, fs)) / PageSize; pages > 24 {
		t.Errorf("20 pages take %d", pages)
	}
	must.Succeed(t, m.audit(p))
}

func TestAuditFindsLeaksAndDoubleUse(t *testing.T) {
	p, m := NewMemory(), model{}
	id := m.add(p, 1)
	wantCode(t, p.NewAudit(context.Background(), nil).Finish(), sqlerr.DataCorrupted)
	a := p.NewAudit(context.Background(), nil)
	must.Succeed(t, a.Claim(id, new(Buffer)))
	wantCode(t, a.Claim(id, new(Buffer)), sqlerr.DataCorrupted)
	p.Free(id)
	wantCode(t, p.NewAudit(context.Background(), nil).Claim(id, new(Buffer)), sqlerr.DataCorrupted)

	p, _ = openTiny(t, vfs.NewMemory(), vfs.Create)
	p.disk.space.take()
	wantCode(t, p.NewAudit(context.Background(), nil).Finish(), sqlerr.DataCorrupted)
}

func TestForksAreIndependent(t *testing.T) {
	template, m := NewMemory(), model{}
	must.Succeed(t, m.mutate(template, seeded(0), 300))
	var forks sync.WaitGroup
	for i := range 8 {
		forks.Go(func() {
			p, own, random := template.Fork(), maps.Clone(m), seeded(i+1)
			for range 10 {
				child, childModel := p.Fork(), maps.Clone(own)
				for _, err := range []error{
					own.mutate(p, random, 50), childModel.mutate(child, random, 50),
					own.audit(p), childModel.audit(child), m.audit(template),
				} {
					if err != nil {
						t.Error(err)
					}
				}
				if random.IntN(2) == 0 {
					p, own = child, childModel
				}
			}
		})
	}
	forks.Wait()
	s, captured := template.Capture(m.blob(), nil), maps.Clone(m)
	must.Succeed(t, m.mutate(template, seeded(9), 100))
	must.Succeed(t, captured.audit(restore(t, s, captured)))
	if n := testing.AllocsPerRun(10, func() { template.Fork() }); n > 1 {
		t.Errorf("a fork makes %v allocations", n)
	}
}

func BenchmarkHit(b *testing.B) {
	p := NewMemory()
	id := model{}.add(p, 1)
	for b.Loop() {
		page, _ := p.Read(id)
		page.Release()
	}
}

func BenchmarkFork100MB(b *testing.B) {
	p := NewMemory()
	for range 100 << 20 / PageSize {
		p.Allocate().Release()
	}
	b.Run("unchanged", func(b *testing.B) {
		for b.Loop() {
			p.Fork()
		}
	})
	b.Run("changed", func(b *testing.B) {
		for b.Loop() {
			p.Allocate().Free()
			p.Fork()
		}
	})
}
