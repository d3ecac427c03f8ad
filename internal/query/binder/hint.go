package binder

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// applyHints records the hints of the present block, whose tables are in sight.
func (b *binder) applyHints(hints []ast.Hint) {
	if b.env.NoHints {
		return
	}
	all := &b.statement.Hints
	for _, hint := range hints {
		contradicted := false
		switch hint.Kind {
		case ast.HintMergeJoin:
			contradicted, all.JoinMethod = all.JoinMethod == plan.LoopJoin, plan.MergeJoin
		case ast.HintLoopJoin:
			contradicted, all.JoinMethod = all.JoinMethod == plan.MergeJoin, plan.LoopJoin
		case ast.HintJoinOrderFixed:
			all.FixedJoinOrder = true
		case ast.HintInternalSort:
			contradicted, all.InternalSort = all.ExternalSort, true
		case ast.HintExternalSort:
			contradicted, all.ExternalSort = all.InternalSort, true
		case ast.HintSortBeforeGroupBy:
			contradicted, all.SortBeforeGroupBy = all.NoSortBeforeGroupBy, true
		case ast.HintNoSortBeforeGroupBy:
			contradicted, all.NoSortBeforeGroupBy = all.SortBeforeGroupBy, true
		default:
			for _, scan := range b.hintedScans(hint) {
				access := b.hintedAccess(hint, scan.Table)
				contradicted = contradicted || scan.Hint != plan.ScanHint{} && scan.Hint != access
				scan.Hint = access
			}
		}
		if contradicted {
			b.fail(hint.Offset(), sqlerr.FeatureNotSupported, "hint %s contradicts another hint of the statement", hint.Kind)
		}
	}
}

// hintedScans returns the scan that a hint names by its alias, or else all those of the table that it names.
func (b *binder) hintedScans(hint ast.Hint) (scans []*plan.Scan) {
	rel, home := b.relationNamed(hint.Table)
	if home == b.block {
		if rel.scan == nil {
			b.fail(hint.Table.Offset(), sqlerr.WrongObjectType, "hint %s names %q, which is not a stored table", hint.Kind, hint.Table)
		}
		return []*plan.Scan{rel.scan}
	}
	object := b.find(catalog.Relations, hint.Table).object
	for _, e := range b.block.from {
		if e.scan != nil && e.object == object {
			scans = append(scans, e.scan)
		}
	}
	if scans == nil {
		b.fail(hint.Table.Offset(), sqlerr.UndefinedTable, "hint %s names %q, which is not a table of this query", hint.Kind, hint.Table)
	}
	return scans
}

func (b *binder) hintedAccess(hint ast.Hint, t *catalog.Table) plan.ScanHint {
	if hint.Kind == ast.HintFullScan {
		return plan.ScanHint{FullScan: true}
	}
	index := t.PrimaryKey()
	if hint.Kind == ast.HintIndex {
		index = t.IndexOf(hint.Index)
	}
	switch {
	case b.origin.stored && (index == nil || index.Predicate != 0):
		return plan.ScanHint{} // a view outlives the index that it once asked for
	case index == nil && hint.Kind == ast.HintPrimaryKey:
		b.fail(hint.Offset(), sqlerr.UndefinedObject, "hint PRIMARY KEY names table %q, which has no primary key", t.Name)
	case index == nil:
		err := sqlerr.New(sqlerr.UndefinedObject, "hint INDEX names index %q, which table %q does not have", hint.Index.Name, t.Name)
		b.raise(hint.Index.Offset(), sqlerr.Suggest(err, hint.Index.Name, slices.Values(indexNames(t))))
	case index.Predicate != 0:
		b.unsupported(hint.Index.Offset(), "hint INDEX on the partial index %q", index.Name)
	}
	return plan.ScanHint{Index: index, Reverse: hint.Reverse}
}

func indexNames(t *catalog.Table) (names []string) {
	for _, index := range t.Indexes {
		names = append(names, index.Name)
	}
	return names
}
