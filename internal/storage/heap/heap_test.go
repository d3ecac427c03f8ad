package heap

import (
	"bytes"
	"maps"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/pager"
	"github.com/solidgo/solidgo/internal/storage/vfs"
	"github.com/solidgo/solidgo/internal/testing/must"
)

func seeded(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 1)) }

// tinyHeap opens the heap of the last checkpoint of a file, with the smallest pool.
func tinyHeap(t testing.TB, fs vfs.FS) *Heap {
	p, blob, err := pager.Open(fs, "test.db", pager.Options{Mode: vfs.Create})
	must.Succeed(t, err)
	var s State
	if len(blob) > 0 {
		s, _, err = DecodeState(blob)
		must.Succeed(t, err)
	}
	return Open(p, s)
}

func audit(t testing.TB, h *Heap) {
	t.Helper()
	a := h.pager.NewAudit(t.Context(), nil)
	_, err := Check(a, h.State())
	must.Succeed(t, err)
	must.Succeed(t, a.Finish())
}

func put(h *Heap, id RowID, data []byte) error {
	r, err := h.Edit(id)
	if err != nil {
		return err
	}
	defer r.Release()
	return r.Set(data)
}

func remove(h *Heap, id RowID) error {
	r, err := h.Edit(id)
	if err != nil {
		return err
	}
	defer r.Release()
	return r.Remove()
}

type row struct {
	data    string
	deleted bool
}

type model map[RowID]row

func scan(h *Heap, from, to RowID) (model, error) {
	rows, b, last := model{}, new(Batch), RowID(0)
	for from < to {
		var err error
		if from, err = h.Scan(b, from, to, nil); err != nil {
			return nil, err
		}
		for i := range b.Len() {
			if b.ID(i) <= last {
				return nil, sqlerr.New(sqlerr.InternalError, "row %d follows row %d", b.ID(i), last)
			}
			last = b.ID(i)
			rows[last] = row{string(b.Row(i)), b.Deleted(i)}
		}
	}
	return rows, nil
}

func (m model) compare(t *testing.T, h *Heap, from, to RowID) {
	t.Helper()
	got, err := scan(h, from, to)
	must.Succeed(t, err)
	want := maps.Clone(m)
	maps.DeleteFunc(want, func(id RowID, _ row) bool { return id < from || id >= to })
	if !maps.Equal(got, want) {
		t.Fatalf("scan of [%d, %d) gave %d rows, want %d, or they differ", from, to, len(got), len(want))
	}
}

var noise = func() []byte {
	b := make([]byte, 400_000)
	_, _ = rand.NewChaCha8([32]byte{}).Read(b)
	return b
}()

func randomRow(r *rand.Rand) []byte {
	size := r.IntN(200)
	switch r.IntN(60) {
	case 0:
		size = maxCellBytes + r.IntN(3) - 1
	case 1:
		size = (1+r.IntN(3))*overflowPayload + []int{-1, 0, 1, maxCellBytes - stubBytes, maxCellBytes}[r.IntN(5)]
	case 2, 3, 4:
		size = r.IntN(2 * maxCellBytes)
	}
	return noise[r.IntN(1000):][:size]
}

// edit checks one row against the model, and then changes both.
func (m model) edit(h *Heap, id RowID, random *rand.Rand, removePercent int) error {
	r, err := h.Edit(id)
	if err != nil {
		return err
	}
	defer r.Release()
	data, err := r.AppendTo(nil)
	if err != nil {
		return err
	}
	if want, exists := m[id]; r.Exists() != exists || want != (row{string(data), r.Deleted()}) {
		return sqlerr.New(sqlerr.InternalError, "row %d differs from the model", id)
	}
	switch {
	case random.IntN(100) < removePercent:
		if err = r.Remove(); err == nil {
			delete(m, id)
		}
	case r.Exists() && random.IntN(5) == 0:
		r.SetDeleted(!r.Deleted())
		m[id] = row{m[id].data, !m[id].deleted}
	default:
		data = randomRow(random)
		if err = r.Set(data); err == nil {
			m[id] = row{data: string(data)}
		}
	}
	return err
}

