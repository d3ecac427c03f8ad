package engine

import (
	"context"
	"fmt"
	"strings"

	"github.com/solidgo/solidgo/internal/session/notice"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement/auth"
	"github.com/solidgo/solidgo/internal/statement/bulk"
	"github.com/solidgo/solidgo/internal/statement/configure"
	"github.com/solidgo/solidgo/internal/statement/ddl"
	"github.com/solidgo/solidgo/internal/statement/event"
	"github.com/solidgo/solidgo/internal/statement/routine"
	"github.com/solidgo/solidgo/internal/statement/vacuum"
	"github.com/solidgo/solidgo/internal/value"
)

// open starts a statement, at the top level or inside another, and makes c its cursor.
// A failure is left in c, already undone. The caller drains or closes c.
func (s *Session) open(ctx context.Context, c *cursor, stmt *prepared, args []value.Value) {
	*c = cursor{session: s, ctx: ctx, stmt: stmt, args: args}
	running, nested := s.running, s.state.InRoutine()
	defer func() {
		if panicked := recover(); panicked != nil {
			s.running = running
			c.finish(sqlerr.Recovered(panicked))
		}
	}()
	if limit := s.state.Settings.StatementTimeout; limit != 0 && running == nil && !nested && !stmt.enclosed {
		c.ctx, c.cancel = context.WithTimeoutCause(ctx, limit, sqlerr.New(sqlerr.QueryCanceled, "statement canceled: it ran past its timeout of %v", limit))
	}
	if !preemptive && running == nil {
		c.ctx = &yieldingContext{Context: c.ctx}
	}
	for _, name := range stmt.cutNames {
		s.state.Control.Notices.Raise(notice.Ordinary, sqlerr.NameTooLong, "identifier %q will be truncated to %q", name, ast.Clip(name, ast.MaxNameBytes))
	}
	if err := (*request)(c).route(); err != nil || c.source == nil {
		c.finish(err)
	}
}

// route hands a statement to what carries it out.
func (r *request) route() error {
	s := r.session
	control, server := s.state.Control, &s.db.server
	s.state.Settings.Follow(server.Parameters.Load())
	// Nearly every statement is one of these, so they do not go through the cases below.
	if needsOnlyPlan(r.stmt.node) && control.Failed() == nil && r.ctx.Err() == nil {
		r.alone, r.entered = control.Enter(&r.mark), true
		return r.runPlanned()
	}
	if s.state.InRoutine() {
		if done, err := s.routines.ControlTransaction(r.ctx, r.stmt.node); done {
			return err
		}
	}
	// These statements end a failed transaction, and so come before the check for one.
	switch node := r.stmt.node.(type) {
	case *ast.Commit:
		return r.runCommit(node)
	case *ast.Rollback:
		return r.runRollback(node)
	case *ast.Conditional:
		return r.runConditional(node)
	}
	if err := control.Failed(); err != nil && !readsOnlyVariables(r.stmt.node) {
		return err
	}
	if r.ctx.Err() != nil {
		return sqlerr.Canceled(r.ctx)
	}

	// These statements need no transaction, and leave the modes set for the next one alone.
	switch node := r.stmt.node.(type) {
	case *ast.Begin:
		return control.Begin(node)
	case *ast.Savepoint:
		if control.Implicit() && !s.state.InRoutine() {
			return control.RequireBlock("SAVEPOINT")
		}
		return control.Savepoint(node.Name)
	case *ast.Release:
		return control.Release(node.Name)
	case *ast.SetTransaction:
		if node.Session {
			return s.state.Settings.SetDefaultModes(node)
		}
		return control.SetModes(node.Modes)
	case *ast.Set:
		return configure.Set(&s.state, node)
	case *ast.SetTimeout:
		return s.state.Settings.SetTimeout(node)
	case *ast.Show:
		return configure.Show(r, node)
	case *ast.AdminCommand, *ast.Checkpoint, *ast.SetSQLInfo:
		return s.admin.Run(r, node)
	case *ast.Vacuum:
		return vacuum.Run(r.ctx, &s.state, s.db.stats, node)
	case *ast.AdminEvent:
		return s.admin.Events.RunAdmin(r, node)
	case *ast.RegisterEvent:
		return s.admin.Events.RunRegister(&s.state, node)
	}

	r.alone, r.entered = control.Enter(&r.mark), true
	return r.routeInTransaction()
}

