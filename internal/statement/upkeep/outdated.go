package upkeep

import (
	"cmp"
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/continuous"
	"github.com/solidgo/solidgo/internal/statement/ddl"
)

// A Part is something that the first release derived from results that have been corrected since.
type Part struct {
	kind   partKind
	object catalog.Object // the table, domain or view, as it was when the part was listed
	index  string         // the name of an indexPart; its id changes when the table is rewritten
}

// partKind is also the order in which parts are computed again, so that a view's query can use the indexes.
type partKind uint8

const (
	checksPart partKind = iota // whether the checks of a table or a domain hold
	indexPart                  // the expressions and predicate of an index
	rowsPart                   // of a materialized view
)

// Outdated lists the parts that are to be computed again.
func Outdated(schema *catalog.Snapshot) (parts []Part) {
	addChecks := func(o catalog.Object, checks []*catalog.Check) {
		if slices.ContainsFunc(checks, func(check *catalog.Check) bool {
			return !check.Inherited && continuous.IsOutdated(schema, &check.Condition)
		}) {
			parts = append(parts, Part{kind: checksPart, object: o})
		}
	}
	for o := range schema.All() {
		switch o := o.(type) {
		case *catalog.Type:
			addChecks(o, o.Checks)
		case *catalog.Table:
			addChecks(o, o.Checks)
			for _, index := range o.Indexes {
				if continuous.OutdatedColumns(schema, o, index) != nil {
					parts = append(parts, Part{indexPart, o, index.Name})
				}
			}
			if continuous.IsOutdated(schema, o.Query) {
				parts = append(parts, Part{kind: rowsPart, object: o})
			}
		}
	}
	slices.SortStableFunc(parts, func(a, b Part) int { return cmp.Compare(a.kind, b.kind) })
	return parts
}

// Recompute derives a part again, and brings up to date what reads it.
func (k Keeper) Recompute(d *ddl.Statement, part Part) error {
	return k.edit(d, func() error {
		o := d.Schema().Get(part.object.Head().ID)
		switch t, _ := o.(*catalog.Table); part.kind {
		case checksPart:
			return d.Revalidate(o)
		case indexPart:
			return d.RecomputeIndex(t, t.Indexes[slices.IndexFunc(t.Indexes, func(index *catalog.Index) bool { return index.Name == part.index })])
		}
		return k.recompute(d, []continuous.Dependent{{Object: o}})
	})
}

// markUpToDate records that a materialized view is being computed in full, with the present results.
func markUpToDate(d *ddl.Statement, id catalog.ID) error {
	view := d.Schema().Table(id)
	if !view.Query.FirstRelease {
		return nil
	}
	view = view.Copy().(*catalog.Table)
	view.Query = new(*view.Query)
	view.Query.FirstRelease = false
	return d.Put(view)
}

// appendMaintained appends the dependents that keep up with a change to a schema. Its outdated views do not.
func appendMaintained(dst []continuous.Dependent, schema *catalog.Snapshot, dependents []continuous.Dependent) []continuous.Dependent {
	for _, r := range dependents {
		if r.View() != nil {
			if view := schema.Table(r.View().ID); view != nil && continuous.IsOutdated(schema, view.Query) {
				continue
			}
		}
		dst = append(dst, r)
	}
	return dst
}
