package pager

import (
	"testing"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/vfs"
	"github.com/solidgo/solidgo/internal/testing/must"
)

func TestBuffersAreReusedAndGivenBack(t *testing.T) {
	const cacheBytes = heapBytes + 4<<20
	p, _, err := Open(vfs.NewMemory(), "db", Options{Mode: vfs.Create, CacheBytes: cacheBytes})
	must.Succeed(t, err)
	const pages = 2 * cacheBytes / PageSize
	for range pages {
		page := p.Allocate()
		le.PutUint32(page.Modify()[PageSize-4:], uint32(page.ID()))
		page.Release()
	}
	must.Succeed(t, p.Begin().Finish(nil))
	for id := PageID(1); id <= pages; id++ {
		page, err := p.Read(id)
		must.Succeed(t, err)
		if got := le.Uint32(page.Data()[PageSize-4:]); got != uint32(id) {
			t.Fatalf("page %d has the content of %d", id, got)
		}
		page.Release()
	}
	if lent := p.buffers.bytes - len(p.buffers.unused); lent > cacheBytes*5/4 {
		t.Errorf("a cache of %d bytes has used %d", cacheBytes, lent)
	}

	must.Succeed(t, p.Close())
	if p.buffers.bytes != 0 || p.Stats().CachedPages != 0 {
		t.Error("a closed pager keeps its memory")
	}
	_, err = p.Read(pages)
	wantCode(t, err, sqlerr.ConnectionDoesNotExist)
}