// needsOnlyPlan reports whether a statement is a query, or a write that names no cursor.
func needsOnlyPlan(node ast.Statement) bool {
	switch node := node.(type) {
	case *ast.Query, *ast.Insert:
		return true
	case *ast.Update:
		return node.CurrentOf.IsZero()
	case *ast.Delete:
		return node.CurrentOf.IsZero()
	}
	return false
}

// routeInTransaction is route for a statement that has its place in the transaction.
func (r *request) routeInTransaction() error {
	s := r.session
	control, server := s.state.Control, &s.db.server
	if auth.Handles(r.stmt.node) {
		server.Events.RecheckAtCommit(control)
		return r.define(true, func(d *ddl.Statement) error { return auth.Run(d, s.state.Settings.Role, r.stmt.node) })
	}
	switch node := r.stmt.node.(type) {
	case *ast.Query, *ast.Insert, *ast.Merge:
		return r.runPlanned()
	case *ast.Update:
		return r.runAtCursor(node.CurrentOf)
	case *ast.Delete:
		return r.runAtCursor(node.CurrentOf)
	case *ast.Copy:
		return bulk.Run(r, node)
	case *ast.PrepareStatement:
		return s.statements.Prepare(r, node, r.stmt.script.text[node.Offset():node.Statement.Offset()]+node.Statement.Text)
	case *ast.ExecuteStatement:
		return s.statements.Execute(r, node)
	case *ast.Deallocate:
		return s.statements.Deallocate(&s.state, node)
	case *ast.DeclareCursor:
		return s.cursors.Declare(r, node)
	case *ast.Fetch:
		return s.cursors.Fetch(r, node)
	case *ast.Close:
		return s.cursors.Close(node)
	case *ast.Listen:
		return s.channels.Listen(node)
	case *ast.Notify:
		return s.channels.Notify(node.Channel.Name, node.Payload)
	case *ast.Call:
		if execute := s.statements.Meant(&s.state, node); execute != nil {
			return s.statements.Execute(r, execute)
		}
		return s.routines.Call(r, node)
	case *ast.CreateRoutine:
		return r.define(false, func(d *ddl.Statement) error { return routine.CreateRoutine(d, node) })
	case *ast.CreateTrigger:
		return r.define(false, func(d *ddl.Statement) error { return routine.CreateTrigger(d, node) })
	case *ast.CreateEvent:
		return r.define(false, func(d *ddl.Statement) error { return event.Create(d, node) })
	case *ast.PostEvent:
		return server.Events.RunPost(r, node)
	case *ast.StartAfterCommit:
		return server.Jobs.Start(r, jobHost{server, s.db}, node)
	case *ast.Atomic:
		return s.routines.Atomically(func() error { return r.runAtomic(node) })
	case *ast.Explain:
		return r.explain(node)
	case *ast.SetConstraints:
		if r.alone {
			control.WarnOutsideBlock("SET CONSTRAINTS")
		}
		if err := s.deferred.Set(r.ctx, node, s.state.Editor.Snapshot(), s.state.Scope().Path); err != nil {
			return err
		}
		return s.upkeep.Checker.TestImmediate(r.ctx)
	case *ast.Alter, *ast.Drop:
		server.Events.RecheckAtCommit(control)
		return r.define(true, func(d *ddl.Statement) error { return s.upkeep.ChangeSchema(d, node) })
	case *ast.CreateAssertion, *ast.RefreshView, *ast.CreateTable, *ast.CreateIndex, *ast.CreateView, *ast.CreateSequence, *ast.CreateDomain, *ast.CreateType,
		*ast.CreateSchema, *ast.CreateCatalog, *ast.CreateExtension, *ast.AlterDatabase, *ast.Comment, *ast.Truncate:
		return r.define(true, func(d *ddl.Statement) error { return s.upkeep.ChangeSchema(d, node) })
	case *ast.LockTables:
		return s.tableLocks.Lock(r.ctx, node, r.alone)
	case *ast.UnlockTables:
		return s.tableLocks.Unlock(node)
	case *ast.Discard:
		return configure.Discard(r.ctx, &s.state, (*schemaHost)(s), node.What)
	case *ast.Analyze:
		return vacuum.Analyze(r.ctx, &s.state, s.db.stats, node.Tables)
	}
	return sqlerr.At(r.stmt.node.Offset(), sqlerr.FeatureNotSupported, "%s statements are not supported", strings.TrimPrefix(fmt.Sprintf("%T", r.stmt.node), "*ast."))
}
