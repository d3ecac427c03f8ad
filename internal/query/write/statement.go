// Package write carries out INSERT, UPDATE, DELETE, MERGE and row locking, and keeps
// the constraints that a table's own definition states.
//
// Every row goes through its table's Writer, whether a statement, a cascade or a
// materialized view asks for it. NOT NULL and CHECK are tested before the row is
// stored. The rest waits for the end of the statement, in this order: referential
// actions, unique keys, whatever follows the tables and its own unique keys, foreign keys. Only a key
// under dialect.UniqueForEachRow is checked as soon as its row is updated.
//
// Like the executor's iterators, all here but Deferred reports failure with eval.Raise.
package write

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/query/exec"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/store/table"
)

// Host is what writing needs of the connection. It is the Host of the exec.Env.
type Host interface {
	exec.Host
	Rules(t *catalog.Table) (*plan.Rules, error)
	// User is whose rights decide which values an error may show.
	User() catalog.ID
	// SkipPast keeps an identity column's sequence from drawing n later.
	SkipPast(s *catalog.Sequence, n int64) error
	Deferred() *Deferred
	// Fire runs one trigger for one row.
	Fire(trigger *catalog.Trigger, row *TriggerRow) error
}

// A Follower keeps something in step with the tables that a statement writes. Its methods may raise.
type Follower interface {
	// Watch returns the watcher of one way to write t, or nil if that is of no concern.
	// columns are the positions that an update sets, and nil for inserts and deletes.
	Watch(t *catalog.Table, columns []int) Watcher
	// CatchUp takes in the rows written so far. Other statements are about to run, or this one to end.
	CatchUp()
	// Finish ends a statement whose own constraints hold.
	Finish()
	// Close ends every execution, failed ones too. It must not raise.
	Close()
}

// A Watcher is told of written rows.
type Watcher interface {
	// Open is called once in an execution, before any row is locked or written.
	Open()
	// Changed gives a row as stored: before is nil for an insert, and after for a delete.
	// Only before stays valid.
	Changed(id table.RowID, before, after []byte)
}

// Statement is the writing side of one compiled statement. Like its exec.Program, it
// serves one execution at a time.
type Statement struct {
	// Followers are set before the first execution.
	Followers []Follower

	schema   *catalog.Snapshot
	plan     *plan.Statement
	program  *exec.Program
	writers  map[catalog.ID]*Writer
	deferred func(table.IndexID) bool

	// The rest lasts for one execution.

	prober
	start     table.Savepoint
	awaited   table.Savepoint // up to where awaitKeyWriters has waited, if awaitedIn is this execution
	awaitedIn uint64
	number    uint64 // counts executions
	open      []*Writer
	affected  int64
	actions   []referentialAction
	keyChecks []keyCheck
	// own holds the rows that the statement itself wrote, to tell them from those that
	// its triggers and functions did. It is kept only if there are any of those.
	own   map[rowName]bool
	nests bool
}

type rowName struct {
	table catalog.ID
	row   table.RowID
}

// NewStatement returns the writing side of a plan, whose Build goes in exec.Options.
func NewStatement(schema *catalog.Snapshot, p *plan.Statement) *Statement {
	s := &Statement{schema: schema, plan: p, writers: make(map[catalog.ID]*Writer)}
	s.deferred = s.defersIndex
	return s
}

// Build compiles a *plan.Write or a *plan.LockRows.
func (s *Statement) Build(c *exec.Compiler, n plan.Node) (exec.Iterator, error) {
	write, ok := n.(*plan.Write)
	if !ok {
		return newLocker(c, n.(*plan.LockRows)), nil
	}
	if s.program == nil {
		s.program, s.nests = c.Program(), runsOtherStatements(s.schema, s.plan.Root)
		c.AtStart(s.begin)
		c.AtEnd(s.end)
		c.AtClose(s.close)
	}
	return s.newModifier(c, write), nil
}

// Run is an execution of a Statement that has no plan: work writes rows, through Writers or Followers.
func (s *Statement) Run(env *exec.Env, work func()) (err error) {
	if s.program, err = exec.CompileFrame(nil, 0, exec.Options{}, func(c *exec.Compiler) {
		c.AtStart(s.begin)
		c.AtStart(work)
		c.AtStart(s.end)
		c.AtClose(s.close)
	}); err != nil {
		return err
	}
	defer s.program.Close()
	return s.program.Start(env, nil)
}

// Env returns the environment of the running execution.
func (s *Statement) Env() *exec.Env { return s.env }

// Tick counts one step of a loop, and now and then raises an error if the context has ended.
func (s *Statement) Tick() { s.program.Tick() }

// RowsAffected counts the rows that the last execution wrote itself, cascades apart.
func (s *Statement) RowsAffected() int64 { return s.affected }

// CatchUp brings what follows the tables up to date. Call it before running another statement inside this one.
func (s *Statement) CatchUp() (err error) {
	defer eval.Catch(&err)
	if s.env != nil {
		s.awaitKeyWriters()
		s.catchUp()
	}
	return nil
}

func (s *Statement) catchUp() {
	for _, f := range s.Followers {
		f.CatchUp()
	}
}

func (s *Statement) begin() {
	s.env = s.program.Env()
	s.host = s.env.Host.(Host)
	s.env.Tx.SetSavepoint(&s.start)
	s.affected = 0
	s.number++
}

func (s *Statement) end() {
	if len(s.actions) > 0 {
		s.cascade()
	}
	if s.Followers != nil {
		// Waiting for another writer of a key comes before locking rows of views, which that writer may need.
		s.settleUnique(s.start, s.deferred)
		s.catchUp()
	}
	s.settleUnique(s.start, s.deferred)
	if len(s.keyChecks) > 0 {
		s.checkForeignKeys()
	}
	for _, f := range s.Followers {
		f.Finish()
	}
}

func (s *Statement) close() {
	for _, w := range s.open {
		w.close()
	}
	for _, f := range s.Followers {
		f.Close()
	}
	s.open, s.env, s.host = s.open[:0], nil, nil
	s.actions, s.keyChecks, s.own = nil, nil, nil
}

func (s *Statement) noteOwn(t *catalog.Table, id table.RowID) {
	if s.own == nil {
		s.own = make(map[rowName]bool)
	}
	s.own[rowName{t.ID, id}] = true
}

// wrote reports whether a row that the connection has changed since the snapshot was changed by the statement itself.
func (s *Statement) wrote(t *catalog.Table, id table.RowID) bool {
	return !s.nests || s.own[rowName{t.ID, id}]
}

func runsOtherStatements(schema *catalog.Snapshot, root plan.Node) (found bool) {
	plan.WalkNodes(root, func(n plan.Node) {
		if w, ok := n.(*plan.Write); ok && schema.TriggersOn(w.Table.ID) != nil {
			found = true
		}
		plan.EachExpr(n, func(e *plan.Expr) {
			found = found || plan.Contains(*e, func(e plan.Expr) bool {
				_, ok := e.(*plan.RoutineCall)
				return ok
			})
		})
	})
	return found
}
