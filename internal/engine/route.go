package engine

import (
	"context"
	"fmt"
	"strings"

	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement/auth"
	"github.com/solidgo/solidgo/internal/value"
)

// open starts a statement, at the top level or inside another, and makes c its cursor.
// A failure is left in c, already undone. The caller drains or closes c.
func (s *Session) open(ctx context.Context, c *cursor, stmt *statement, args []value.Value) {
	*c = cursor{session: s, ctx: ctx}
	running, routine := s.running, s.routine
	defer func() {
		if panicked := recover(); panicked != nil {
			s.running, s.routine = running, routine
			c.finish(sqlerr.Recovered(panicked))
		}
	}()
	if limit := s.settings.StatementTimeout; limit != 0 && running == nil && routine == nil {
		c.ctx, c.cancel = context.WithTimeoutCause(ctx, limit, sqlerr.New(sqlerr.QueryCanceled, "statement canceled: it ran past its timeout of %v", limit))
	}
	if err := s.route(c, stmt, args); err != nil || c.source == nil {
		c.finish(err)
	}
}

// route hands a statement to what carries it out.
func (s *Session) route(c *cursor, stmt *statement, args []value.Value) error {
	if s.routine != nil {
		if done, err := s.routines.controlTransaction(c.ctx, stmt.node); done {
			return err
		}
	}
	// These end a failed transaction, and so come before the check for one.
	switch node := stmt.node.(type) {
	case *ast.Commit:
		return s.runCommit(c.ctx, node)
	case *ast.Rollback:
		return s.runRollback(c.ctx, node)
	case *ast.Conditional:
		return s.runConditional(c, stmt, node, args)
	}
	if err := s.control.Failed(); err != nil && !readsOnlyVariables(stmt.node) {
		return err
	}
	if c.ctx.Err() != nil {
		return sqlerr.Canceled(c.ctx)
	}

	// These need no transaction, and leave the modes set for the next one alone.
	switch node := stmt.node.(type) {
	case *ast.Begin:
		return s.control.Begin(node)
	case *ast.Savepoint:
		return s.control.Savepoint(node.Name)
	case *ast.Release:
		return s.control.Release(node.Name)
	case *ast.SetTransaction:
		if node.Session {
			return s.settings.SetDefaultModes(node.Modes)
		}
		return s.control.SetModes(node.Modes)
	case *ast.Set:
		if err := s.maySet(s.scope().user, node.Name); err != nil {
			return err
		}
		return s.settings.Run(node)
	case *ast.SetTimeout:
		return s.settings.SetTimeout(node)
	case *ast.Show:
		return s.show(c, node)
	case *ast.AdminCommand, *ast.AdminEvent, *ast.Checkpoint, *ast.Vacuum, *ast.SetSQLInfo:
		return s.administer(c, node)
	case *ast.RegisterEvent:
		return s.registerEvent(node)
	}

	c.alone, c.entered = s.control.Enter(&c.mark), true
	if auth.Handles(stmt.node) {
		return s.authorize(c, stmt, args)
	}
	switch node := stmt.node.(type) {
	case *ast.Query, *ast.Insert, *ast.Update, *ast.Delete, *ast.Merge:
		return s.runPlanned(c, stmt, args)
	case *ast.Call:
		return s.runCall(c, stmt, node, args)
	case *ast.CreateRoutine, *ast.CreateTrigger:
		return s.createRoutine(c, stmt)
	case *ast.CreateEvent:
		return s.createEvent(c.ctx, node)
	case *ast.PostEvent:
		return s.postEvent(c.ctx, stmt, node, args)
	case *ast.StartAfterCommit:
		return s.startAfterCommit(c, stmt, node, args)
	case *ast.Alter, *ast.Drop:
		s.recheckWaiters()
		return s.changeSchema(c, stmt, args)
	case *ast.Atomic:
		return s.runAtomic(c, stmt, node, args)
	case *ast.Explain:
		return s.explain(c, stmt, node, args)
	case *ast.SetConstraints:
		return s.setConstraints(c.ctx, node)
	case *ast.CreateAssertion, *ast.RefreshView, *ast.CreateTable, *ast.CreateIndex, *ast.CreateView, *ast.CreateSequence, *ast.CreateDomain, *ast.CreateType,
		*ast.CreateSchema, *ast.CreateCatalog, *ast.CreateExtension, *ast.AlterDatabase, *ast.Comment, *ast.Truncate:
		return s.changeSchema(c, stmt, args)
	case *ast.LockTables:
		return s.runLockTables(c, node)
	case *ast.UnlockTables:
		return s.tableLocks.Unlock(node, s.lockScope())
	case *ast.Discard:
		return s.discard(c.ctx, node.What)
	case *ast.Analyze:
		return s.analyze(node.Tables)
	}
	return sqlerr.At(stmt.node.Offset(), sqlerr.FeatureNotSupported, "%s statements are not supported", strings.TrimPrefix(fmt.Sprintf("%T", stmt.node), "*ast."))
}

func (s *Session) runPlanned(c *cursor, stmt *statement, args []value.Value) error {
	x, err := s.startStatement(c.ctx, stmt, args)
	if err != nil {
		return err
	}
	c.source, c.columns, c.rowsOf = x, x.plan.Columns, x.plan.RowsOf
	if s.admin.WantsPlans() {
		s.tracePlan(stmt, x.plan)
	}
	switch body := stmt.script.body; {
	case !x.plan.effects && !x.locking:
		if c.leave(nil); c.err != nil {
			return c.err
		}
	case c != &s.executing && (body == nil || !body.Drained) && (x.plan.Writes || x.plan.Locks):
		c.buffer()
	}
	return nil
}

// readsOnlyVariables recognizes SELECT @@TRANCOUNT and IF @@ERROR <> 0, which a failed transaction still answers.
func readsOnlyVariables(node ast.Statement) bool {
	query, ok := node.(*ast.Query)
	if !ok || query.With != nil {
		return false
	}
	selected, ok := query.Body.(*ast.Select)
	if !ok || selected.From != nil {
		return false
	}
	variables, others := 0, 0
	count := func(e ast.Expr) bool {
		switch e.(type) {
		case *ast.Variable:
			variables++
		case *ast.Literal, *ast.Unary, *ast.Binary, *ast.Logical:
		default:
			others++
		}
		return true
	}
	ast.Walk(selected.Where, count)
	for _, item := range selected.Items {
		ast.Walk(item.Expr, count)
	}
	return variables > 0 && others == 0
}
