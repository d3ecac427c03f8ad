// Package live is the catalog of an open database: it loads the stored definitions,
// lets transactions change them side by side, and publishes each commit's changes.
//
// DDL takes no database-wide lock. A transaction locks the objects and names that it
// changes exclusively, and those that it builds on against change. Its own view is the
// latest committed snapshot with its changes laid over it.
package live

import (
	"context"
	"math"
	"sync/atomic"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/oid"
	"github.com/solidgo/solidgo/internal/store/lock"
	"github.com/solidgo/solidgo/internal/store/table"
)

// Catalog is the committed schema of one database.
type Catalog struct {
	store   *table.Store
	current atomic.Pointer[version]
	// saving says that commits write their definitions to the store. An in-memory
	// database spares itself that until it is first backed up.
	saving atomic.Bool
	// trimmedAt is the store's horizon when old versions were last let go.
	trimmedAt atomic.Uint64
	// directory is the one that was last asked for.
	directory atomic.Pointer[oid.Directory]
}

// Directory returns the directory of a snapshot's OIDs.
func (c *Catalog) Directory(schema *catalog.Snapshot) *oid.Directory {
	d := c.directory.Load()
	if d == nil || d.Schema != schema {
		d = oid.NewDirectory(schema)
		c.directory.Store(d)
	}
	return d
}

type version struct {
	snapshot *catalog.Snapshot
	since    table.Timestamp
	last     *commit
	previous atomic.Pointer[version] // nil once every snapshot of the rows sees this one
}

// commit lists the locks under which a transaction changed the schema. Commits link
// forwards, so the list is kept only from where the oldest running statement began.
type commit struct {
	held   []heldLock
	next   atomic.Pointer[commit]
	inline [4]heldLock // the backing array of held for a single statement
}

// idCounter numbers objects.
const idCounter table.CounterID = 1

var idSeries = table.Progression{Step: 1, Min: 1, Max: math.MaxInt64}

// Load reads the catalog of a store, first setting up an empty one unless it is read-only.
func Load(store *table.Store, inMemory, readOnly bool) (*Catalog, error) {
	tx := store.NewTx()
	defer tx.Close()
	tx.Begin(table.TxOptions{ReadOnly: readOnly})
	snapshot := catalog.Initial
	var err error
	switch {
	case store.Table(definitionsTable) != nil:
		snapshot, err = readDefinitions(store, tx)
	case !readOnly:
		if _, err = tx.CreateCounter(idCounter, int64(catalog.FirstUserObjectID)); err == nil && !inMemory {
			err = createDefinitions(tx)
		}
	}
	if err == nil {
		err = tx.Commit(context.Background())
	}
	return newCatalog(store, snapshot, !inMemory), err
}

func newCatalog(store *table.Store, snapshot *catalog.Snapshot, saving bool) *Catalog {
	c := &Catalog{store: store}
	c.current.Store(&version{snapshot: snapshot, last: new(commit)})
	c.saving.Store(saving)
	return c
}

// Snapshot returns the committed schema.
func (c *Catalog) Snapshot() *catalog.Snapshot { return c.current.Load().snapshot }

// Fork copies an in-memory database.
func (c *Catalog) Fork() (*table.Store, *Catalog, error) {
	for {
		before, saving := c.current.Load(), c.saving.Load()
		visible := c.store.Now() >= before.since
		store, err := c.store.Fork()
		if err != nil {
			return nil, nil, err
		}
		if visible && c.current.Load() == before {
			return store, newCatalog(store, before.snapshot, saving), nil
		}
		// A schema change committed meanwhile, and the copy may or may not hold it.
		if err := store.Close(); err != nil {
			return nil, nil, err
		}
	}
}

// savingKey is held in intent by each commit that changes the schema, and exclusively to start saving.
var savingKey = lock.Key{Class: lock.Catalog}

// Save makes sure that the store holds the definitions from now on, as a backup needs.
func (c *Catalog) Save(ctx context.Context) error {
	if c.saving.Load() {
		return nil
	}
	tx := c.store.NewTx()
	defer tx.Close()
	tx.Begin(table.TxOptions{})
	if err := tx.Lock(ctx, savingKey, lock.Exclusive, lock.Transaction, lock.Forever); err != nil {
		return err
	}
	if c.store.Table(definitionsTable) == nil {
		if err := createDefinitions(tx); err != nil {
			return err
		}
	}
	for o := range c.Snapshot().All() {
		if err := writeDefinition(ctx, c.store, tx, o.Head().ID, o); err != nil {
			return err
		}
	}
	tx.OnCommit(func(table.Timestamp) { c.saving.Store(true) })
	return tx.Commit(ctx)
}
