// Package binder turns a syntax tree into a typed plan. It settles every name,
// type and privilege, so that execution looks nothing up.
//
// A statement is bound in one pass, from the inside out. Each SELECT is a block
// (scope.go) that knows which tables are in sight and which clause is being bound.
// String literals, NULL and placeholders stay untyped until their place is known
// (coerce.go). Views, defaults and checks are parsed again from their stored text
// and bound in place (stored.go).
//
// Inside the package an error unwinds as a panic with a failure, which run
// recovers; the exported functions return it.
package binder

import (
	"context"
	"slices"
	"time"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sql/freelist"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// Env is what names mean. It is only read. The fields below User may be nil.
type Env struct {
	Catalog *catalog.Snapshot
	Path    catalog.Path
	Dialect dialect.Dialect // of the text that is given; stored text has its own
	User    catalog.ID      // whose privileges are checked

	// Committed, unless nil, is the schema whose enum labels alone text that is being defined may use.
	Committed *catalog.Snapshot
	// Context ends a long binding.
	Context context.Context
	// Zone is the session's time zone, in which the literals of text that is being defined are read. Nil is UTC.
	Zone *time.Location
	// ISOIntervals makes intervals show in the style of ISO 8601.
	ISOIntervals bool

	// SystemTable is tried after the search path. Both names are folded; schema is empty for a bare name.
	SystemTable func(schema, name string) *catalog.SystemTable
	// Function finds a scalar function registered from Go, by its folded name.
	Function func(name string) *function.Scalar
	// Argument gives a placeholder's index in Statement.Params, negative if it has no
	// argument, and the kind of that argument, Null if it is nil or not known yet.
	// Without it, the nth placeholder has index n-1.
	Argument func(p *ast.Param) (index int, kind value.Kind)
	// Declared gives the type that a client has declared for an argument, or the zero type.
	Declared func(index int) (value.Type, error)
	// OpenLiterals lists the numbers and strings, of a text without placeholders, that are to be parameters.
	OpenLiterals map[*ast.Literal]plan.Literal
	// Variable resolves a name of the procedure or trigger around the statement, also when written :name.
	Variable func(name ast.Name) (index int, t value.Type, found bool)
	// ColumnsFirst makes a bare name that is both a column and a variable the column, and not an error.
	ColumnsFirst bool
	// NoHints makes optimizer hints plain comments.
	NoHints bool
	// Pins fix what some names mean, as a trigger's do once its table is renamed.
	Pins []catalog.Pin
	// Cursor resolves WHERE CURRENT OF to the cursor's table and the index of a
	// BIGINT parameter that holds the id of its row.
	Cursor func(name ast.Ident) (table catalog.ID, index int, err error)
}

const (
	maxDepth        = 2 * ast.MaxHeight // of expressions and queries, through views
	maxPlanHeight   = 4 * ast.MaxHeight // which lists of joins, windows and CTEs add to
	maxSteps        = 10_000_000        // nodes and slots in all, each of which takes a hundred bytes or so
	maxStoredDepth  = 256               // of views on views
	maxRebindWork   = 250_000           // nodes bound in nested calls of rebind
	maxTables       = 1000              // in one FROM clause
	maxColumns      = 4096              // of one query
	maxCTEs         = 2000              // in one WITH clause
	maxGroupingSets = 4096
	maxParameters   = 1 << 24
)

// noPosition is the offset of what the user did not write.
const noPosition = -1

// binder is the state of binding one statement.
type binder struct {
	env       *Env
	statement *plan.Statement
	nameScope

	params       paramTyping
	nullExtended map[plan.Slot]bool
	written      map[*plan.Subquery]writtenQuery
	records      map[plan.Slot]*plan.FunctionScan // by the slot that holds its whole row
	annotations  *Annotations                     // nil unless they are asked for
	refs         []plan.Ref                       // references are allocated several at a time
	lastName     string                           // of the column or scalar subquery bound last
	depth        int
	rebindDepth  int // how many views and second bindings enclose the present node
	rebindWork   int
	steps        int
	polledAt     int // the steps when the context was last looked at

	// These counters only grow. Comparing one before and after binding an expression tells
	// whether the expression holds such a thing.
	clock         int // column references
	correlations  int // references to a column of an outer block
	subqueries    int
	volatiles     int
	lockingBlocks int
	mutables      int // calls and casts that are not immutable

	userText  origin
	outermost block
	arenas    arenas
}

// arenas allocate what is needed only while binding. Nothing in a plan or an error may point into them.
type arenas struct {
	blocks    freelist.Arena[block]
	entries   freelist.Arena[entry]
	relations freelist.Arena[relation]
	columns   freelist.Arena[column]
	items     freelist.Arena[item]
	outputs   freelist.Arena[output]
}

// idleBinders are kept for reuse. They have been reset, so they keep no database alive.
var idleBinders freelist.List[binder]

func (b *binder) reset() {
	s := &b.arenas
	s.blocks.Reset()
	s.entries.Reset()
	s.relations.Reset()
	s.columns.Reset()
	s.items.Reset()
	s.outputs.Reset()
	clear(b.params.uses)
	*b = binder{arenas: *s, params: paramTyping{uses: b.params.uses[:0]}}
}

// nameScope is everything that decides what a name means: the block with its tables, the
// common table expressions in sight, and where the text came from.
type nameScope struct {
	block  *block
	ctes   *withScope
	origin *origin
}

type failure struct{ err *sqlerr.Error }

// run calls bind with a new binder, and again for as long as the types of the placeholders change.
func run(env *Env, bind func(b *binder)) (*plan.Statement, error) {
	b := idleBinders.Take()
	if b == nil {
		b = new(binder)
	}
	defer func() {
		b.reset()
		idleBinders.Leave(b)
	}()
	for {
		statement, err := b.bindOnce(env, bind)
		if !b.params.prepareNextPass(err != nil) {
			return statement, err
		}
		settled, multiTyped := b.params.settled, b.params.multiTyped
		b.reset()
		b.params.settled, b.params.multiTyped = settled, multiTyped
	}
}

// bindOnce is one pass of run.
func (b *binder) bindOnce(env *Env, bind func(b *binder)) (statement *plan.Statement, err error) {
	defer func() {
		switch p := recover().(type) {
		case nil:
		case failure:
			err = p.err
		default:
			panic(p)
		}
	}()
	b.env, b.statement = env, &plan.Statement{}
	b.userText = origin{user: env.User, rights: env.Catalog.RightsOf(env.User), pins: slices.Clip(env.Pins)}
	b.nameScope = nameScope{block: &b.outermost, origin: &b.userText}
	bind(b)
	b.checkHeight()
	return b.statement, nil
}

// raise ends the binding with err, placed at an offset of the text being bound.
func (b *binder) raise(at int, err error) {
	if b.origin.stored {
		at, err = b.origin.usedAt, sqlerr.Unpositioned(err)
	}
	if at == noPosition {
		panic(failure{sqlerr.From(err)})
	}
	panic(failure{sqlerr.Positioned(err, at)})
}

func (b *binder) fail(at int, code, format string, args ...any) {
	b.raise(at, sqlerr.New(code, format, args...))
}

func (b *binder) unsupported(at int, format string, args ...any) {
	b.raise(at, sqlerr.Unsupported(format, args...))
}

func (b *binder) check(at int, err error) {
	if err != nil {
		b.raise(at, err)
	}
}

// descend enters a node of the tree. The caller leaves it with b.depth--.
func (b *binder) descend(at int) {
	if b.depth++; b.depth > maxDepth {
		b.fail(at, sqlerr.StatementTooComplex, "statement is nested more than %d levels deep", maxDepth)
	}
	b.step()
	b.chargeRebinding(at, 1)
}

// step counts a node or a slot, and now and then looks whether the context has ended.
func (b *binder) step() {
	const stepsPerPoll = 64
	if b.steps++; b.steps > maxSteps {
		panic(failure{sqlerr.New(sqlerr.StatementTooComplex, "statement is too large: the limit is %d expressions and columns, with those of its tables and views", maxSteps)})
	}
	if b.steps < b.polledAt+stepsPerPoll || b.env.Context == nil {
		return
	}
	if b.polledAt = b.steps; b.env.Context.Err() != nil {
		panic(failure{sqlerr.Canceled(b.env.Context)})
	}
}

// checkHeight keeps the stack of every later pass small. No step adds more than a few levels to a plan.
func (b *binder) checkHeight() {
	if root := b.statement.Root; root != nil && b.steps > maxPlanHeight/64 && plan.IsHigherThan(root, maxPlanHeight) {
		panic(failure{sqlerr.New(sqlerr.StatementTooComplex,
			"statement is too complex: the limit is %d operators in a chain, through its views and common table expressions", maxPlanHeight)})
	}
}

// chargeRebinding counts work done in nested calls of rebind, and fails past a limit. One level
// only multiplies the size of a statement, while nested ones can make it exponential.
func (b *binder) chargeRebinding(at, work int) {
	if b.rebindDepth < 2 {
		return
	}
	if b.rebindWork += work; b.rebindWork > maxRebindWork {
		b.fail(at, sqlerr.StatementTooComplex, "statement grows past %d nodes when its views and common table expressions are expanded", maxRebindWork)
	}
}

// rebind calls bind in the given scope, for syntax that a statement may bind many times, such as a view.
func (b *binder) rebind(at nameScope, bind func()) {
	saved := b.nameScope
	b.nameScope = at
	b.rebindDepth++
	bind()
	b.rebindDepth--
	b.nameScope = saved
}

func (b *binder) newSlot(name string, t value.Type, nullable bool) plan.Slot {
	b.step()
	return b.statement.Slots.Add(plan.SlotInfo{Name: name, Type: t, Nullable: nullable})
}

func (b *binder) typeOfSlot(slot plan.Slot) value.Type { return b.statement.Slots[slot].Type }

func (b *binder) ref(slot plan.Slot) *plan.Ref {
	if len(b.refs) == cap(b.refs) {
		b.refs = make([]plan.Ref, 0, 8)
	}
	b.refs = append(b.refs, plan.Ref{Slot: slot, T: b.typeOfSlot(slot)})
	return &b.refs[len(b.refs)-1]
}

// computed gives e a slot of its own.
func (b *binder) computed(name string, e plan.Expr) plan.Output {
	return plan.Output{Slot: b.newSlot(name, e.Type(), b.nullable(e)), Expr: e}
}
