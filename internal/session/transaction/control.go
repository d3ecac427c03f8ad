// Package transaction is a connection's transaction as SQL sees it: autocommit,
// BEGIN that nests by counting, named savepoints, and the failed state. It also
// ties whatever lives outside the store to the fate of the transaction.
package transaction

import (
	"context"
	"time"

	"github.com/solidgo/solidgo/internal/session/notice"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/store/table"
)

// Control is the transaction state of one connection.
type Control struct {
	Tx *table.Tx
	// Dialect is the connection's, whatever routine is running.
	Dialect dialect.Dialect
	// Defaults are the modes of a transaction that is given none.
	Defaults table.TxOptions
	// BeforeCommit, if not nil, is called as each transaction is about to commit, and may attach hooks.
	BeforeCommit func()
	// Notices receives the notices of all the connection's statements.
	Notices notice.Sink

	readOnlyDatabase bool
	next             ast.TransactionModes // from SET TRANSACTION outside a transaction

	depth       int             // BEGINs not yet ended; 0 in autocommit
	implicit    bool            // the outermost was begun by BeginImplicit
	name        string          // of the outermost BEGIN TRAN
	failure     error           // what undid the transaction, or its work since the last savepoint
	failedModes table.TxOptions // of that transaction
	serial      uint64          // counts the transactions that the program began
	epoch       uint64          // counts the store's transactions, to detect a Mark from an earlier one
	started     time.Time
	number      number
	savepoints  []savepoint
	hidden      Mark // savepoints set before this mark cannot be named; see HideSavepoints
	attempt     Mark // see MarkAttempt
	hooks       []table.Hook
}

const maxKeptHooks = 16

// Mark is a place in the transaction to roll back to.
type Mark struct {
	epoch      uint64
	store      table.Savepoint
	hooks      int
	savepoints int
}

// NewControl returns the state of a connection with no transaction.
func NewControl(tx *table.Tx, relaxed, readOnlyDatabase bool) *Control {
	return &Control{Tx: tx, Defaults: table.TxOptions{Relaxed: relaxed}, readOnlyDatabase: readOnlyDatabase}
}

// Attach adds a hook to the running transaction.
func (c *Control) Attach(h table.Hook) { c.hooks = append(c.hooks, h) }

// AtEnd runs action just before the commit, after the deferred checks that may need what it removes.
func (c *Control) AtEnd(action func(context.Context) error) {
	c.Attach(table.Hook{Prepare: func(context.Context) error {
		c.Attach(table.Hook{Prepare: action})
		return nil
	}})
}

// Explicit reports whether the program has begun a transaction and not ended it. That includes a failed one.
func (c *Control) Explicit() bool { return c.depth > 0 }

// Serial returns a number that identifies the explicit transaction among the connection's, or 0 if there is none.
func (c *Control) Serial() uint64 {
	if c.depth == 0 {
		return 0
	}
	return c.serial
}

// Count returns @@TRANCOUNT, the number of BEGINs that have not been ended.
func (c *Control) Count() int {
	if c.failure != nil {
		return 0
	}
	return c.depth
}

// Failed returns the error that statements get once the transaction has been undone, or nil.
func (c *Control) Failed() error {
	if c.failure == nil {
		return nil
	}
	err := sqlerr.Wrap(c.failure, sqlerr.InFailedTransaction, "")
	err.Message = "current transaction is aborted"
	if c.Dialect.Has(dialect.FailureAborts) {
		err.Message += ", commands ignored until end of transaction block"
	}
	err.Detail = "it was rolled back because of: " + sqlerr.From(c.failure).Message
	if c.Tx.Active() && len(c.savepoints) > 0 {
		return sqlerr.Hinted(err, "go on with ROLLBACK TO SAVEPOINT, or end it with ROLLBACK")
	}
	return sqlerr.Hinted(err, "end it with ROLLBACK and run it again")
}

// Began returns the time of BEGIN, or the zero time in autocommit.
func (c *Control) Began() time.Time { return c.started }

// Modes returns the modes of the running transaction, or else of the next one.
func (c *Control) Modes() table.TxOptions {
	if c.Tx.Active() {
		return c.Tx.Options()
	}
	modes := Apply(c.next, c.Defaults, c.Defaults.Relaxed)
	modes.ReadOnly = modes.ReadOnly || c.readOnlyDatabase
	return modes
}

// CheckWritable fails if the transaction is read-only. what names the statement.
func (c *Control) CheckWritable(what string) error {
	switch {
	case c.readOnlyDatabase:
		return sqlerr.New(sqlerr.ReadOnlyTransaction, "cannot execute %s: the database is open with mode=ro", what)
	case c.Modes().ReadOnly:
		return sqlerr.New(sqlerr.ReadOnlyTransaction, "cannot execute %s in a read-only transaction", what)
	}
	return nil
}

// Enter starts a statement, and sets mark to its place. Outside a transaction it begins
// one for that statement alone and reports so; the caller passes both to Leave.
func (c *Control) Enter(mark *Mark) (alone bool) {
	if alone = !c.Tx.Active(); alone {
		c.start(c.Modes())
	}
	c.setMark(mark)
	return alone
}

