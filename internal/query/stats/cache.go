// Package stats tells the optimizer how large tables are and how the values of
// their columns are spread.
//
// Row counts come from the store and are always current. Everything else comes
// from a sample of one column, taken when it is first asked for and again once the
// table has changed enough. Nothing is stored on disk.
package stats

import (
	"context"
	"maps"
	"sync"
	"sync/atomic"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/store/table"
	"github.com/solidgo/solidgo/internal/value"
)

const (
	// A sample is taken again after this share of the rows has been modified.
	resampleShare = 0.2
	// unstoredRows is assumed of a table whose rows belong to each connection.
	unstoredRows = 1000
)

// Cache holds the statistics of one database. It is safe for concurrent use.
type Cache struct {
	store *table.Store
	// analyses counts the calls of Analyze, each of which makes every Stamp stale.
	analyses atomic.Uint64

	mu      sync.RWMutex
	samples map[columnKey]sample
	sweepAt int // the size of samples at which those of dropped tables are removed
}

type columnKey struct {
	storage catalog.ID
	field   int
	kind    value.Kind
}

type sample struct {
	column  *Column // nil if the table was empty
	expires uint64  // in modifications of the table
}

// NewCache returns an empty cache for the tables of store.
func NewCache(store *table.Store) *Cache { return &Cache{store: store} }

// Rows returns about how many rows t has.
func (c *Cache) Rows(t *catalog.Table) float64 {
	stored := c.store.Table(table.ID(t.Storage))
	if stored == nil || t.Persistence == catalog.GlobalTemporary || t.DeleteOnCommit {
		return unstoredRows
	}
	return float64(max(stored.Rows(), 0))
}

// Known returns the statistics of a column if they are current, and otherwise nil.
func (c *Cache) Known(t *catalog.Table, column *catalog.Column) *Column {
	known, _ := c.lookUp(t, column)
	return known
}

// Column returns the statistics of a column, sampling it if need be. It returns nil
// if the table is empty or cannot be read; the statement itself will report why.
func (c *Cache) Column(t *catalog.Table, column *catalog.Column) *Column {
	known, current := c.lookUp(t, column)
	if !current {
		known, _ = c.sample(t, column)
	}
	return known
}

// Analyze samples every column of t now, and has cached plans made again.
func (c *Cache) Analyze(ctx context.Context, t *catalog.Table) error {
	defer c.analyses.Add(1)
	for i := range t.Columns {
		if ctx.Err() != nil {
			return sqlerr.Canceled(ctx)
		}
		if _, err := c.sample(t, &t.Columns[i]); err != nil {
			return err
		}
	}
	return nil
}

func keyOf(t *catalog.Table, column *catalog.Column) columnKey {
	return columnKey{t.Storage, column.Field, column.Type.Kind}
}

func (c *Cache) lookUp(t *catalog.Table, column *catalog.Column) (known *Column, current bool) {
	c.mu.RLock()
	s, found := c.samples[keyOf(t, column)]
	c.mu.RUnlock()
	if !found {
		return nil, false
	}
	if stored := c.store.Table(table.ID(t.Storage)); stored == nil || stored.Modifications() >= s.expires {
		return nil, false
	}
	return s.column, true
}

func (c *Cache) sample(t *catalog.Table, column *catalog.Column) (*Column, error) {
	stored := c.store.Table(table.ID(t.Storage))
	if stored == nil || !column.Type.Comparable() {
		return nil, nil
	}
	rows := max(stored.Rows(), 0)
	s := sample{expires: stored.Modifications() + uint64(float64(rows)*resampleShare) + 1}
	if rows > 0 {
		var err error
		if s.column, err = measure(c.store, stored, column, rows); err != nil {
			return nil, err
		}
	}
	c.keep(keyOf(t, column), s)
	return s.column, nil
}

func (c *Cache) keep(key columnKey, s sample) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.samples == nil {
		c.samples = map[columnKey]sample{}
	}
	if len(c.samples) >= c.sweepAt {
		maps.DeleteFunc(c.samples, func(key columnKey, _ sample) bool { return c.store.Table(table.ID(key.storage)) == nil })
		c.sweepAt = 2*len(c.samples) + 64
	}
	c.samples[key] = s
}
