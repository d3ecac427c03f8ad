package exec

import (
	"slices"

	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/store/table"
	"github.com/solidgo/solidgo/internal/value"
)

// firstRows runs a Limit or a RowNumber that takes the first rows of an index's order.
//
// On a pessimistic table, another transaction may move a row before those that the scan has
// yielded. So there firstRows yields nothing until it has all its rows, and reads them again
// if one has moved. The moved row is locked by then, like those before it, so the attempts end.
type firstRows struct {
	program *Program
	node    plan.Node
	input   Iterator
	scans   []*scan // whose order it relies on

	live   cells
	row    []value.Value
	spool  *spool
	reader *spoolReader

	buffered bool // the rows of this run come from the spool
	outdated bool // a scan has passed over a row whose place it had left behind
}

// firstRows compiles n with build, and wraps it if it relies on the order of an index.
func (c *Compiler) firstRows(n plan.Node, build func() Iterator) Iterator {
	var ordered []*plan.Scan
	if plan.EachInput(n, func(input *plan.Node) { ordered = appendOrderedScans(ordered, *input) }); ordered == nil {
		return build()
	}
	f := &firstRows{program: c.program, node: n, live: c.liveCells(n)}
	f.input, f.row, f.spool = build(), c.scratch(len(f.live)), c.newSpool(len(f.live))
	f.reader = f.spool.newReader()
	for _, n := range ordered {
		s := c.program.scanOf(n)
		s.limit, f.scans = f, append(f.scans, s)
	}
	return f
}

// appendOrderedScans appends the scans that yield rows in order, are read only as far as n is, and start again when n does.
func appendOrderedScans(scans []*plan.Scan, n plan.Node) []*plan.Scan {
	switch n := n.(type) {
	case *plan.Scan:
		if n.Ordered {
			scans = append(scans, n)
		}
	case *plan.Join:
		if scans = appendOrderedScans(scans, n.Left); n.Lateral || joinMethod(n) == plan.MergeJoin {
			scans = appendOrderedScans(scans, n.Right)
		}
	case *plan.With:
		scans = appendOrderedScans(scans, n.Input)
	case *plan.Filter, *plan.Project, *plan.Barrier, *plan.LockRows, *plan.Unique, *plan.Aggregate, *plan.Window, *plan.SetOperation:
		plan.EachInput(n, func(input *plan.Node) { scans = appendOrderedScans(scans, *input) })
	}
	return scans
}

func (f *firstRows) Open() {
	f.buffered = slices.ContainsFunc(f.scans, f.keysMayMove) && isRepeatable(f.node)
	if !f.buffered {
		f.input.Open()
		return
	}
	for f.outdated = true; f.outdated; {
		f.spool.Reset()
		f.outdated = false
		for f.input.Open(); f.input.Next(); {
			f.live.save(f.row)
			f.spool.Add(f.row)
		}
	}
	f.reader.rewind()
}

func (f *firstRows) keysMayMove(s *scan) bool {
	return s.access.Pessimistic && s.access.Wait != table.SkipLocked && f.program.env.Snapshot.KeysMayMove(s.access)
}

// isRepeatable reports whether running the tree at root a second time has no effect but to lock rows.
func isRepeatable(root plan.Node) bool {
	repeatable := true
	plan.WalkNodes(root, func(n plan.Node) {
		_, writes := n.(*plan.Write)
		repeatable = repeatable && !writes
		plan.EachExpr(n, func(e *plan.Expr) { repeatable = repeatable && !plan.IsVolatile(*e) })
	})
	return repeatable
}

func (f *firstRows) Next() bool {
	if !f.buffered {
		return f.input.Next()
	}
	row, found := f.reader.Next()
	if found {
		f.live.restore(row)
	}
	return found
}