// Leave ends a statement that ended with err, committing or undoing as much as that calls for.
func (c *Control) Leave(ctx context.Context, mark *Mark, alone bool, err error) error {
	alone = alone && (c.depth == 0 || c.failure != nil)
	switch {
	case !c.Tx.Active():
		// A statement nested in this one has failed the transaction.
		if err == nil {
			err = sqlerr.New(sqlerr.InFailedTransaction, "the transaction was rolled back during the statement")
		}
	case err != nil && EndsTransaction(err) && !c.savepointOutlasts(err):
		c.Abort(err)
	case err != nil && alone:
		c.undo()
	case err != nil:
		c.RollbackTo(*mark)
	case alone:
		return c.commit(ctx)
	}
	return err
}

// EndsTransaction reports whether an error undoes the whole transaction rather than one statement.
// After a defect of the engine, nothing that the transaction did can be trusted.
func EndsTransaction(err error) bool {
	switch sqlerr.From(err).Code {
	case sqlerr.SerializationFailure, sqlerr.DeadlockDetected, sqlerr.InternalError:
		return true
	}
	return false
}

// savepointOutlasts reports whether the last savepoint is to survive a failure that aborts the transaction.
func (c *Control) savepointOutlasts(err error) bool {
	return c.Dialect.Has(dialect.FailureAborts) && c.depth > 0 && len(c.savepoints) > 0 && !sqlerr.Is(err, sqlerr.InternalError)
}

// Fail puts the transaction in the failed state, after a statement that the program sent has failed under
// dialect.FailureAborts. The work since the last savepoint is undone at once, so that its locks are free.
func (c *Control) Fail(cause error) {
	switch {
	case c.depth == 0:
	case c.implicit:
		c.RollbackAll()
	case c.failure != nil:
	case c.savepointOutlasts(cause):
		c.failure, c.failedModes = cause, c.Modes()
		c.RollbackTo(c.savepoints[len(c.savepoints)-1].mark)
	default:
		c.Abort(cause)
	}
}

// Abort undoes the transaction and frees its locks. If the program began it, it stays failed until the program ends it.
func (c *Control) Abort(cause error) {
	if c.depth > 0 && c.failure == nil {
		c.failure, c.failedModes = cause, c.Modes()
	}
	c.undo()
}

// Mark returns the present place in the running transaction.
func (c *Control) Mark() (mark Mark) {
	c.setMark(&mark)
	return mark
}

func (c *Control) setMark(mark *Mark) {
	mark.epoch, mark.hooks, mark.savepoints = c.epoch, len(c.hooks), len(c.savepoints)
	c.Tx.SetSavepoint(&mark.store)
}

// RollbackTo undoes what came after the mark, or since the last commit if a procedure has committed meanwhile.
func (c *Control) RollbackTo(mark Mark) {
	if mark.epoch != c.epoch {
		mark = Mark{}
	}
	c.Tx.RollbackTo(mark.store)
	c.undoHooks(mark.hooks)
	c.savepoints = c.savepoints[:min(len(c.savepoints), mark.savepoints)]
}

// MarkAttempt notes where a change of the schema begins, which may have to start over. Such changes do not nest.
func (c *Control) MarkAttempt() { c.setMark(&c.attempt) }

// UndoAttempt rolls back to the place that MarkAttempt noted.
func (c *Control) UndoAttempt() { c.RollbackTo(c.attempt) }

// Restart commits or rolls back the work so far and goes on in a new transaction with
// the same modes, as a procedure's COMMIT and ROLLBACK do.
func (c *Control) Restart(ctx context.Context, commit bool) (err error) {
	modes := c.Tx.Options()
	if commit {
		err = c.commit(ctx)
	} else {
		c.undo()
	}
	if c.start(modes); c.depth > 0 {
		c.started = time.Now()
	}
	return err
}

func (c *Control) start(modes table.TxOptions) {
	c.Tx.Begin(modes)
	c.next = ast.TransactionModes{}
}

// commit ends the store's transaction, one way or the other.
func (c *Control) commit(ctx context.Context) (err error) {
	if c.BeforeCommit != nil {
		c.BeforeCommit()
	}
	for i := 0; i < len(c.hooks) && err == nil; i++ {
		if prepare := c.hooks[i].Prepare; prepare != nil {
			err = prepare(ctx)
		}
	}
	if err == nil {
		err = c.Tx.Commit(ctx)
	}
	if err != nil {
		c.undo()
		return err
	}
	hooks := c.hooks
	c.hooks = nil
	c.afterEnd()
	for _, h := range hooks {
		if h.Committed != nil {
			h.Committed()
		}
	}
	if clear(hooks); c.hooks == nil && cap(hooks) <= maxKeptHooks {
		c.hooks = hooks[:0]
	}
	return nil
}

func (c *Control) undo() {
	if c.Tx.Active() {
		c.Tx.Rollback()
	}
	c.undoHooks(0)
	c.afterEnd()
}

func (c *Control) undoHooks(keep int) {
	for len(c.hooks) > keep {
		last := len(c.hooks) - 1
		undo := c.hooks[last].Undo
		c.hooks[last] = table.Hook{}
		c.hooks = c.hooks[:last]
		if undo != nil {
			undo()
		}
	}
}

// afterEnd clears what belonged to the transaction that has just ended.
func (c *Control) afterEnd() {
	c.epoch++
	c.started = time.Time{}
	c.savepoints = c.savepoints[:0]
}
