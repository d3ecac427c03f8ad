package upkeep

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/continuous"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/statement/ddl"
)

// Outdated lists what the first release derived from results that have been corrected since.
func Outdated(schema *catalog.Snapshot) (parts []*ast.Recompute) {
	isOutdated := func(check *catalog.Check) bool {
		return !check.Inherited && continuous.IsOutdated(schema, &check.Condition)
	}
	add := func(o catalog.Object, part ast.Derived, outdated bool) {
		if outdated {
			parts = append(parts, &ast.Recompute{Object: uint64(o.Head().ID), Part: part})
		}
	}
	for o := range schema.All() {
		switch o := o.(type) {
		case *catalog.Type:
			add(o, ast.DerivedChecks, slices.ContainsFunc(o.Checks, isOutdated))
		case *catalog.Table:
			add(o, ast.DerivedChecks, slices.ContainsFunc(o.Checks, isOutdated))
			add(o, ast.DerivedIndexes, slices.ContainsFunc(o.Columns, func(c catalog.Column) bool { return c.Hidden && continuous.IsOutdated(schema, c.Generated) }))
			add(o, ast.DerivedRows, continuous.IsOutdated(schema, o.Query))
		}
	}
	// Checks come first, as the optimizer takes them for granted in the rest.
	slices.SortStableFunc(parts, func(a, b *ast.Recompute) int { return int(a.Part) - int(b.Part) })
	return parts
}

// bringUpToDate derives again one of the parts that Outdated lists.
func (k Keeper) bringUpToDate(d *ddl.Statement, node *ast.Recompute) error {
	schema := d.Schema()
	o := schema.Get(catalog.ID(node.Object))
	outdated := func(source *catalog.Source) bool { return continuous.IsOutdated(schema, source) }
	switch node.Part {
	case ast.DerivedChecks:
		return d.Revalidate(o, outdated)
	case ast.DerivedIndexes:
		return d.RecomputeIndexes(o.(*catalog.Table), outdated)
	}
	view := o.Copy().(*catalog.Table)
	view.Query = new(*view.Query)
	view.Query.FirstRelease = false
	if err := d.Put(view); err != nil {
		return err
	}
	return k.recompute(d, []continuous.Dependent{{Object: view}})
}
