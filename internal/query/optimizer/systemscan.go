package optimizer

import (
	"slices"

	"github.com/solidgo/solidgo/internal/query/plan"
)

// What is assumed of system tables, which have no statistics. Those with keys list the parts of a schema.
const (
	systemRows      = 20
	keyedSystemRows = 2000
	rowsPerKey      = 5
	systemRowCost   = 30.0
)

// bestSystemScan prices a scan whose conditions give a key as a look-up.
func (p *planner) bestSystemScan(n *plan.SystemScan, req request) candidate {
	scan, rows := *n, float64(systemRows)
	if slices.ContainsFunc(n.Equalities(req.conds), func(e plan.Equality) bool { return slices.Contains(n.Keys, e.Column) }) {
		rows = rowsPerKey
	} else if n.Keys != nil {
		rows = keyedSystemRows
	}
	return p.filter(newCandidate(&scan, costEstimate{rows: rows, cost: rows * systemRowCost}), req.conds)
}
