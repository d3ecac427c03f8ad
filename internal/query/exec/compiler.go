package exec

import (
	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/store/table"
)

// Iterator yields rows into the frame. It may rely on the slots that it filled
// being unchanged at its next Next: a join leaves its left row in place.
type Iterator interface {
	// Open starts the rows, for the outer slots as they stand. It may be called at any time to start again.
	Open()
	// Next is not called again once it has reported false, until the next Open.
	Next() bool
}

// Options adjust a compilation.
type Options struct {
	// Writer builds the iterator of a *plan.Write or a *plan.LockRows.
	Writer func(c *Compiler, n plan.Node) (Iterator, error)
	// Analyze measures every node. The program then runs on one core.
	Analyze bool
}

// Compiler builds the iterators of one Program.
//
// Whatever reads a node's slots is compiled before that node. So the slots marked
// as read when a node is compiled are all that it need decode or keep.
type Compiler struct {
	eval.Compiler
	program *Program
	options Options
	hints   plan.Hints
	slots   plan.Slots

	ctes     map[*plan.CTE]*materialize
	work     map[*plan.WorkTable]*workTable
	builds   map[*plan.Join]*hashBuild
	measured map[plan.Node]*Measurement

	wait   table.WaitPolicy // of the LockRows above
	leader *Compiler        // in a parallel worker, the compiler of the statement
}

// Compile prepares a statement to run.
func Compile(s *plan.Statement, o Options) (*Program, error) {
	return CompileFrame(s.Slots, len(s.Params)+len(s.Literals), o, func(c *Compiler) {
		c.hints = s.Hints
		for _, column := range s.Columns {
			c.Read(column.Slot)
		}
		c.program.columns, c.program.root = s.Columns, c.Node(s.Root)
	})
}

// CompileFrame makes a Program without rows, for expressions with a frame of their
// own. build compiles them; they may be evaluated between Start and Close.
func CompileFrame(slots plan.Slots, params int, o Options, build func(c *Compiler)) (_ *Program, err error) {
	defer eval.Catch(&err)
	p := newProgram(len(slots), params)
	p.compiler.options, p.compiler.slots = o, slots
	build(&p.compiler)
	return p, nil
}

func newProgram(slots, params int) *Program {
	p := &Program{ticks: ticksPerPoll}
	p.compiler.program = p
	p.compiler.Init(slots, params, &p.compiler)
	return p
}

// Program returns the program being compiled.
func (c *Compiler) Program() *Program { return c.program }

// AtStart has f called by Start, before the root opens.
func (c *Compiler) AtStart(f func()) { c.program.starters = append(c.program.starters, f) }

// AtEnd has f called once the root has yielded its last row.
func (c *Compiler) AtEnd(f func()) { c.program.enders = append(c.program.enders, f) }

// Node compiles the tree at n. It raises its errors.
func (c *Compiler) Node(n plan.Node) Iterator {
	if c.options.Analyze {
		return c.measure(n)
	}
	return c.node(n)
}

func (c *Compiler) node(n plan.Node) Iterator {
	switch n := n.(type) {
	case *plan.Scan:
		return c.scan(n)
	case *plan.Values:
		return c.values(n)
	case *plan.FunctionScan:
		return c.functionScan(n)
	case *plan.SystemScan:
		return c.systemScan(n)
	case *plan.Filter:
		return c.filter(n)
	case *plan.Project:
		return c.project(n)
	case *plan.Barrier:
		return c.Node(n.Input)
	case *plan.RowNumber:
		return c.firstRows(n, func() Iterator { return c.rowNumber(n) })
	case *plan.Join:
		return c.join(n)
	case *plan.Aggregate:
		return c.aggregate(n)
	case *plan.Window:
		return c.window(n)
	case *plan.Sort:
		return c.sort(n)
	case *plan.Limit:
		return c.firstRows(n, func() Iterator { return c.limit(n) })
	case *plan.Unique:
		return c.unique(n)
	case *plan.SetOperation:
		return c.setOperation(n)
	case *plan.With:
		return c.with(n)
	case *plan.CTEScan:
		return c.cteScan(n)
	case *plan.Recursive:
		return c.recursive(n)
	case *plan.WorkScan:
		return c.workScan(n)
	case *plan.Hierarchy:
		return c.hierarchy(n)
	case *plan.Write:
		return c.delegate(n, ast.Wait)
	case *plan.LockRows:
		return c.delegate(n, n.Wait)
	}
	panic(sqlerr.New(sqlerr.InternalError, "internal error: cannot run %T", n))
}

var waitPolicies = [...]table.WaitPolicy{ast.Wait: table.Wait, ast.NoWait: table.NoWait, ast.SkipLocked: table.SkipLocked}

// WaitPolicy returns what a query's lock clause asks of the table layer.
func WaitPolicy(wait ast.LockWait) table.WaitPolicy { return waitPolicies[wait] }

func (c *Compiler) delegate(n plan.Node, wait ast.LockWait) Iterator {
	if c.options.Writer == nil {
		eval.Raise(sqlerr.Unsupported("writing or locking rows here"))
	}
	outer := c.wait
	c.wait = waitPolicies[wait]
	built, err := c.options.Writer(c, n)
	eval.Check(err)
	c.wait = outer
	return built
}

// isFixed reports whether n yields the same rows whenever it is run in one
// execution, so that they may be kept from one Open to the next.
func isFixed(n plan.Node) bool { return plan.OuterSlots(n).IsEmpty() && !plan.ReadsWorkTable(n) }

// put sets a key of a map that is made when first needed.
func put[K comparable, V any](m *map[K]V, key K, v V) {
	if *m == nil {
		*m = map[K]V{}
	}
	(*m)[key] = v
}
