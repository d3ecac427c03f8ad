package optimizer

import (
	"slices"

	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/query/stats"
)

// sampledTableRows is the size from which statistics are gathered to choose between
// an index and a full scan. Below it, either is quick.
const sampledTableRows = 500

// accessPlanner chooses the way into one table.
type accessPlanner struct {
	*planner
	scan         *plan.Scan
	slots        plan.SlotSet
	req          request
	restrictions []restriction
	tableRows    float64
	// rows is how many pass all conditions.
	rows float64
}

// access is one way to read a table.
type access struct {
	paths []plan.IndexPath
	// ensured lists the conditions that need not be tested again.
	ensured []int
	// byKey says that the paths name rows by a unique key.
	byKey bool
	costEstimate
}

func (p *planner) bestScan(n *plan.Scan, req request) candidate {
	a := accessPlanner{planner: p, scan: n, slots: plan.OutputSlots(n), req: req, tableRows: p.tableRows(n.Table)}
	// What does not depend on the table is tested above it, once.
	var gates []plan.Expr
	if isGate := func(e plan.Expr) bool { return !reads(e, a.slots) }; slices.ContainsFunc(req.conds, isGate) {
		gates, a.req.conds = partition(req.conds, isGate)
	}
	a.restrictions = appendRestrictions(p.stocks.restrictions.Take(len(a.req.conds))[:0], a.req.conds, a.slots)
	chosen := a.choose()

	scan := *n
	scan.Paths, scan.Ordered = chosen.paths, chosen.ordered && len(a.wantedOrder()) > 0
	var rest []plan.Expr
	for i, cond := range a.req.conds {
		if !slices.Contains(chosen.ensured, i) {
			rest = append(rest, cond)
		}
	}
	scan.Filter = conjoin(rest)
	return p.filter(newCandidate(&scan, chosen.costEstimate), gates)
}

func (a *accessPlanner) choose() access {
	hint := a.scan.Hint
	if hint.Index != nil {
		return a.hinted()
	}
	if hint.FullScan || a.env.NoIndexes {
		a.estimateRows()
		return a.fullScan()
	}
	// A row named by its key is always looked up, whatever the statistics: the table
	// may grow, and transactions on different keys must not read each other's rows.
	if chosen, ok := a.byRowID(); ok {
		return chosen
	}
	var buffer [4]indexMatch
	matches := buffer[:0]
	for _, index := range a.scan.Table.Indexes {
		m, ok := a.match(index, a.req.conds, a.restrictions)
		if ok && m.byKey && m.lookups == 1 && m.single {
			a.rows = 1
			return a.through(&m, a.req.conds)
		}
		if ok && (m.narrows() || m.ordered) {
			matches = append(matches, m)
		}
	}
	if len(matches) > 0 && a.tableRows >= sampledTableRows {
		a.sampling = true
	}
	a.estimateRows()
	chosen := a.fullScan()
	consider := func(other access) {
		if other.byKey && len(chosen.paths) == 0 && !a.req.order.required || a.req.price(other.costEstimate) < a.req.price(chosen.costEstimate) {
			chosen = other
		}
	}
	for i := range matches {
		consider(a.through(&matches[i], a.req.conds))
	}
	for i, cond := range a.req.conds[:min(len(a.req.conds), maxEstimatedTerms)] {
		if or, ok := cond.(*plan.Or); ok && !plan.HasSubquery(or) {
			if union, ok := a.union(or, i); ok {
				consider(union)
			}
		}
	}
	return chosen
}

func (a *accessPlanner) estimateRows() {
	a.assume(plan.Assumption{Table: a.scan.Table})
	a.rows = clampRows(a.tableRows * a.selectivity(a.req.conds, a.slots))
}

func (a *accessPlanner) fullScan() access {
	cost := max(a.tableRows, stats.SmallTable) * (scanRowCost + exprsCost(a.req.conds))
	return access{costEstimate: costEstimate{rows: a.rows, cost: cost, ordered: len(a.wantedOrder()) == 0}}
}

func (a *accessPlanner) hinted() access {
	hint := a.scan.Hint
	a.estimateRows()
	m, _ := a.match(hint.Index, a.req.conds, a.restrictions) // a hint never names a partial index
	if m.path.Reverse != hint.Reverse {
		m.path.Reverse, m.ordered = hint.Reverse, false
	}
	return a.through(&m, a.req.conds)
}

