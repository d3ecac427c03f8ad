package transaction

import (
	"cmp"
	"context"
	"time"

	"github.com/solidgo/solidgo/internal/session/notice"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/store/table"
)

type savepoint struct {
	name  string
	mark  Mark
	modes table.TxOptions // of the transaction when the savepoint was set
}

// Begin carries out BEGIN.
func (c *Control) Begin(stmt *ast.Begin) error {
	if err := c.Failed(); err != nil {
		return err
	}
	if c.Implicit() || c.depth > 0 && !stmt.Counted && c.Dialect.Has(dialect.FlatTransactions) {
		if !c.implicit {
			c.Notices.Raise(notice.Warning, sqlerr.ActiveTransaction, "there is already a transaction in progress")
		}
		c.implicit = false
		return c.setModes(stmt.Modes)
	}
	if c.depth > 0 {
		if !stmt.Counted || stmt.Modes != (ast.TransactionModes{Deferral: stmt.Modes.Deferral}) {
			err := sqlerr.New(sqlerr.ActiveTransaction, "there is already a transaction in progress")
			return sqlerr.Hinted(err, "use SAVEPOINT, or BEGIN TRANSACTION, which nests")
		}
		c.depth++
		return nil
	}
	if err := c.setModes(stmt.Modes); err != nil {
		return err
	}
	if !c.Tx.Active() {
		c.start(c.Modes())
	}
	c.open(stmt.Name.Key)
	return nil
}

// open makes the running transaction an explicit one, which the program has to end.
func (c *Control) open(name string) {
	c.depth, c.implicit, c.name, c.started = 1, false, name, time.Now()
	c.serial++
}

// BeginImplicit begins a transaction, unless there is one, for statements that the program sends together.
// BEGIN makes it the program's own. Otherwise it lasts until COMMIT, ROLLBACK, Fail or CommitImplicit.
func (c *Control) BeginImplicit() {
	if c.depth == 0 {
		if !c.Tx.Active() {
			c.start(c.Modes())
		}
		c.open("")
		c.implicit = true
	}
}

// Implicit reports whether the transaction is one that BeginImplicit began.
func (c *Control) Implicit() bool { return c.depth > 0 && c.implicit }

// CommitImplicit commits the transaction if it is one that BeginImplicit began.
func (c *Control) CommitImplicit(ctx context.Context) error {
	if !c.Implicit() {
		return nil
	}
	return c.end(ctx, true, false)
}

// RequireBlock fails unless the program has begun a transaction. what names the statement.
func (c *Control) RequireBlock(what string) error {
	if c.depth == 0 || c.implicit {
		return noTransaction(what)
	}
	return nil
}

// Commit carries out COMMIT, which in a nested BEGIN TRAN only counts down. Under dialect.FailureAborts
// it rolls a failed transaction back, and that is no error.
func (c *Control) Commit(ctx context.Context, chain bool) error {
	if c.depth > 1 {
		c.depth--
		return c.Failed()
	}
	c.warnOfStrayEnd(chain)
	return c.end(ctx, c.failure == nil || !c.Dialect.Has(dialect.FailureAborts), chain)
}

func (c *Control) warnOfStrayEnd(chain bool) {
	if (c.depth == 0 || c.implicit) && !chain {
		c.Notices.Raise(notice.Warning, sqlerr.NoActiveTransaction, "there is no transaction in progress")
	}
}

// WarnOutsideBlock sends the warning that a statement has had no effect outside a transaction. what names it.
func (c *Control) WarnOutsideBlock(what string) {
	c.Notices.Raise(notice.Warning, sqlerr.NoActiveTransaction, "%s can only be used in transaction blocks", what)
}

// CommitAll commits however deeply BEGIN TRAN is nested.
func (c *Control) CommitAll(ctx context.Context) error { return c.end(ctx, true, false) }

// RollbackAll ends the transaction, if there is one, undoing it.
func (c *Control) RollbackAll() {
	c.undo()
	c.depth, c.failure = 0, nil
}

