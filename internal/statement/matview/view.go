package matview

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/query/continuous"
	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/query/exec"
	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/query/write"
	"github.com/solidgo/solidgo/internal/value"
)

// view is one materialized view, as one statement keeps it.
type view struct {
	statement *write.Statement
	table     *catalog.Table
	width     int // the columns that the query gives, which come first
	depth     int // the longest chain of materialized views below it

	strategy strategy
	steady   bool // its query gives the same rows for the same tables
	scans    []*plan.Scan
	keys     int                   // of a group
	calls    []*function.Aggregate // of a group

	queries map[term]*continuous.Query
	group   continuous.Query
	storage storage

	// What awaits the next catching up.
	feeds map[catalog.ID]*continuous.Feed // by table; none for one whose writes have the view recomputed
	early delta                           // of rows that have left the feed
	dirty bool
	whole bool // the feeds do not tell all
}

// term is the query with some of its scans replaced by their tables' feeds.
type term struct {
	fed       uint64 // a bit for each of scans
	magnitude int
}

// maxScans is the width of term.fed.
const maxScans = 64

func newView(s *write.Statement, t *catalog.Table) *view {
	env := s.Env()
	v := &view{statement: s, table: t, depth: depthOf(env.Catalog, t, map[catalog.ID]int{}), queries: make(map[term]*continuous.Query)}
	v.early.view = v
	bound := v.bind(env.Host.(continuous.Host).StoredEnv())
	shape := shapeOf(bound)
	v.width, v.strategy, v.scans, v.steady = len(bound.Columns), shape.strategy, continuous.Scans(bound.Root), true
	plan.WalkNodes(bound.Root, func(n plan.Node) {
		plan.EachExpr(n, func(e *plan.Expr) { v.steady = v.steady && !plan.Contains(*e, isUnsteady) })
	})
	if len(v.scans) > maxScans {
		v.strategy = recomputed
	}
	if v.strategy == byGroup {
		v.keys = len(shape.aggregate.Keys)
		for _, call := range shape.aggregate.Calls {
			v.calls = append(v.calls, call.Fn)
		}
		v.group.Bind = func(env *binder.Env) *plan.Statement {
			bound := v.bind(env)
			shapeOf(bound).outputs(bound)
			return bound
		}
	}
	if v.strategy != recomputed {
		v.feeds = make(map[catalog.ID]*continuous.Feed)
		for _, scan := range v.scans {
			v.feeds[scan.Table.ID] = new(continuous.Feed)
		}
		for _, scan := range paddedScans(bound.Root) {
			delete(v.feeds, scan.Table.ID)
		}
	}
	return v
}

func depthOf(schema *catalog.Snapshot, t *catalog.Table, known map[catalog.ID]int) int {
	depth, ok := known[t.ID]
	if !ok && t.IsMaintained() {
		for _, below := range continuous.TablesOf(schema, t.Query) {
			depth = max(depth, 1+depthOf(schema, below, known))
		}
		known[t.ID] = depth
	}
	return depth
}

func (v *view) env() *exec.Env { return v.statement.Env() }

// isSingleScan reports whether the view is kept from the changed rows of its only scan: that is,
// whether what a written row does to the view depends on no other row of a table.
func (v *view) isSingleScan() bool { return v.strategy != recomputed && len(v.scans) == 1 }

func (v *view) notices(t catalog.ID, columns []int) bool {
	return slices.ContainsFunc(v.scans, func(scan *plan.Scan) bool { return continuous.Notices(scan, t, columns) })
}

func (v *view) bind(env *binder.Env) *plan.Statement {
	bound, err := binder.BindStoredQuery(env, v.table.Query)
	eval.Check(err)
	return bound
}

// query returns a term. Its columns are those of the view and then the id of each scan's
// row, or else the inputs of a group. Last comes, for each fed scan, whether its row was removed.
func (v *view) query(fed uint64) *continuous.Query {
	key := term{fed: fed}
	for i, scan := range v.scans {
		if fed>>i&1 != 0 {
			key.magnitude = max(key.magnitude, v.feeds[scan.Table.ID].Magnitude())
		}
	}
	if q := v.queries[key]; q != nil {
		return q
	}
	q := &continuous.Query{Bind: func(env *binder.Env) *plan.Statement { return v.bindTerm(env, fed) }}
	v.queries[key] = q
	return q
}

func (v *view) bindTerm(env *binder.Env, fed uint64) *plan.Statement {
	bound := v.bind(env)
	if v.strategy == recomputed {
		return bound
	}
	if v.strategy == byGroup {
		shapeOf(bound).inputs(bound)
	}
	dropSorts(&bound.Root)
	scans := continuous.Scans(bound.Root)
	for i := 0; i < len(scans) && v.strategy == byRow; i++ {
		if scans[i].RowID == plan.NoSlot {
			scans[i].RowID = bound.Slots.Add(plan.SlotInfo{Name: "rowid", Type: value.TypeOf(value.BigInt)})
		}
		addColumn(bound, scans[i].RowID)
	}
	for i, scan := range scans {
		if fed>>i&1 != 0 {
			addColumn(bound, v.feeds[scan.Table.ID].Replace(bound, scan))
		}
	}
	return bound
}

// groupRow computes the view's row from a group's values and aggregate state.
func (v *view) groupRow(values []value.Value, t *aggregateState) []value.Value {
	args := append(make([]value.Value, 0, v.keys+len(v.calls)), values...)
	for i, call := range v.calls {
		args = append(args, t.sums[i].result(call))
	}
	return v.group.First(v.env(), nil, args)
}

func (v *view) forget() {
	v.dirty, v.whole, v.early = false, false, delta{view: v}
	for _, feed := range v.feeds {
		feed.Rows = nil
	}
}
