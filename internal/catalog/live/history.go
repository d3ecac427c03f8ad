package live

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/store/table"
)

// At returns the committed schema as of a snapshot of the rows, which must still be in use.
func (e *Editor) At(ts table.Timestamp) *catalog.Snapshot { return e.shared.versionAt(ts).snapshot }

func (c *Catalog) versionAt(ts table.Timestamp) *version {
	v := c.current.Load()
	for v.since > ts {
		previous := v.previous.Load()
		if previous == nil {
			break
		}
		v = previous
	}
	return v
}

// trimHistory lets go of the versions that are too old for any snapshot.
func (c *Catalog) trimHistory() {
	if horizon := c.store.Horizon(); c.trimmedAt.Swap(uint64(horizon)) != uint64(horizon) {
		c.versionAt(horizon).previous.Store(nil)
	}
}