// Rollback carries out ROLLBACK, to a savepoint or altogether.
func (c *Control) Rollback(ctx context.Context, stmt *ast.Rollback) error {
	if c.UndoesAll(stmt) {
		c.warnOfStrayEnd(stmt.Chain)
		return c.end(ctx, false, stmt.Chain)
	}
	failure := c.failure
	if c.Dialect.Has(dialect.FailureAborts) {
		c.failure = nil
	}
	i, err := c.findSavepoint("ROLLBACK TO SAVEPOINT", stmt.Savepoint)
	if err != nil {
		c.failure = failure
		return err
	}
	c.RollbackTo(c.savepoints[i].mark)
	return nil
}

// UndoesAll reports whether a ROLLBACK means the transaction, and not a savepoint.
func (c *Control) UndoesAll(stmt *ast.Rollback) bool {
	name := stmt.Savepoint
	return name.IsZero() || stmt.ByName && c.depth > 0 && name.Key == c.name && c.savepointIndex(name) < 0
}

// Unnest lowers the nesting of BEGIN TRAN to count. A procedure that ends the work calls
// it to drop the levels that it began.
func (c *Control) Unnest(count int) {
	if c.depth = min(c.depth, count); c.depth == 0 {
		c.failure = nil
	}
}

// HideSavepoints keeps statements from naming the savepoints set before a mark. It returns
// the mark that applied until now, for the caller to put back.
func (c *Control) HideSavepoints(before Mark) (previous Mark) {
	previous, c.hidden = c.hidden, before
	return previous
}

func (c *Control) end(ctx context.Context, commit, chain bool) (err error) {
	if chain {
		if err = c.RequireBlock("AND CHAIN"); err != nil {
			c.next = ast.TransactionModes{} // as any other statement that fails uses them up
		}
	}
	if c.depth == 0 || err != nil {
		return err
	}
	modes := c.Modes()
	if c.failure != nil {
		modes = c.failedModes
	} else if !commit && len(c.savepoints) > 0 {
		modes = c.savepoints[0].modes
	}
	switch {
	case !commit:
		c.undo()
	case c.failure != nil:
		c.undo()
		err = sqlerr.Hinted(sqlerr.From(c.Failed()), "nothing was committed; run the transaction again")
	default:
		err = c.commit(ctx)
	}
	c.depth, c.failure = 0, nil
	if chain && err == nil {
		c.start(modes)
		c.open("")
	}
	return err
}

// Savepoint carries out SAVEPOINT. A name used again hides the older savepoint until it is released.
func (c *Control) Savepoint(name ast.Ident) error {
	if err := c.checkInside("SAVEPOINT"); err != nil {
		return err
	}
	mark := c.Mark()
	mark.savepoints++ // it outlasts a rollback to itself
	c.savepoints = append(c.savepoints, savepoint{name.Word(), mark, c.Tx.Options()})
	return nil
}

// Release carries out RELEASE SAVEPOINT. As in PostgreSQL, it ends a READ ONLY that was set under the savepoint.
func (c *Control) Release(name ast.Ident) error {
	i, err := c.findSavepoint("RELEASE SAVEPOINT", name)
	if err != nil {
		return err
	}
	if modes := c.Tx.Options(); modes.ReadOnly && !c.savepoints[i].modes.ReadOnly {
		modes.ReadOnly = false
		c.restoreModesOnUndo(c.Tx.Options())
		c.Tx.RestoreOptions(modes)
	}
	c.savepoints = c.savepoints[:i]
	return nil
}

func (c *Control) findSavepoint(what string, name ast.Ident) (int, error) {
	if err := c.checkInside(what); err != nil {
		return 0, err
	}
	i := c.savepointIndex(name)
	if i < 0 {
		return 0, sqlerr.At(name.Offset(), sqlerr.InvalidSavepoint, "savepoint %q does not exist", name.Name)
	}
	return i, nil
}

