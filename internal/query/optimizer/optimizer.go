// Package optimizer turns a bound statement into the equivalent one that it expects
// to run fastest.
//
// The first passes rewrite the tree in place. The last, choose, builds a new tree
// and leaves the old one alone, so that it can plan one subtree in several ways and
// compare their costs. It carries conditions and a wish for an order down the tree
// (pushdown.go), orders joins (joingraph.go and on) and picks indexes (access.go).
//
// A plan is shared by all values of its parameters, and nothing that a plan's
// correctness rests on comes from statistics.
package optimizer

import (
	"context"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/query/stats"
	"github.com/solidgo/solidgo/internal/sql/freelist"
)

// Options switch parts of the optimizer off.
type Options struct {
	Off       bool // leave the statement as it was bound
	NoIndexes bool // read every table in full, unless a hint names an index
	// MaxUnionArms is the most arms of an OR that may be read through an index each; 0 is no limit.
	MaxUnionArms int32
}

// Env is what the optimizer knows beyond the statement.
type Env struct {
	Options
	Context context.Context // ends a long search; may be nil
	Stats   *stats.Cache
	// Rules returns a table's bound rules. It is called only for tables that have
	// expression or partial indexes, which go unused if it is nil.
	Rules func(*catalog.Table) (*plan.Rules, error)
}

var passes = [...]func(*planner){
	(*planner).foldConstants,
	(*planner).traceOrigins,
	(*planner).unnestSubqueries,
	(*planner).pruneColumns,
	(*planner).choose,
}

// Optimize rewrites stmt in place. After an error stmt must not be run.
func Optimize(stmt *plan.Statement, env Env) (err error) {
	if env.Off {
		return nil
	}
	defer eval.Catch(&err)
	p := idlePlanners.Take()
	if p == nil {
		p = new(planner)
	}
	defer p.leave()
	p.stmt, p.env, p.functions.Context = stmt, env, env.Context
	for _, pass := range passes {
		pass(p)
	}
	return nil
}

// idlePlanners have been reset, so they keep no database alive.
var idlePlanners freelist.List[planner]

func (p *planner) leave() {
	p.stocks.origins.Reset()
	p.stocks.restrictions.Reset()
	*p = planner{stocks: p.stocks}
	idlePlanners.Leave(p)
}

// planner is the state of one call of Optimize.
type planner struct {
	stmt *plan.Statement
	env  Env
	// Nothing in a plan may point into the stocks.
	stocks struct {
		origins      freelist.Arena[origin]
		restrictions freelist.Arena[restriction]
	}

	functions function.Context // for folding constants

	origins []origin // by slot
	// nullExtended holds the slots that an outer join may set to NULL.
	nullExtended plan.SlotSet
	// captured holds the slots that a subquery or a lateral input reads from outside.
	// Substitution does not reach those readers.
	captured plan.SlotSet

	nested   bool // the statement has a subquery, a CTE or a lateral join
	sampling bool // a decision depends on statistics, so missing ones are worth gathering
	inlined  bool // some projection was substituted into its readers, and may now be unused
	effort   int  // nodes planned so far
	unnested int  // subqueries made into joins
}

// maxEffort is the number of nodes planned after which no subtree is planned a
// second way. Without it, nested views would take exponential time.
const maxEffort = 5000

func (p *planner) canExplore() bool { return p.effort < maxEffort }

// poll abandons the search if the context has ended.
func (p *planner) poll() { eval.Check(p.functions.Err()) }
