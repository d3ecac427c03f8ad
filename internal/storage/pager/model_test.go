package pager

import (
	"bytes"
	"context"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/vfs"
	"github.com/solidgo/solidgo/internal/testing/must"
)

const testPath = "test.db"

func wantCode(t testing.TB, err error, code string) {
	t.Helper()
	if !sqlerr.Is(err, code) {
		t.Fatalf("got %v, want SQLSTATE %s", err, code)
	}
}

// openTiny opens the test file with the smallest pool.
func openTiny(t testing.TB, fs vfs.FS, mode vfs.Mode) (*Pager, []byte) {
	t.Helper()
	p, blob, err := Open(fs, testPath, Options{Mode: mode})
	must.Succeed(t, err)
	return p, blob
}

// model gives the stamp that each allocated page should hold at both its ends.
type model map[PageID]uint64

func stamp(page *Page, value uint64) {
	data := page.Modify()
	le.PutUint64(data[8:], value)
	le.PutUint64(data[PageSize-8:], value)
}

func (m model) add(p *Pager, value uint64) PageID {
	page := p.Allocate()
	defer page.Release()
	stamp(page, value)
	m[page.ID()] = value
	return page.ID()
}

// mutate makes random changes, and stops at the first error.
func (m model) mutate(p *Pager, random *rand.Rand, changes int) error {
	for range changes {
		action := random.IntN(10)
		if len(m) == 0 || action < 3 && len(m) < 40 {
			m.add(p, random.Uint64())
			continue
		}
		id := slices.Sorted(maps.Keys(m))[random.IntN(len(m))]
		if action == 3 {
			p.Free(id)
			delete(m, id)
			continue
		}
		page, err := p.Write(id)
		if err != nil {
			return err
		}
		if got := le.Uint64(page.Data()[8:]); got != m[id] {
			page.Release()
			return sqlerr.New(sqlerr.InternalError, "page %d holds %d, want %d", id, got, m[id])
		}
		if action == 4 {
			page.Free()
			delete(m, id)
			continue
		}
		m[id] = random.Uint64()
		stamp(page, m[id])
		page.Release()
	}
	return nil
}

// audit compares all pages with the model.
func (m model) audit(p *Pager) error {
	a := p.NewAudit(context.Background(), nil)
	defer a.Close()
	var data Buffer
	for _, id := range slices.Sorted(maps.Keys(m)) {
		if err := a.Claim(id, &data); err != nil {
			return err
		}
		if le.Uint64(data[8:]) != m[id] || le.Uint64(data[PageSize-8:]) != m[id] {
			return sqlerr.New(sqlerr.InternalError, "page %d does not hold %d", id, m[id])
		}
	}
	return a.Finish()
}

// blob encodes the model, so that a checkpoint says what it should hold. It is
// padded to a size that varies up to several pages.
func (m model) blob() []byte {
	var b []byte
	for _, id := range slices.Sorted(maps.Keys(m)) {
		b = le.AppendUint64(le.AppendUint32(b, uint32(id)), m[id])
	}
	return append(b, bytes.Repeat([]byte{0}, len(m)%4*6000)...)
}

func modelOf(blob []byte) model {
	m := model{}
	for ; len(blob) > 0 && le.Uint32(blob) != 0; blob = blob[12:] {
		m[PageID(le.Uint32(blob))] = le.Uint64(blob[4:])
	}
	return m
}

func (m model) checkpoint(t testing.TB, p *Pager) {
	t.Helper()
	must.Succeed(t, p.Begin().Finish(m.blob()))
}

func seeded(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 1)) }

func readFile(t testing.TB, fs vfs.FS) []byte {
	t.Helper()
	f, err := fs.Open(testPath, vfs.ReadOnly)
	must.Succeed(t, err)
	defer f.Close()
	size, err := f.Size()
	must.Succeed(t, err)
	data := make([]byte, size)
	_, err = f.ReadAt(data, 0)
	must.Succeed(t, err)
	return data
}

func fsHolding(t testing.TB, data []byte) vfs.FS {
	t.Helper()
	fs := vfs.NewMemory()
	f, err := fs.Open(testPath, vfs.Create)
	must.Succeed(t, err)
	_, err = f.WriteAt(data, 0)
	must.Succeed(t, err)
	return fs
}
