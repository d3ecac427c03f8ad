package engine

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/explain"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/statement/admin"
	"github.com/solidgo/solidgo/internal/value"
)

// serverHost is a database as its administration sees it.
type serverHost Database

func (h *serverHost) Schema() *catalog.Snapshot { return h.catalog.Snapshot() }

func (h *serverHost) SaveCatalog(ctx context.Context) error { return h.catalog.Save(ctx) }

func (h *serverHost) Connections() (list []*admin.Connection) {
	h.mu.Lock()
	defer h.mu.Unlock()
	for s := range h.sessions {
		if s.life.Err() == nil {
			list = append(list, &s.admin)
		}
	}
	return list
}

// administered is a session as administration sees it.
type administered Session

func (a *administered) Schema() *catalog.Snapshot { return a.editor.Snapshot() }

func (a *administered) CheckDatabase(ctx context.Context) error {
	return a.db.check(ctx, a.routines.functions)
}

// ThrowOut does not wait for the session's lock, whose holder may be throwing out the caller.
func (a *administered) ThrowOut(reason error) <-chan struct{} {
	a.endLife(reason)
	ended := make(chan struct{})
	go func() {
		defer close(ended)
		_ = (*Session)(a).End(reason) // nobody is calling to be told
	}()
	return ended
}

func (a *administered) Describe(own bool) (fields []admin.Field) {
	if !own {
		if !a.mu.TryLock() {
			return nil
		}
		defer a.mu.Unlock()
	}
	if a.ended != nil {
		return nil
	}
	transaction := "none"
	if a.control.Failed() != nil {
		transaction = "failed"
	} else if a.control.Explicit() {
		transaction = "active"
		if began := a.control.Began(); !began.IsZero() {
			transaction = fmt.Sprintf("active for %v", time.Since(began).Round(time.Millisecond))
		}
	}
	fields = []admin.Field{{Name: "Transaction", Value: transaction}}
	for _, name := range []string{"transaction_isolation", "synchronous_commit", "catalog", "search_path",
		"statement_timeout", "lock_timeout", "optimistic_lock_timeout", "idle_session_timeout"} {
		if text, err := a.settings.Get(name); err == nil {
			fields = append(fields, admin.Field{Name: strings.ToUpper(name[:1]) + strings.ReplaceAll(name[1:], "_", " "), Value: text})
		}
	}
	return fields
}

// administer carries out the statements of administration, which need no transaction.
func (s *Session) administer(c *cursor, node ast.Statement) error {
	in, err := s.eventScope()
	if err != nil {
		return err
	}
	switch node := node.(type) {
	case *ast.Checkpoint:
		return s.admin.Checkpoint(in.Schema.RightsOf(in.User))
	case *ast.SetSQLInfo:
		return s.admin.SetInfo(node, in.Schema.RightsOf(in.User))
	case *ast.Vacuum:
		return s.vacuum(c.ctx, node)
	case *ast.AdminEvent:
		return s.adminEvent(c, node)
	}
	lines, err := s.admin.Command(c.ctx, in, node.(*ast.AdminCommand).Text)
	if err != nil {
		return err
	}
	rows := make([][]value.Value, len(lines))
	for i, line := range lines {
		rows[i] = []value.Value{value.NewInt(int64(line.RC)), value.NewText(line.Text)}
	}
	c.setRows([]plan.Column{{Name: "rc", Type: value.TypeOf(value.Int)}, {Name: "text", Type: value.TypeOf(value.Text)}}, rows)
	return nil
}

func (s *Session) tracePlan(stmt *statement, p *cachedPlan) {
	if !stmt.expression {
		s.admin.TracePlan(stmt.script.text, func(estimates bool) []string {
			return explain.Tree(p.Statement, p.spell, explain.Format{NoEstimates: !estimates})
		})
	}
}
