package engine

import (
	"context"
	"maps"
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement/ddl"
	"github.com/solidgo/solidgo/internal/store/table"
	"github.com/solidgo/solidgo/internal/value"
)

// schemaHost adapts a Session to the interface that package ddl needs.
type schemaHost Session

// SchemaChange prepares a change of the schema that has no arguments, in the session's present scope.
func (h *schemaHost) SchemaChange(ctx context.Context) (*ddl.Statement, error) {
	s := &h.state
	schema, err := s.SchemaToWorkIn()
	if err != nil {
		return nil, err
	}
	change := h.idleChange
	if h.idleChange = nil; change == nil {
		change = new(ddl.Statement)
	}
	*change = ddl.Statement{
		Context: ctx, Host: h, Editor: s.Editor, Control: s.Control, Store: s.Store, Sequences: &s.Sequences,
		Login: s.Settings.Login, Temporary: s.TemporarySchema(),
	}
	change.InMemoryByDefault = s.Settings.Parameters.DefaultStoreIsMemory
	s.FillEnv(&change.Scope, schema)
	change.Scope.Context = ctx
	if change.Scope.Dialect.Has(dialect.CommittedLabels) && s.Editor.Changed() {
		change.Scope.Committed = s.Editor.Committed()
	}
	return change, nil
}

// Reset clears what the families of statements keep for the session, for DISCARD ALL.
func (h *schemaHost) Reset() error { return h.families.reset() }

// define runs a statement that changes the schema. Its placeholders have no meaning unless withArguments is set.
func (r *request) define(withArguments bool, run func(*ddl.Statement) error) error {
	change, err := (*schemaHost)(r.session).SchemaChange(r.ctx)
	if err != nil {
		return err
	}
	if r.stmt.dialect != nil {
		change.Scope.Dialect = *r.stmt.dialect
	}
	if withArguments {
		change.Arguments = r.args
		r.stmt.script.addArguments(&change.Scope, r.args)
	}
	changes := change.Editor.Changes()
	if err = run(change); err == nil {
		err = r.session.cursors.CheckTablesKept(r.stmt.node, changes)
	}
	r.result.RowsAffected = change.RowsAffected
	*change, r.session.idleChange = ddl.Statement{}, change
	return err
}

func (h *schemaHost) Query(ctx context.Context, bound *plan.Statement, args []value.Value, latest bool, visit func([]value.Value) (bool, error)) error {
	s, tx := (*Session)(h), h.state.Control.Tx
	p, err := s.optimize(ctx, bound, s.state.Editor.Snapshot())
	if err == nil {
		err = s.lockForPlan(ctx, p)
	}
	if err == nil && !latest {
		_, err = s.state.SchemaForSnapshot(p.key.schema, bound, true)
	}
	if err != nil {
		return err
	}
	x, err := compile(p, false)
	if err != nil {
		return err
	}
	snapshot := tx.Snapshot
	if latest {
		snapshot = tx.Latest
	}
	if err := x.start(ctx, s, snapshot(ctx), args); err != nil {
		return err
	}
	defer x.Close()
	var row []value.Value
	for {
		more, err := x.Next()
		if more && err == nil {
			row = x.Row(row[:0])
			more, err = visit(row)
		}
		if !more || err != nil {
			return err
		}
	}
}

func (h *schemaHost) Rows(ctx context.Context, t *catalog.Table) (*table.Table, error) {
	return h.state.StorageOf(ctx, t)
}

func (h *schemaHost) Index(ctx context.Context, t *catalog.Table, index *catalog.Index) (*table.Index, error) {
	return h.state.IndexOf(ctx, t, index)
}

func (h *schemaHost) DropPrivateRows(ctx context.Context, t *catalog.Table) error {
	return h.state.DropPrivateRows(ctx, t.Storage)
}

func (h *schemaHost) OthersHavePrivateRows(t *catalog.Table) bool {
	return slices.ContainsFunc(h.others(), func(other *Session) bool { return other.state.HasPrivateRows(t.Storage) })
}

// RollBackOthers leaves alone a session that is in a call: it may be waiting for this one.
func (h *schemaHost) RollBackOthers() {
	reason := sqlerr.New(sqlerr.SerializationFailure, "another connection ran ALTER DATABASE WITH ROLLBACK IMMEDIATE")
	for _, other := range h.others() {
		if other.mu.TryLock() {
			if other.ended == nil && other.state.Control.Explicit() {
				if other.unfinished != nil {
					other.unfinished.finish(reason)
				}
				other.state.Control.Abort(reason)
			}
			other.mu.Unlock()
		}
	}
}

func (h *schemaHost) others() []*Session {
	db := h.db
	db.mu.Lock()
	defer db.mu.Unlock()
	return slices.DeleteFunc(slices.Collect(maps.Keys(db.sessions)), func(s *Session) bool { return s == (*Session)(h) })
}