func (m model) add(h *Heap, data []byte) (RowID, error) {
	r, err := h.Append(data)
	if err != nil {
		return 0, err
	}
	defer r.Release()
	m[r.ID()] = row{data: string(data)}
	return r.ID(), nil
}

func TestAgainstModel(t *testing.T) {
	for seed, spacing := range []RowID{1, 1, 97, 30_011} {
		fs, random, m := vfs.NewFaulty(), seeded(seed), model{}
		h := tinyHeap(t, fs)
		const steps = 9000
		for step := range steps {
			if step%5 == 0 {
				fs.FailNth(vfs.OpRead, 1+random.IntN(3))
			}
			var err error
			if removePercent := []int{10, 95, 30}[step*3/steps]; random.IntN(100) > removePercent && random.IntN(4) == 0 {
				_, err = m.add(h, randomRow(random))
			} else {
				err = m.edit(h, 1+random.Uint64N(h.LastID()/spacing+20)*spacing, random, removePercent)
			}
			if fs.FailNth(vfs.OpRead, 0); !sqlerr.Is(err, sqlerr.IOError) {
				must.Succeed(t, err)
			}
			if step%1000 == 0 {
				must.Succeed(t, h.pager.Begin().Finish(h.State().Append(nil)))
				fs = fs.Crash(1)
				h = tinyHeap(t, fs)
				m.compare(t, h, 0, noLimit)
				m.compare(t, h, h.LastID()/3, h.LastID()/2)
				audit(t, h)
			}
		}
		last := h.LastID()
		must.Succeed(t, h.Drop())
		audit(t, h)
		if id, err := m.add(h, nil); err != nil || id != last+1 {
			t.Fatalf("after Drop, row %d follows %d: %v", id, last, err)
		}
	}
}

func TestScansBesideWriters(t *testing.T) {
	h, lasting := tinyHeap(t, vfs.NewMemory()), model{}
	h.pager.RaiseCache(30 * pager.PageSize)
	for id := RowID(1); id < 1000; id += 100 {
		must.Succeed(t, put(h, id, noise[:id]))
		lasting[id] = row{data: string(noise[:id])}
	}
	models := []model{{}, {}, {}}
	var running atomic.Int32
	running.Store(int32(len(models)))
	for owner, m := range models {
		go func() {
			defer running.Add(-1)
			random := seeded(owner)
			for step := range 6000 {
				id, err := RowID(random.IntN(225)*4+2+owner), error(nil)
				if step%4 == 0 {
					id, err = m.add(h, randomRow(random))
				}
				if err == nil {
					err = m.edit(h, id, random, []int{20, 99}[step/1000%2])
				}
				if err != nil {
					t.Error(err)
					return
				}
			}
		}()
	}
	for running.Load() > 0 {
		got, err := scan(h, 0, noLimit)
		for id, want := range lasting {
			if got[id] != want {
				t.Errorf("scan lost row %d: %v", id, err)
			}
		}
	}
	for _, m := range models {
		maps.Copy(lasting, m)
	}
	lasting.compare(t, h, 0, noLimit)
	audit(t, h)
}

func fill(t testing.TB, count int) *Heap {
	h := Open(pager.NewMemory(), State{})
	for range count {
		r, err := h.Append(noise[:34])
		if err != nil {
			t.Fatal(err)
		}
		r.Release()
	}
	return h
}

func TestSpaceIsTightAndGivenBack(t *testing.T) {
	const count = 150_000 // enough for a directory of two levels
	h := fill(t, count)
	swapped := Open(pager.NewMemory(), State{})
	for n := range RowID(count) {
		must.Succeed(t, put(swapped, n^3+1, noise[:34]))
	}
	for _, h := range []*Heap{h, swapped} {
		if each := float64(h.pager.Stats().Pages) * pager.PageSize / count; each > 41 {
			t.Errorf("a row of 34 bytes takes %.1f", each)
		}
	}
	var removers sync.WaitGroup
	for half := range 2 {
		removers.Go(func() {
			for _, n := range seeded(half).Perm(count / 2) {
				if id := RowID(2*n + half + 1); id%100 != 0 {
					if err := remove(h, id); err != nil {
						t.Error(err)
					}
				}
			}
		})
	}
	removers.Wait()
	audit(t, h)
	if s := h.State(); s.Rows != count/100 || s.Pages > 40 {
		t.Errorf("a hundredth of the rows is left in %+v", s)
	}
}