func (c *Control) savepointIndex(name ast.Ident) int {
	i := len(c.savepoints) - 1
	for i >= 0 && c.savepoints[i].name != name.Word() {
		i--
	}
	if c.hidden.epoch == c.epoch && i < c.hidden.savepoints {
		return -1
	}
	return i
}

// checkInside fails unless a transaction is running: an explicit one, or the one around a procedure call.
func (c *Control) checkInside(what string) error {
	if c.depth == 0 && !c.Tx.Active() {
		return noTransaction(what)
	}
	return c.Failed()
}

func noTransaction(what string) error {
	return sqlerr.New(sqlerr.NoActiveTransaction, "%s can only be used in a transaction", what)
}

// SetModes carries out SET TRANSACTION: for the running transaction, or else, unless the
// dialect has FlatTransactions, for the next one.
func (c *Control) SetModes(modes ast.TransactionModes) error {
	if !c.Tx.Active() && c.Dialect.Has(dialect.FlatTransactions) {
		c.WarnOutsideBlock("SET TRANSACTION")
		return nil
	}
	return c.setModes(modes)
}

func (c *Control) setModes(modes ast.TransactionModes) error {
	if modes == (ast.TransactionModes{}) {
		return nil
	}
	if modes.Access == ast.ReadWrite && c.readOnlyDatabase {
		return c.CheckWritable("READ WRITE")
	}
	if c.Tx.Active() {
		if modes.Deferral != ast.DeferralUnset && c.Dialect.Has(dialect.FlatTransactions) && (c.Tx.Started() || len(c.savepoints) > 0) {
			return sqlerr.New(sqlerr.ActiveTransaction, "[NOT] DEFERRABLE must be set before the transaction's first query or savepoint")
		}
		old := c.Tx.Options()
		changed := Apply(modes, old, c.Defaults.Relaxed)
		changed.Provisional = old.Provisional || changed.ReadOnly && !old.ReadOnly
		c.restoreModesOnUndo(old)
		return c.Tx.SetOptions(changed)
	}
	c.next = ast.TransactionModes{
		Isolation:  cmp.Or(modes.Isolation, c.next.Isolation),
		Access:     cmp.Or(modes.Access, c.next.Access),
		Durability: cmp.Or(modes.Durability, c.next.Durability),
		Deferral:   cmp.Or(modes.Deferral, c.next.Deferral),
	}
	return nil
}

// restoreModesOnUndo makes ROLLBACK TO, or the failure of the present statement, bring back the transaction's modes.
func (c *Control) restoreModesOnUndo(modes table.TxOptions) {
	c.Attach(table.Hook{Undo: func() {
		if c.Tx.Active() {
			c.Tx.RestoreOptions(modes)
		}
	}})
}

// CommitWithDefaultDurability makes the running transaction commit as Defaults say by then.
func (c *Control) CommitWithDefaultDurability() {
	c.Attach(table.Hook{Prepare: func(context.Context) error {
		modes := c.Tx.Options()
		modes.Relaxed = c.Defaults.Relaxed
		return c.Tx.SetOptions(modes)
	}})
}

// Apply returns o changed by the modes that are set. DURABILITY DEFAULT means relaxedByDefault.
func Apply(modes ast.TransactionModes, o table.TxOptions, relaxedByDefault bool) table.TxOptions {
	switch modes.Isolation {
	case ast.ReadUncommitted:
		o.Isolation = table.ReadUncommitted
	case ast.ReadCommitted:
		o.Isolation = table.ReadCommitted
	case ast.RepeatableRead:
		o.Isolation = table.RepeatableRead
	case ast.Serializable:
		o.Isolation = table.Serializable
	}
	if modes.Access != ast.AccessUnset {
		o.ReadOnly = modes.Access == ast.ReadOnly
	}
	if modes.Deferral != ast.DeferralUnset {
		o.Deferrable = modes.Deferral == ast.DeferrableTransaction
	}
	if modes.Durability != ast.DurabilityUnset {
		o.Relaxed = modes.Durability == ast.DurabilityRelaxed || modes.Durability == ast.DurabilityDefault && relaxedByDefault
	}
	return o
}
