package stats

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/store/table"
)

const (
	// staleFactor is how many times larger or smaller a table must get to need new plans.
	staleFactor = 4
	// SmallTable is the number of rows below which changes in size never make a
	// plan stale. A plan must therefore do for a table of this size.
	SmallTable = 100
)

// Stamp records the sizes of the tables that a plan was made for. The zero Stamp is never stale.
type Stamp struct {
	cache    *Cache
	analyses uint64
	sizes    []sizeRange
}

type sizeRange struct {
	table       *table.Table
	least, most int64
}

// Stamp returns the stamp for a plan that is about to be made.
func (c *Cache) Stamp(tables []*catalog.Table) Stamp {
	s := Stamp{cache: c, analyses: c.analyses.Load()}
	for _, t := range tables {
		stored := c.store.Table(table.ID(t.Storage))
		if stored == nil {
			continue
		}
		rows := stored.Rows()
		size := sizeRange{table: stored, most: max(rows*staleFactor, SmallTable)}
		if rows > SmallTable {
			size.least = rows / staleFactor
		}
		s.sizes = append(s.sizes, size)
	}
	return s
}

// Stale reports whether the plan should be made again: one of its tables has grown
// or shrunk several-fold, or ANALYZE has run.
func (s Stamp) Stale() bool {
	for _, size := range s.sizes {
		if rows := size.table.Rows(); rows < size.least || rows > size.most {
			return true
		}
	}
	return len(s.sizes) > 0 && s.cache.analyses.Load() != s.analyses
}
