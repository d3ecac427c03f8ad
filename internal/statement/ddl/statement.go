// Package ddl carries out the statements that create, alter and drop schema objects.
//
// A statement runs inside live.Editor.Edit, which undoes it and runs it again if it
// locks something that has changed since it began. So it keeps its state in the catalog
// and the store alone, and locks an object before it relies on what it read of it.
//
// A change to what a write must check or do first waits for the writers of every table
// concerned and keeps new ones out. It then validates the latest committed rows, not
// those of the transaction's snapshot. Readers of optimistic tables take no lock.
package ddl

import (
	"context"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/live"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/session/sequence"
	"github.com/solidgo/solidgo/internal/session/transaction"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/store/table"
	"github.com/solidgo/solidgo/internal/value"
)

// Host is what a statement needs of its connection.
type Host interface {
	// Query runs a bound query until visit says false. With latest it reads all that is
	// committed by now, at any isolation level. visit may not keep row.
	Query(ctx context.Context, bound *plan.Statement, args []value.Value, latest bool, visit func(row []value.Value) (bool, error)) error

	// Rows and Index return the storage that this connection reads, which differs from
	// the shared one for a table with HasPrivateRows.
	Rows(ctx context.Context, t *catalog.Table) (*table.Table, error)
	Index(ctx context.Context, t *catalog.Table, index *catalog.Index) (*table.Index, error)
	// DropPrivateRows discards the rows that this connection keeps in such a table.
	DropPrivateRows(ctx context.Context, t *catalog.Table) error
	// OthersHavePrivateRows reports whether another connection keeps rows in it.
	OthersHavePrivateRows(t *catalog.Table) bool

	// RollBackOthers undoes the open transactions of the other connections.
	RollBackOthers()
}

// Statement is the running of one statement that changes the schema. Its exported
// methods also serve the packages that define other kinds of object, inside Editor.Edit.
// The connection reuses it, so what outlasts the statement keeps a copy.
type Statement struct {
	Context   context.Context
	Host      Host
	Editor    *live.Editor
	Control   *transaction.Control
	Store     *table.Store
	Sequences *sequence.Generator
	// Scope gives the user and the search path. Its Catalog is ignored.
	Scope     binder.Env
	Arguments []value.Value
	Login     catalog.ID
	// Temporary is where the connection keeps the id of its temporary schema.
	Temporary *catalog.ID

	// InMemoryByDefault makes STORE MEMORY the default of a new, durable table.
	InMemoryByDefault bool
	// RowsAffected counts the rows that CREATE TABLE AS stored.
	RowsAffected int64
}

// Run carries out a statement inside the connection's transaction.
func (s *Statement) Run(node ast.Statement) error {
	return s.Edit(func() error { return s.dispatch(node) })
}

// Edit runs a change of the schema, perhaps more than once, if the transaction may write.
func (s *Statement) Edit(change func() error) error {
	if err := s.Control.CheckWritable("a statement that changes the schema"); err != nil {
		return err
	}
	return s.Editor.Edit(change)
}

func (s *Statement) dispatch(node ast.Statement) error {
	switch node := node.(type) {
	case *ast.CreateTable:
		return s.createTable(node)
	case *ast.CreateIndex:
		if err := s.refuseInTransaction(node.Concurrently, "CREATE INDEX"); err != nil {
			return err
		}
		return s.createIndex(node)
	case *ast.CreateView:
		return s.createView(node)
	case *ast.CreateSequence:
		return s.createSequence(node)
	case *ast.CreateDomain:
		return s.createDomain(node)
	case *ast.CreateType:
		return s.createType(node)
	case *ast.CreateSchema:
		return s.createSchema(node)
	case *ast.CreateCatalog:
		return s.createCatalog(node)
	case *ast.CreateExtension:
		return s.createExtension(node)
	case *ast.AlterDatabase:
		return s.alterDatabase(node)
	case *ast.Comment:
		return s.comment(node)
	case *ast.Truncate:
		return s.truncate(node)
	case *ast.Alter:
		return s.alter(node)
	case *ast.Drop:
		if err := s.refuseInTransaction(node.Concurrently, "DROP INDEX"); err != nil {
			return err
		}
		return s.drop(node)
	}
	return sqlerr.Unsupported("this statement")
}

// Schema returns the catalog with the statement's changes so far.
func (s *Statement) Schema() *catalog.Snapshot { return s.Editor.Snapshot() }

// Env returns what names now mean to the statement's user.
func (s *Statement) Env() *binder.Env {
	env := s.Scope
	env.Catalog = s.Schema()
	return &env
}

// storedEnv is for stored text, whose privileges were checked when it was defined.
func (s *Statement) storedEnv() *binder.Env {
	env := s.Env()
	env.User = catalog.Administrator
	return env
}

// Follows reports whether a rule holds in the statement's dialect.
func (s *Statement) Follows(rule dialect.Rule) bool { return s.Scope.Dialect.Has(rule) }

// swapDialect has what follows defined in a dialect, and returns the one before.
func (s *Statement) swapDialect(next dialect.Dialect) (previous dialect.Dialect) {
	previous, s.Scope.Dialect = s.Scope.Dialect, next
	return previous
}

// ident returns a name that the statement did not write as an identifier of its dialect.
func (s *Statement) ident(at ast.Pos, name string) ast.Ident {
	id := ast.NewIdent(at, name)
	id.Exact = s.Follows(dialect.ExactNames)
	return id
}

// Rights returns the rights of the statement's user.
func (s *Statement) Rights() catalog.Rights { return s.Schema().RightsOf(s.Scope.User) }

// Put adds an object or replaces the one of its id.
func (s *Statement) Put(o catalog.Object) error {
	if !s.Editor.IsTemporary(o) {
		if used := s.temporaryAmong(o); used != nil {
			return sqlerr.New(sqlerr.InvalidTableDefinition, "%s is not temporary, so it cannot depend on the temporary %s", describe(o), describe(used))
		}
	}
	if old := s.Schema().Get(o.Head().ID); len(catalog.RestraintsOf(o)) > len(catalog.RestraintsOf(old)) {
		if err := s.holdRoles(o.Head().Owner); err != nil {
			return err
		}
	}
	return s.Editor.Put(s.Context, o)
}

// holdRoles keeps users from being made and roles from being revoked until the transaction ends: those
// statements look over what user has made, and could not see what is yet to be committed.
func (s *Statement) holdRoles(user catalog.ID) error {
	if user == catalog.Administrator {
		return nil
	}
	return s.Editor.Hold(s.Context, catalog.Public)
}

// evaluate returns the one value of a statement of one row.
func (s *Statement) evaluate(bound *plan.Statement) (v value.Value, err error) {
	err = s.Host.Query(s.Context, bound, s.Arguments, true, func(row []value.Value) (bool, error) {
		v = row[0].Clone()
		return true, nil
	})
	return v, err
}
