package exec

import (
	"context"
	"errors"
	"runtime"
	"slices"
	"sync"

	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/store/table"
)

const (
	minWorkerRows = 16 << 10
	maxWorkers    = 32
)

// gather runs a pipeline on several cores, and collects the results. A pipeline is a heap scan, the filters,
// projections and joins that its rows stream through, and a sink of type S that
// consumes them all.
//
// Each worker compiles the pipeline into a program of its own, and shares only the
// leader's finished hash tables. It takes one contiguous range of rows, and the
// leader absorbs the sinks in that order, so rows, groups and ties come out as they
// would from one core. No goroutine outlives run.
type gather[S any] struct {
	leader      *Compiler
	sink, input plan.Node
	compile     func(worker *Compiler) S
	driver      *scan

	pipeline *pipeline // nil until the table is first found large enough
	workers  []*worker[S]
}

type worker[S any] struct {
	program *Program
	sink    S
	env     Env
	err     error
}

// newGather is called once the leader has compiled the pipeline. A nil gather never runs.
func newGather[S any](c *Compiler, sink, input plan.Node, compile func(worker *Compiler) S) *gather[S] {
	driver := drivingScan(input)
	if driver == nil || c.options.Analyze {
		return nil
	}
	return &gather[S]{leader: c, sink: sink, input: input, compile: compile, driver: c.program.scanOf(driver)}
}

// drivingScan returns the heap scan whose rows stream through n, or nil.
func drivingScan(n plan.Node) *plan.Scan {
	switch n := n.(type) {
	case *plan.Scan:
		if len(n.Paths) == 0 {
			return n
		}
	case *plan.Filter:
		return drivingScan(n.Input)
	case *plan.Project:
		return drivingScan(n.Input)
	case *plan.Barrier:
		return drivingScan(n.Input)
	case *plan.Join:
		if !joinRules[n.Kind].revisitsRight && joinMethod(n) != plan.MergeJoin {
			return drivingScan(n.Left)
		}
	}
	return nil
}

// pipeline is what a worker needs of the leader.
type pipeline struct {
	unsafe bool // some part must run once, or on the connection's goroutine
	scans  []*scan
	builds []*hashBuild
}

func (p *pipeline) add(c *Compiler, n plan.Node) {
	p.addExprs(n)
	switch n := n.(type) {
	case *plan.Scan:
		p.scans = append(p.scans, c.program.scanOf(n))
	case *plan.Join:
		if build := c.builds[n]; build != nil {
			p.builds = append(p.builds, build)
		} else {
			// The leader builds no hash table under a side that it runs for each row.
			shared := len(p.builds)
			p.add(c, n.Right)
			p.unsafe = p.unsafe || len(p.builds) > shared
		}
		p.add(c, n.Left)
	case *plan.Filter, *plan.Project, *plan.Barrier, *plan.Values:
		plan.EachInput(n, func(input *plan.Node) { p.add(c, *input) })
	default:
		p.unsafe = true
	}
}

func (p *pipeline) addExprs(n plan.Node) {
	plan.EachExpr(n, func(e *plan.Expr) { p.unsafe = p.unsafe || plan.HasSubquery(*e) || plan.IsVolatile(*e) })
}

// isReady reports whether workers may run the pipeline, which the leader has opened.
func (p *pipeline) isReady(snapshot *table.Snapshot) bool {
	return !p.unsafe &&
		!slices.ContainsFunc(p.builds, func(b *hashBuild) bool { return !b.built }) &&
		!slices.ContainsFunc(p.scans, func(s *scan) bool {
			return snapshot.Locking(s.access.Pessimistic) || snapshot.WantsMatch(s.access.Pessimistic)
		})
}

// size returns the number of workers to use now. Below two the leader does the work.
func (c *gather[S]) size() int {
	if c == nil || c.driver.hashed {
		return 0
	}
	env, shares := c.leader.program.env, c.driver.table.Rows()/minWorkerRows
	if shares < 2 {
		return 0
	}
	if c.pipeline == nil {
		c.pipeline = &pipeline{}
		c.pipeline.addExprs(c.sink)
		c.pipeline.add(c.leader, c.input)
	}
	if !c.pipeline.isReady(env.Snapshot) {
		return 0
	}
	cores := env.Workers
	if cores == 0 {
		cores = runtime.GOMAXPROCS(0)
	}
	return min(cores, int(min(shares, maxWorkers)))
}

var errOutgrewShare = errors.New("a worker outgrew its share of memory")

// run has each worker's sink consume a share of the rows, and then passes the sinks to
// absorb. If it reports false, nothing was absorbed, and the leader's own input is
// still unread. consume reports false if it needs more than its share of memory.
func (c *gather[S]) run(consume func(S) bool, absorb func(S)) bool {
	size := c.size()
	if size < 2 {
		return false
	}
	for len(c.workers) < size {
		c.workers = append(c.workers, &worker[S]{})
	}
	leader, workers := c.leader.program, c.workers[:size]
	ctx, stop := context.WithCancelCause(leader.env.Context)
	defer func() {
		stop(nil)
		for _, w := range workers {
			if w.program != nil {
				w.program.Close()
			}
			w.env = Env{}
		}
	}()

	span := c.driver.table.Span()
	step := (span.To-span.From)/table.RowID(size) + 1
	var group sync.WaitGroup
	for i, w := range workers {
		w.env = *leader.env
		w.env.Context, w.env.WorkMemory, w.env.MemoryLimit = ctx, max(leader.workMemory()/int64(size), 1), leader.memoryLimit()
		from := span.From + table.RowID(i)*step
		group.Go(func() {
			if w.err = c.work(w, table.RowRange{From: from, To: from + step}, consume); w.err != nil {
				stop(failure{w.err})
			}
		})
	}
	group.Wait()

	leader.poll()
	if first, failed := context.Cause(ctx).(failure); failed {
		if first.cause == errOutgrewShare {
			return false
		}
		eval.Raise(first.cause)
	}
	for _, w := range workers {
		eval.Check(w.err)
		absorb(w.sink)
	}
	return true
}

// failure is the error of the worker that stopped the others.
type failure struct{ cause error }

func (f failure) Error() string { return f.cause.Error() }

func (c *gather[S]) work(w *worker[S], share table.RowRange, consume func(S) bool) (err error) {
	defer eval.Catch(&err)
	leader := c.leader
	if w.program == nil {
		// Compiling here, not on the leader's core, keeps the workers' frames out of each other's cache lines.
		p := newProgram(len(leader.Frame()), len(leader.Params()))
		p.compiler.leader = leader
		w.sink = c.compile(&p.compiler)
		w.program = p
	}
	p := w.program
	p.env = &w.env
	p.compiler.Begin(w.env.Functions, nil, leader.Params())
	copy(p.compiler.Frame(), leader.Frame())
	for _, s := range p.scans {
		original := leader.program.scanOf(s.node)
		s.table, s.access.Pessimistic = original.table, original.access.Pessimistic
		copy(s.indexes, original.indexes)
	}
	p.scanOf(c.driver.node).share = share
	if !consume(w.sink) {
		return errOutgrewShare
	}
	return nil
}
