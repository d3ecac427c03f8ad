// Package vacuum carries out VACUUM and ANALYZE.
package vacuum

import (
	"context"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/stats"
	"github.com/solidgo/solidgo/internal/session"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// Run carries out VACUUM. It compacts the whole file whichever tables are named. Naming
// tables says which to analyze, and lets their owner run the statement.
func Run(ctx context.Context, s *session.State, statistics *stats.Cache, node *ast.Vacuum) (err error) {
	if s.Control.Explicit() || s.Control.Tx.Active() {
		return sqlerr.New(sqlerr.ActiveTransaction, "VACUUM cannot run inside a transaction")
	}
	if node.Tables == nil {
		err = s.RequireAdmin("vacuum the whole database")
	} else {
		_, err = ownedTables(s, node.Tables)
	}
	if err == nil {
		err = s.Control.CheckWritable("VACUUM")
	}
	if err == nil {
		err = s.Store.Compact(ctx)
	}
	if err != nil || !node.Analyze {
		return err
	}
	return Analyze(ctx, s, statistics, node.Tables)
}

// Analyze samples the named tables afresh, or all that the user owns.
func Analyze(ctx context.Context, s *session.State, statistics *stats.Cache, names []ast.Name) error {
	tables, err := ownedTables(s, names)
	for i := 0; i < len(tables) && err == nil; i++ {
		err = statistics.Analyze(ctx, tables[i])
	}
	return err
}

// ownedTables returns the named tables, which the user must own, or else all the tables that the user owns.
func ownedTables(s *session.State, names []ast.Name) ([]*catalog.Table, error) {
	schema, err := s.Schema()
	if err != nil {
		return nil, err
	}
	scope := s.Scope()
	rights := schema.RightsOf(scope.User)
	var tables []*catalog.Table
	for _, name := range names {
		o, err := schema.Lookup(scope.Path, rights, catalog.Relations, scope.Path.Wording(catalog.Relations, "table"), name)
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