func (a *accessPlanner) byRowID() (chosen access, ok bool) {
	for i := range a.restrictions {
		r := &a.restrictions[i]
		if r.kind > oneOf || r.matchNull || a.scan.RowID == plan.NoSlot || slotOf(r.operand) != a.scan.RowID {
			continue
		}
		rows := 1.0
		if r.kind == oneOf {
			rows = r.count()
		}
		path := plan.IndexPath{Prefix: []plan.KeyMatch{r.keyMatch()}}
		return access{[]plan.IndexPath{path}, []int{r.cond}, true, costEstimate{rows: rows, cost: rows * fetchRowCost}}, true
	}
	return chosen, false
}

// through costs the reading of the table through one index, which was matched to conds.
func (a *accessPlanner) through(m *indexMatch, conds []plan.Expr) access {
	entries := m.lookups
	if !m.byKey {
		entries = max(a.tableRows*a.restrictedShare(m.used)*m.indexShare, 1)
	}
	perEntry := indexEntryCost
	if !m.path.Covering {
		perEntry += a.fetchCost(m)
	}
	for i, cond := range conds {
		if !slices.Contains(m.ensured, i) {
			perEntry += exprCost(cond)
		}
	}
	descent := descentCost(a.tableRows)
	// Among equals, the index that matches more columns wins.
	cost := m.lookups*descent + entries*perEntry - 0.01*float64(len(m.used))
	return access{[]plan.IndexPath{m.path}, m.ensured, m.byKey, costEstimate{min(a.rows, entries), descent, cost, m.ordered}}
}

func (a *accessPlanner) fetchCost(m *indexMatch) float64 {
	if m.byKey || a.tableRows <= cachedRows {
		return fetchRowCost
	}
	if column := a.env.Stats.Column(a.scan.Table, a.scan.Table.Column(m.path.Index.Keys[0].Column)); column != nil && column.Clustered {
		return nearFetchCost
	}
	return farFetchCost
}

// maxSharedParts bounds the size of the other conditions times the arms of an OR that each consider them.
const maxSharedParts = 1 << 19

func countParts(e plan.Expr) (parts int) {
	plan.Walk(e, func(plan.Expr) bool {
		parts++
		return true
	})
	return parts
}

// union reads each arm of the condition at position through an index of its own.
func (a *accessPlanner) union(or *plan.Or, position int) (all access, ok bool) {
	if most := int(a.env.MaxUnionArms); most > 0 && len(or.Terms) > most {
		return all, false
	}
	var shared []plan.Expr
	room := maxSharedParts / len(or.Terms)
	for i, cond := range a.req.conds[:min(len(a.req.conds), maxEstimatedTerms)] {
		if i == position || plan.HasSubquery(cond) {
			continue
		}
		if parts := countParts(cond); parts <= room {
			shared, room = append(shared, cond), room-parts
		}
	}
	all = access{ensured: []int{position}, byKey: true, costEstimate: costEstimate{rows: a.rows}}
	for _, arm := range or.Terms {
		a.poll()
		conds := plan.Conjuncts(arm)
		own := len(conds)
		conds = append(conds, shared...)
		restrictions := appendRestrictions(nil, conds, a.slots)
		var best access
		for _, index := range a.scan.Table.Indexes {
			m, ok := a.match(index, conds, restrictions)
			if !ok || !slices.ContainsFunc(m.used, func(r restriction) bool { return r.cond < own }) {
				continue
			}
			m.path.Reverse, m.path.Covering = false, false
			if through := a.through(&m, conds); best.paths == nil || through.cost < best.cost {
				best = through
			}
		}
		if best.paths == nil {
			return all, false
		}
		for i := range own {
			if !slices.Contains(best.ensured, i) {
				all.ensured = nil
			}
		}
		all.paths = append(all.paths, best.paths...)
		all.byKey = all.byKey && best.byKey
		all.cost += best.cost + best.rows*hashProbeCost
	}
	if all.ensured == nil {
		all.cost += all.rows * exprCost(or)
	}
	return all, true
}
