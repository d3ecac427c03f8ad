package live

import (
	"bytes"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/store/table"
)

// Saving reports whether snapshots taken from now on find the definitions in the store.
func (c *Catalog) Saving() bool { return c.saving.Load() }

// Verify returns XX001 unless the definitions stored in a view are those of the schema.
func (c *Catalog) Verify(schema *catalog.Snapshot, view *table.Snapshot) error {
	if c.store.Table(definitionsTable) == nil {
		return nil // a new file, opened read-only
	}
	stored, err := definitionsIn(c.store, view)
	if err != nil {
		return err
	}
	for o := range stored.All() {
		if schema.Get(o.Head().ID) == nil {
			return sqlerr.Corrupt("%s %q is stored, but is not in the catalog", o.Kind(), o.Head().Name)
		}
	}
	for o := range schema.All() {
		twin := stored.Get(o.Head().ID)
		if twin == nil {
			return sqlerr.Corrupt("the definition of %s %q is not stored", o.Kind(), o.Head().Name)
		}
		_, wanted, err := catalog.Encode(o)
		if err != nil {
			return err
		}
		if _, found, err := catalog.Encode(twin); err != nil || !bytes.Equal(found, wanted) {
			return sqlerr.Corrupt("the stored definition of %s %q is not the one in use", o.Kind(), o.Head().Name)
		}
	}
	return nil
}
