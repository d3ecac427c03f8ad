package table

import (
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/pager"
)

// bytesPerRoomCheck is about how much a connection writes between two looks at the size of the store.
const bytesPerRoomCheck = 1 << 20

// checkRoom refuses a new row image if a store in memory has outgrown tx.MaxMemoryStoreBytes.
// Deletions do not ask, so a full store can be emptied.
func (tx *Tx) checkRoom(t *Table, row []byte) error {
	const overheadBytes = 16
	if tx.store.fs != nil || tx.MaxMemoryStoreBytes == 0 {
		return nil
	}
	if tx.uncheckedRoom -= (len(row) + overheadBytes) * (1 + len(t.allIndexes())); tx.uncheckedRoom > 0 {
		return nil
	}
	if int64(tx.store.pager.Stats().Pages)*pager.PageSize >= tx.MaxMemoryStoreBytes {
		tx.uncheckedRoom = 0
		return sqlerr.Hinted(sqlerr.New(sqlerr.OutOfMemory, "in-memory database has reached its limit of %d MB", tx.MaxMemoryStoreBytes>>20),
			"delete rows, raise cache_size above the limit, or use a file")
	}
	tx.uncheckedRoom = bytesPerRoomCheck
	return nil
}
