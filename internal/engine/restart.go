package engine

import (
	"math/rand/v2"
	"time"

	"github.com/solidgo/solidgo/internal/query/continuous"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// A statement takes its locks in an order that the program cannot choose. So when statements that are the first of
// their transactions deadlock with each other, the victim is undone and runs again, and the program sees no error.
// It has handed out no row by then, since a statement that writes or locks rows runs to its end first.

// maxRestarts bounds how often one statement runs again.
const maxRestarts = 100

// restartPause is the longest pause before the first restart. Each further one may take that much longer.
const restartPause = 50 * time.Microsecond

// startRestartable starts the statement of c, again and again if it must.
func (c *cursor) startRestartable() (*execution, error) {
	s := c.session
	for {
		c.restartable = s.running == nil && c.stmt.script.body == nil && !c.stmt.enclosed && s.state.Control.Tx.AllowRestart()
		x, err := s.startStatement(c.ctx, c.stmt, c.args)
		if err == nil || x == nil || !c.mustRestart(x.plan, err) {
			return x, err
		}
		c.undoForRestart()
	}
}

// restart runs the statement again if that is the answer to the error of its source. Otherwise it returns the error.
func (c *cursor) restart(cause error) error {
	x, planned := c.source.(*execution)
	if !planned || !c.mustRestart(x.plan, cause) {
		return cause
	}
	c.source, c.buffered, c.bufferedBytes, c.emptyRows = nil, nil, 0, 0
	x.Close()
	c.undoForRestart()
	x, err := c.startRestartable()
	if err == nil {
		c.source, c.columns = x, x.plan.Columns
	}
	return err
}

func (c *cursor) mustRestart(p *cachedPlan, err error) bool {
	tx := c.session.state.Control.Tx
	return c.restartable && c.restarts < maxRestarts && sqlerr.Is(err, sqlerr.DeadlockDetected) && tx.Active() && tx.MustRestart() &&
		(p.Writes || p.Locks) && !p.affected.Nests && !callsFunctionThatActs(p.Root)
}

func (c *cursor) undoForRestart() {
	control := c.session.state.Control
	control.RollbackTo(c.mark)
	control.Tx.ReleaseReadLocks()
	c.restarts++
	// The others need a moment to take what was freed, or the same deadlock forms again.
	time.Sleep(rand.N(time.Duration(c.restarts) * restartPause))
}

// callsFunctionThatActs reports whether running a plan twice could do something twice that a rollback does not undo.
func callsFunctionThatActs(root plan.Node) (found bool) {
	plan.WalkNodes(root, func(n plan.Node) {
		plan.EachExpr(n, func(e *plan.Expr) {
			found = found || plan.Contains(*e, func(e plan.Expr) bool {
				call, ok := e.(*plan.Call)
				return ok && continuous.MayAct(call.Fn)
			})
		})
	})
	return found
}
