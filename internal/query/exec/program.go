// Package exec runs plans. A statement compiles to a Program: a frame, closures
// over it, and a tree of iterators that yield rows by filling its slots.
//
// Iterators report failure with eval.Raise; the methods of Program return it as
// an error. They have no Close: whatever holds memory or a file registers with
// Compiler.AtClose, so a failure at any depth leaks nothing.
//
// An operator that outgrows its memory falls back on one of two structures: the
// sorter, or the spool. Hash joins, aggregates and set operations all finish by
// sorting what did not fit, which no skew in the keys can defeat.
package exec

import (
	"context"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/vfs"
	"github.com/solidgo/solidgo/internal/store/table"
	"github.com/solidgo/solidgo/internal/value"
)

// Env is the world of one execution. A Program holds it from Start to Close.
type Env struct {
	Context   context.Context
	Functions *function.Context
	Tx        *table.Tx
	Snapshot  *table.Snapshot // the statement's; may be nil if no table is read
	Catalog   *catalog.Snapshot
	Host      Host

	// WorkMemory is the bytes that one operator holds before it spills; 0 is 64 MB.
	WorkMemory int64
	// SortRows, unless 0, also bounds the rows that a sort of a query holds before it spills.
	SortRows int
	// MemoryLimit is the bytes that an operator which cannot spill may hold; 0 is
	// eight times WorkMemory, and at least 512 MB.
	MemoryLimit int64
	// Workers is the most goroutines that share one scan; 0 is GOMAXPROCS.
	Workers   int
	TempFiles vfs.FS
}

// Host is what a Program needs of its connection. It is called only on the
// goroutine that calls Start and Next.
type Host interface {
	eval.Host
	// Table and Index are called by Start, for each scan and each of its paths.
	Table(t *catalog.Table) (stored *table.Table, pessimistic bool, err error)
	Index(t *catalog.Table, x *catalog.Index) (*table.Index, error)
	// SystemRows may leave out a row whose value in a column differs, other than by case,
	// from one in wanted that is not NULL.
	SystemRows(scan *plan.SystemScan, wanted []value.Value) ([][]value.Value, error)
	// CatalogReader is for the functions that read the catalog.
	CatalogReader(author catalog.ID) *reader.Reader
}

const (
	defaultWorkMemory  = 64 << 20
	minimumMemoryLimit = 512 << 20
	ticksPerPoll       = 256
)

// Program is a compiled statement, which may be run any number of times. It serves
// one execution at a time, and belongs to no connection between Close and Start.
type Program struct {
	compiler Compiler
	root     Iterator
	columns  []plan.Column
	scans    []*scan
	starters []func()
	enders   []func()

	env     *Env // nil while closed
	running bool // the root may have more rows
	ticks   int
	arena   value.Arena
}

// Start begins an execution, and may do much of its work. The arguments have the
// types of the statement's parameters. Close must follow, even if Start fails.
func (p *Program) Start(env *Env, args []value.Value) (err error) {
	defer eval.Catch(&err)
	p.env = env
	p.compiler.Begin(env.Functions, env.Host, args)
	for _, s := range p.scans {
		s.resolve(env.Host)
	}
	for _, start := range p.starters {
		start()
	}
	if p.root != nil {
		p.root.Open()
		p.running = true
	}
	return nil
}

// Next moves to the next row. It reports false at the end, and after an error.
func (p *Program) Next() (found bool, err error) {
	if !p.running {
		return false, nil
	}
	defer eval.Catch(&err)
	p.running = false
	if p.root.Next() {
		p.running = true
		return true, nil
	}
	for _, end := range p.enders {
		end()
	}
	return false, nil
}

// Column returns one value of the current row.
func (p *Program) Column(i int) value.Value { return p.compiler.Frame()[p.columns[i].Slot] }

// Row appends the values of the current row.
func (p *Program) Row(dst []value.Value) []value.Value {
	for i := range p.columns {
		dst = append(dst, p.Column(i))
	}
	return dst
}

// Close ends the execution, if there is one, and frees its memory and files.
func (p *Program) Close() {
	if p.env == nil {
		return
	}
	for _, s := range p.scans {
		s.release()
	}
	p.compiler.End()
	p.env, p.running = nil, false
}

// Env returns the environment of the current execution.
func (p *Program) Env() *Env { return p.env }

// Tick counts one step of a loop, and now and then raises an error if the context has ended.
func (p *Program) Tick() {
	if p.ticks--; p.ticks < 0 {
		p.poll()
	}
}

func (p *Program) poll() {
	p.ticks = ticksPerPoll
	if p.env.Context.Err() != nil {
		eval.Raise(sqlerr.Canceled(p.env.Context))
	}
}

func (p *Program) workMemory() int64 {
	if p.env.WorkMemory > 0 {
		return p.env.WorkMemory
	}
	return defaultWorkMemory
}

func (p *Program) memoryLimit() int64 {
	if p.env.MemoryLimit > 0 {
		return p.env.MemoryLimit
	}
	return max(8*min(p.workMemory(), 1<<56), minimumMemoryLimit)
}

// limitMemory fails the statement if something that cannot spill has grown too large.
func (p *Program) limitMemory(bytes int64, what string) {
	if limit := p.memoryLimit(); bytes > limit {
		err := sqlerr.New(sqlerr.OutOfMemory, "%s needs more than the limit of %d kB of memory", what, limit>>10)
		eval.Raise(sqlerr.Hinted(err, "raise work_memory: the limit is eight times that, and at least 512MB"))
	}
}
