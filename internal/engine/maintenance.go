package engine

import (
	"context"
	"runtime"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/session/transaction"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement/integrity"
	"github.com/solidgo/solidgo/internal/statement/routine"
)

// Backup writes the committed state to a new file, if the session's user is an administrator.
func (s *Session) Backup(ctx context.Context, path string) error {
	if err := s.between(func() error { return s.requireAdmin("back the database up") }); err != nil {
		return err
	}
	return s.db.Backup(ctx, path)
}

// Check verifies the whole database, if the session's user is an administrator.
func (s *Session) Check(ctx context.Context) error {
	if err := s.between(func() error { return s.requireAdmin("check the database") }); err != nil {
		return err
	}
	return s.db.check(ctx, s.routines.functions)
}

func (s *Session) requireAdmin(what string) error {
	schema, err := s.schema()
	if err == nil && !schema.RightsOf(s.scope().user).IsAdmin() {
		return sqlerr.New(sqlerr.InsufficientPrivilege, "permission denied: only an administrator may %s", what)
	}
	return err
}

// Backup writes the committed state to a new file.
func (db *Database) Backup(ctx context.Context, path string) error {
	return db.server.Backup(ctx, path)
}

// Check verifies the storage, the catalog and the constraints, and reports the first fault.
func (db *Database) Check(ctx context.Context) error { return db.check(ctx, nil) }

// check reads through a session of its own, and so sees only what is committed.
func (db *Database) check(ctx context.Context, functions *routine.GoFunctions) (err error) {
	defer catch(&err)
	if err := db.store.Check(ctx); err != nil {
		return err
	}
	s := db.newSession(catalog.Administrator, catalog.NewPath(catalog.DefaultCatalog, "public"), SessionOptions{ReadOnly: true, Functions: functions})
	defer s.control.Tx.Close()
	s.control.Enter(new(transaction.Mark))
	saved := db.catalog.Saving()
	for {
		schema, snapshot := s.editor.Snapshot(), s.control.Tx.Latest(ctx)
		if s.editor.Snapshot() != schema || s.awaitsSchemaCommit(snapshot) {
			snapshot.Release()
			runtime.Gosched()
			continue
		}
		if saved {
			if err := db.catalog.Verify(schema, snapshot); err != nil {
				return err
			}
		}
		x := &execution{plan: &cachedPlan{key: s.planKey(schema)}}
		x.enter(ctx, s, snapshot)
		return integrity.Check(db.store, &x.env)
	}
}

// vacuum compacts the whole file whichever tables are named. They say what to analyze, and their owner may run it.
func (s *Session) vacuum(ctx context.Context, node *ast.Vacuum) (err error) {
	if s.control.Explicit() || s.control.Tx.Active() {
		return sqlerr.New(sqlerr.ActiveTransaction, "VACUUM cannot run inside a transaction")
	}
	if node.Tables == nil {
		err = s.requireAdmin("vacuum the whole database")
	} else {
		_, err = s.ownedTables(node.Tables)
	}
	if err == nil {
		err = s.control.CheckWritable("VACUUM")
	}
	if err == nil {
		err = s.db.store.Compact(ctx)
	}
	if err != nil || !node.Analyze {
		return err
	}
	return s.analyze(node.Tables)
}

// analyze samples the named tables afresh, or all that the user owns.
func (s *Session) analyze(names []ast.Name) error {
	tables, err := s.ownedTables(names)
	for i := 0; i < len(tables) && err == nil; i++ {
		err = s.db.stats.Analyze(tables[i])
	}
	return err
}

// ownedTables returns the named tables, which the user must own, or for nil all that it does.
func (s *Session) ownedTables(names []ast.Name) ([]*catalog.Table, error) {
	schema, err := s.schema()
	if err != nil {
		return nil, err
	}
	scope := s.scope()
	rights := schema.RightsOf(scope.user)
	var tables []*catalog.Table
	for _, name := range names {
		o, err := schema.Lookup(scope.path, rights, catalog.Relations, "table", name)
		if err != nil {
			return nil, err
		}
		t, isTable := o.(*catalog.Table)
		switch {
		case !isTable:
			return nil, sqlerr.At(name.Offset(), sqlerr.WrongObjectType, "%q is a %s, not a table", o.Head().Name, o.Kind())
		case !rights.Owns(t):
			return nil, catalog.Denied(t)
		}
		tables = append(tables, t)
	}
	if names == nil {
		for o := range schema.All() {
			if t, isTable := o.(*catalog.Table); isTable && rights.Owns(t) {
				tables = append(tables, t)
			}
		}
	}
	return tables, nil
}
