package ddl

import (
	"cmp"
	"slices"
	"strings"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/store/lock"
)

// createSchema carries out CREATE SCHEMA. A schema that is named after a user is that user's default
// schema, and belongs to that user.
func (s *Statement) createSchema(node *ast.CreateSchema) error {
	parent, err := s.findCatalog(node.Name.Schema())
	if err != nil {
		return err
	}
	name := node.Name.Object()
	owner := cmp.Or(s.Schema().UserOfSchema(name.Key), s.Scope.User)
	if node.Owner != nil {
		if owner, err = s.findOwner(*node.Owner); err != nil {
			return err
		}
	}
	if err := s.RequireFree(parent.Head().ID, catalog.Schemas, name); err != nil {
		if node.IfNotExists {
			s.Control.Notices.SkipExisting(sqlerr.DuplicateSchema, "schema", name.Name)
			return nil
		}
		return err
	}
	if err := s.checkSchemaName(name); err != nil {
		return err
	}
	header, err := s.NewHeader(parent.Head().ID, name.Name)
	if err != nil {
		return err
	}
	header.Owner = owner
	return s.Put(&catalog.Schema{Header: header})
}

// checkSchemaName keeps a schema from hiding the system's, or from taking the name of another user's default schema.
func (s *Statement) checkSchemaName(name ast.Ident) error {
	if strings.HasPrefix(name.Key, "pg_") || catalog.IsSystemSchema(name.Key) {
		return sqlerr.At(name.Offset(), sqlerr.ReservedName, "the schema name %q is reserved for the system", name.Name)
	}
	if user := s.Schema().UserOfSchema(name.Key); user != catalog.NoID && !s.Rights().Has(user) {
		return sqlerr.At(name.Offset(), sqlerr.InsufficientPrivilege, "the schema name %q is kept for user %q", name.Name, s.Schema().NameOf(user))
	}
	return s.holdRoles(s.Scope.User)
}

func (s *Statement) requireAdmin(what string) error {
	if s.Rights().IsAdmin() {
		return nil
	}
	return sqlerr.New(sqlerr.InsufficientPrivilege, "only an administrator may %s", what)
}

func (s *Statement) createCatalog(node *ast.CreateCatalog) error {
	if err := s.requireAdmin("create a catalog"); err != nil {
		return err
	}
	if !node.Template.IsZero() {
		err := sqlerr.At(node.Template.Offset(), sqlerr.FeatureNotSupported, "copying a template into a catalog is not supported")
		return sqlerr.Hinted(err, "a server of :memory: or of a folder can copy databases, and so can Connector.Fork")
	}
	if err := s.RequireFree(catalog.NoID, catalog.Catalogs, node.Name); err != nil {
		if node.IfNotExists {
			s.Control.Notices.SkipExisting(sqlerr.DuplicateCatalog, "catalog", node.Name.Name)
			return nil
		}
		return err
	}
	header, err := s.NewHeader(catalog.NoID, node.Name.Name)
	if err != nil {
		return err
	}
	if !node.Owner.IsZero() {
		if header.Owner, err = s.findOwner(ast.RoleSpec{Pos: node.Owner.Pos, Name: node.Owner}); err != nil {
			return err
		}
	}
	if err := s.Put(&catalog.Catalog{Header: header}); err != nil || !s.meansWholeDatabase(node.Database) {
		return err
	}
	public, err := s.NewHeader(header.ID, "public")
	if err != nil {
		return err
	}
	public.Owner = header.Owner
	return s.Put(&catalog.Schema{Header: public})
}

// meansWholeDatabase reports whether a catalog that is called a DATABASE is made with the schema
// public, and dropped with all that it holds. A strict search path would make no schema by itself.
func (s *Statement) meansWholeDatabase(calledDatabase bool) bool {
	return calledDatabase && s.Scope.Dialect.Has(dialect.StrictSearchPath)
}

// alterDatabase sets the mode of every table, in any catalog, that has none of its own.
func (s *Statement) alterDatabase(node *ast.AlterDatabase) error {
	if err := s.requireAdmin("alter the database"); err != nil {
		return err
	}
	if _, err := s.findCatalog(node.Name); err != nil {
		return err
	}
	if node.RollbackImmediate {
		s.Host.RollBackOthers()
	}
	if err := s.Editor.Lock(s.Context, catalog.DefaultCatalog); err != nil {
		return err
	}
	database := s.Schema().Get(catalog.DefaultCatalog).Copy().(*catalog.Catalog)
	if database.Pessimistic != node.ReadCommittedSnapshot {
		return nil
	}
	for _, o := range slices.Collect(s.Schema().All()) {
		if t, ok := o.(*catalog.Table); ok && t.Concurrency == catalog.DatabaseDefault {
			if err := s.lockToChange(t, lock.Exclusive); err != nil {
				return err
			}
		}
	}
	database.Pessimistic = !node.ReadCommittedSnapshot
	return s.Put(database)
}
