package optimizer

import (
	"math"

	"github.com/solidgo/solidgo/internal/query/plan"
)

// Costs are in units of reading one row of a full scan, some 20 ns.
const (
	scanRowCost    = 1.0
	indexEntryCost = 1.0
	fetchRowCost   = 5.0  // from an index entry to its row
	nearFetchCost  = 3.5  // in a large table, to a row beside the last one
	farFetchCost   = 10.0 // to a row anywhere in it
	operatorCost   = 0.4
	emitCost       = 0.5
	hashSetupCost  = 20.0
	hashBuildCost  = 5.0
	hashProbeCost  = 1.5
	manyGroupsCost = 6.0 // groupRowCost for more than cachedRows groups
	groupRowCost   = 2.0
	compareCost    = 0.8 // one comparison of a sort
	loopPairCost   = 1.0

	// cachedRows is the size of table or hash table beyond which random reads miss the processor's cache.
	cachedRows = 50_000
	// maxEstimate keeps the products of many cardinalities finite.
	maxEstimate = 1e100
	// earlyStopCaution multiplies the share of its input that a LIMIT is expected
	// to read, since matching rows are seldom spread evenly.
	earlyStopCaution = 3
)

func descentCost(tableRows float64) float64 { return 4 + 0.7*math.Log2(tableRows+1) }

// sortCost is that of ordering rows, of which only the first top are wanted if top is not 0.
func sortCost(rows, top float64) float64 {
	if top > 0 && top < rows {
		return 10 + rows*2*compareCost + top*math.Log2(top+1)*compareCost
	}
	return 10 + rows*(2+math.Log2(rows+1)*compareCost)
}

func hashJoinCost(probeRows, buildRows float64) float64 {
	probe := hashProbeCost
	if buildRows > cachedRows {
		probe *= 2
	}
	return hashSetupCost + buildRows*hashBuildCost + probeRows*probe
}

// groupingCost is that of finding one row's group among so many.
func groupingCost(groups float64) float64 {
	if groups > cachedRows {
		return manyGroupsCost
	}
	return groupRowCost
}

// exprCost is that of evaluating e for one row. Its subqueries have been planned.
func exprCost(e plan.Expr) float64 {
	cost := 0.0
	plan.Walk(e, func(e plan.Expr) bool {
		switch e := e.(type) {
		case *plan.Const, *plan.Param, *plan.Ref, *plan.And, *plan.Or:
		case *plan.Subquery:
			if cost += hashProbeCost; !plan.OuterSlots(e.Plan).IsEmpty() {
				cost += e.Plan.Estimated().Cost
			}
		default:
			cost += operatorCost
		}
		return true
	})
	return cost
}

func exprsCost(list []plan.Expr) float64 {
	cost := 0.0
	for _, e := range list {
		cost += exprCost(e)
	}
	return cost
}

// A costEstimate is the rows and the cost that are expected of one run of a plan.
type costEstimate struct {
	rows    float64
	startup float64 // the part of cost that is spent before the first row
	cost    float64
	ordered bool // the rows come in the order that was asked for
}

// costOfFirst returns the cost of the first so many rows, or of all for 0.
func (f costEstimate) costOfFirst(rows float64) float64 {
	if rows == 0 || rows >= f.rows {
		return f.cost
	}
	return f.startup + (f.cost-f.startup)*rows/f.rows
}

// streamed is the costEstimate for a node that passes on so many rows as it reads them.
func (f costEstimate) streamed(rows, costPerInput float64) costEstimate {
	return costEstimate{rows, f.startup, f.cost + f.rows*costPerInput, f.ordered}
}

// blocked is the costEstimate for a node that reads all its input first.
func (f costEstimate) blocked(rows, cost float64) costEstimate {
	return costEstimate{rows: rows, startup: f.cost + cost, cost: f.cost + cost + rows*emitCost}
}

// candidate is a physical plan for a subtree.
type candidate struct {
	node plan.Node
	costEstimate
}

func newCandidate(n plan.Node, f costEstimate) candidate {
	f.rows, f.cost = clampRows(f.rows), min(f.cost, maxEstimate)
	*n.Estimated() = plan.Estimate{Rows: f.rows, Cost: f.cost}
	return candidate{n, f}
}

func clampRows(rows float64) float64 { return min(max(rows, 1), maxEstimate) }

// request is what a parent asks of the plan for a subtree.
type request struct {
	// conds must hold of every row. None is volatile.
	conds []plan.Expr
	order ordering
	// limit is how many rows will probably be read, or 0 for all.
	limit float64
}

// ordering is an order that would spare the parent work.
type ordering struct {
	keys     []plan.SortKey
	grouping bool // it is enough that equal keys come together
	required bool // a plan without it is of no use
	// hashCost, if not 0, is what the parent pays for each row without the order, instead of sorting.
	hashCost float64
}

// price is the cost of a plan to the parent that made the request.
func (r request) price(f costEstimate) float64 {
	switch {
	case f.ordered || len(r.order.keys) == 0:
		return f.costOfFirst(r.limit * earlyStopCaution)
	case r.order.required:
		return f.cost + maxEstimate
	case r.order.hashCost > 0 && f.rows <= cachedRows:
		return f.cost + f.rows*groupRowCost
	case r.order.hashCost > 0:
		return f.cost + f.rows*r.order.hashCost
	}
	return f.cost + sortCost(f.rows, r.limit)
}
