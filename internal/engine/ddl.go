package engine

import (
	"context"
	"maps"
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/session/settings"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement/ddl"
	"github.com/solidgo/solidgo/internal/store/table"
	"github.com/solidgo/solidgo/internal/value"
)

// schemaHost is a session as a statement that changes the schema sees it.
type schemaHost Session

// schemaStatement prepares a change of the schema in the session's present scope. stmt may be nil.
func (s *Session) schemaStatement(ctx context.Context, stmt *statement, args []value.Value) (*ddl.Statement, error) {
	schema, err := s.schemaToWorkIn()
	if err != nil {
		return nil, err
	}
	change := s.spareChange
	if s.spareChange = nil; change == nil {
		change = new(ddl.Statement)
	}
	*change = ddl.Statement{
		Context: ctx, Host: (*schemaHost)(s), Editor: s.editor, Control: s.control, Store: s.db.store, Sequences: &s.sequences,
		Arguments: args, Login: s.settings.Login, Temporary: s.temporarySchemaOf(s.scope().user),
	}
	s.fillBinderEnv(&change.Scope, schema, stmt, args)
	change.Scope.Context = ctx
	return change, nil
}

func (s *Session) changeSchema(c *cursor, stmt *statement, args []value.Value) error {
	change, err := s.schemaStatement(c.ctx, stmt, args)
	if err != nil {
		return err
	}
	err = s.keepStanding(change, stmt.node)
	c.result.RowsAffected = change.RowsAffected
	*change, s.spareChange = ddl.Statement{}, change
	return err
}

func (h *schemaHost) Query(ctx context.Context, bound *plan.Statement, args []value.Value, latest bool, visit func([]value.Value) (bool, error)) error {
	s, tx := (*Session)(h), h.control.Tx
	p, err := s.optimize(ctx, bound, s.editor.Snapshot())
	if err == nil {
		err = s.admit(ctx, p)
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
	return (*Session)(h).storageOf(ctx, t)
}

func (h *schemaHost) Index(ctx context.Context, t *catalog.Table, index *catalog.Index) (*table.Index, error) {
	return (*Session)(h).indexOf(ctx, t, index)
}

func (h *schemaHost) DropPrivateRows(ctx context.Context, t *catalog.Table) error {
	return (*Session)(h).dropPrivateRows(ctx, t.Storage)
}

func (h *schemaHost) OthersHavePrivateRows(t *catalog.Table) bool {
	return slices.ContainsFunc(h.others(), func(other *Session) bool { return other.private.hasRows(t.Storage) })
}

// RollBackOthers leaves alone a session that is in a call: it may be waiting for this one.
func (h *schemaHost) RollBackOthers() {
	reason := sqlerr.New(sqlerr.SerializationFailure, "another connection ran ALTER DATABASE WITH ROLLBACK IMMEDIATE")
	for _, other := range h.others() {
		if other.mu.TryLock() {
			if other.ended == nil && other.control.Explicit() {
				if other.unfinished != nil {
					other.unfinished.finish(reason)
				}
				other.control.Abort(reason)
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

// discard carries out DISCARD. Plans follow the schema by themselves, so none is ever stale.
func (s *Session) discard(ctx context.Context, what string) error {
	if err := s.requireOwnConnection(s.scope().user, "DISCARD"); err != nil {
		return err
	}
	all := what == "all"
	if all && s.control.Explicit() {
		return sqlerr.New(sqlerr.ActiveTransaction, "DISCARD ALL cannot run inside a transaction")
	}
	if all || what == "temp" {
		change, err := s.schemaStatement(ctx, nil, nil)
		if err == nil {
			err = s.dropTemporarySchemas(change)
		}
		if err == nil {
			err = s.dropAllPrivateRows(ctx)
		}
		if err != nil {
			return err
		}
	}
	if all || what == "sequences" {
		s.sequences.Forget()
	}
	if !all {
		return nil
	}
	if err := s.tableLocks.Unlock(&ast.UnlockTables{}, s.lockScope()); err != nil {
		return err
	}
	s.unlockAdvisory()
	s.admin.Reset()
	if err := s.settings.Reset("role", settings.Session); err != nil {
		return err
	}
	return s.settings.Reset("all", settings.Session)
}
