// Package integrity checks what the store cannot know: that the catalog agrees with the
// storage, and that the rows keep every constraint. It reads one snapshot and takes no
// lock, so writers and schema changes go on beside it.
package integrity

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/continuous"
	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/query/exec"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement/matview"
	"github.com/solidgo/solidgo/internal/store/table"
)

// Check returns XX001 for the first fault. The snapshot and the catalog of env are of
// one moment, and its Host is a continuous.Host.
func Check(store *table.Store, env *exec.Env) (err error) {
	defer eval.Catch(&err)
	c := checker{store, env}
	c.storage()
	// The optimizer takes constraints for granted, so each step relies only on those before it.
	for _, step := range []func(catalog.Object){c.definition, c.keys, c.conditions, c.view} {
		for o := range env.Catalog.All() {
			step(o)
		}
	}
	return nil
}

// checker raises its errors.
type checker struct {
	store *table.Store
	env   *exec.Env
}

func fault(format string, args ...any) { eval.Raise(sqlerr.Corrupt(format, args...)) }

func (c checker) definition(o catalog.Object) {
	schema, head := c.env.Catalog, o.Head()
	for _, id := range []catalog.ID{head.Parent, head.Owner} {
		if id != catalog.NoID && schema.Get(id) == nil {
			fault("%s %q belongs to object %d, which does not exist", o.Kind(), head.Name, id)
		}
	}
	for _, used := range o.Dependencies() {
		t := schema.Table(used.Object)
		if schema.Get(used.Object) == nil || t != nil && used.Column != 0 && t.Position(used.Column) < 0 {
			fault("%s %q depends on object %d or a column of it, which does not exist", o.Kind(), head.Name, used.Object)
		}
	}
}

func (c checker) view(o catalog.Object) {
	if t, ok := o.(*catalog.Table); ok && t.IsMaintained() && !continuous.IsOutdated(c.env.Catalog, t.Query) {
		eval.Check(matview.Verify(c.env, t))
	}
}

func hasSharedRows(t *catalog.Table) bool {
	return t.Persistence == catalog.Durable || t.Persistence == catalog.Transient
}