func TestEmptyHeapOwnsNoPage(t *testing.T) {
	h := Open(pager.NewMemory(), State{})
	r, err := h.Read(1)
	must.Succeed(t, err)
	if r.Release(); r.Exists() || h.pager.Stats().Pages != 0 {
		t.Error("an empty heap has a row or a page")
	}
	model{}.compare(t, h, 0, noLimit)
}

func TestBatchBoundsLargeRows(t *testing.T) {
	h, m := Open(pager.NewMemory(), State{}), model{}
	for i := range 6 {
		_, err := m.add(h, noise[i:][:20*overflowPayload])
		must.Succeed(t, err)
	}
	var b Batch
	seen := 0
	next, err := h.Scan(&b, 0, noLimit, func(b *Batch) { seen = b.Len() })
	if err != nil || seen != 2 || next != 3 || !bytes.Equal(b.Row(1), []byte(m[2].data)) {
		t.Errorf("the batch has %d rows and goes on at %d: %v", seen, next, err)
	}
	m.compare(t, h, 0, noLimit)
}

// FuzzPage changes a real page. Whatever passes as well formed must be readable.
func FuzzPage(f *testing.F) {
	f.Add(uint16(0), []byte{})
	f.Add(uint16(countAt), []byte{0xff, 0xff})
	f.Add(uint16(headerBytes+slotLengthAt), []byte{8, 0x40})
	f.Fuzz(func(t *testing.T, at uint16, patch []byte) {
		var g rowPage
		g.reset(10, 500)
		for i := range 50 {
			g.insert(i, RowID(10+i*3), noise[:i], 0)
		}
		if copy(g[at%pager.PageSize:], patch); !g.wellFormed() {
			return
		}
		g.compact()
		for i := range g.count() {
			if got, found := g.search(g.id(i)); got != i || !found {
				t.Fatalf("row %d is found at %d, %v", i, got, found)
			}
			if _, chained, err := decodeStub(g.cell(i)); err == nil && chained <= 0 {
				t.Fatalf("a stub has a chain of %d bytes", chained)
			}
		}
	})
}

func FuzzState(f *testing.F) {
	f.Add(State{First: 1, Directory: 2, LastID: 1 << 40, Rows: 4, Pages: 5, OverflowPages: 6}.Append(nil))
	f.Add([]byte{0xff})
	f.Fuzz(func(t *testing.T, b []byte) {
		if s, _, err := DecodeState(b); err == nil {
			if again, rest, err := DecodeState(s.Append(nil)); again != s || len(rest) > 0 || err != nil {
				t.Fatalf("%+v reads back as %+v, %v", s, again, err)
			}
		}
	})
}

func BenchmarkAppendMillion(b *testing.B) {
	for b.Loop() {
		fill(b, 1e6)
	}
}

func BenchmarkRead(b *testing.B) {
	h, random := fill(b, 1e6), seeded(1)
	for b.Loop() {
		r, err := h.Read(1 + random.Uint64N(1e6))
		if data, _ := r.Inline(); err != nil || data[0] != noise[0] {
			b.Fatal("wrong row", err)
		}
		r.Release()
	}
}

func BenchmarkScanMillion(b *testing.B) {
	h, batch := fill(b, 1e6), new(Batch)
	for b.Loop() {
		size := 0
		for from := RowID(0); from < noLimit; {
			from, _ = h.Scan(batch, from, noLimit, nil)
			for i := range batch.Len() {
				size += len(batch.Row(i))
			}
		}
		if size != 34e6 {
			b.Fatal("wrong size", size)
		}
	}
}
