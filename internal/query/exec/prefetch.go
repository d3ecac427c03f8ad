package exec

import (
	"slices"

	"github.com/solidgo/solidgo/internal/query/hashtable"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/store/table"
	"github.com/solidgo/solidgo/internal/value"
)

// minPrefetchedBytes is about the size from which a hash join's table misses the processor's cache.
const minPrefetchedBytes = 2 << 20

// A probePrefetcher warms the processor's cache for a hash join whose key is a column of a heap scan. For each
// page it loads what the probes will need, a step at a time for all rows, so that the cache
// misses overlap. It changes no result.
type probePrefetcher struct {
	matcher *hashMatcher
	field   int
	keys    []int64
	values  []*value.Value
	loaded  int // keeps the loads from being compiled away
}

// offerPrefetcher gives m a prefetcher if its key comes straight from the scan that drives it.
func (c *Compiler) offerPrefetcher(n *plan.Join, m *hashMatcher) {
	ref, isRef := n.Keys[0].Left.(*plan.Ref)
	driver := drivingScan(n.Left)
	if !m.integer || !isRef || driver == nil {
		return
	}
	if i := slices.Index(driver.Columns, ref.Slot); i >= 0 {
		scan, s := c.program.scanOf(driver), &probePrefetcher{matcher: m, field: driver.Table.Columns[i].Field}
		scan.prefetchers = append(scan.prefetchers, s)
	}
}

// visit is given the rows of a page before the join is.
func (s *probePrefetcher) visit(rows []table.Row) {
	b, probes := s.matcher.build, s.matcher.probes
	// Where most rows of the last page were dropped on the way, most loads would be in vain.
	if s.matcher.probes = 0; 2*probes < len(rows) || b.bytes()+b.rows.bytes < minPrefetchedBytes {
		return
	}
	keys, values, loaded := s.keys[:0], s.values[:0], 0
	for i := range rows {
		key, _ := value.RowInt(rows[i].Data, s.field)
		keys = append(keys, key)
	}
	loaded += b.keys.Prefetch(keys)
	for _, key := range keys {
		if row := b.head(b.keys.FindInt(key)); row != hashtable.Absent {
			for i, kept := 0, b.rows.row(row); i < len(kept); i++ {
				values = append(values, &kept[i])
			}
		}
	}
	for _, v := range values {
		loaded += int(v.Kind())
	}
	for _, v := range values {
		if v.Kind() == value.Text && v.Text() != "" {
			loaded += int(v.Text()[0])
		}
	}
	clear(values)
	s.keys, s.values, s.loaded = keys, values, loaded
}
