package table

import (
	"testing"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

func TestFullMemoryStoreCanBeEmptied(t *testing.T) {
	const limitBytes, rowBytes = 4 << 20, 64 << 10
	s := newItems(t)
	c := begin(t, s, ReadCommitted)
	c.MaxMemoryStoreBytes = limitBytes
	var err error
	rows := int64(0)
	for ; err == nil && rows < 2*limitBytes/rowBytes; rows++ {
		err = c.insert(item{key: rows, padding: rowBytes})
	}
	wantCode(t, err, sqlerr.OutOfMemory)
	if rows < limitBytes/rowBytes/2 {
		t.Errorf("full after %d rows", rows)
	}
	wantCode(t, c.add(0, 1), sqlerr.OutOfMemory)
	ok(t, c.modify(0, rows, nil))
	ok(t, c.Commit(ctx))
	s.purgeAll()
	c.Begin(TxOptions{})
	ok(t, c.insert(item{padding: rowBytes}))
	ok(t, c.Commit(ctx))
	ok(t, s.Check(ctx))
}
