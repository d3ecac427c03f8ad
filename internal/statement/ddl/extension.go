package ddl

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// Creating an extension only records it, since its functions are built in. Without
// dialect.PostgresCatalog every built-in extension counts as there already, and stays.

func findBuiltInExtension(name ast.Ident) *catalog.BuiltInExtension {
	for i := range catalog.BuiltInExtensions {
		if e := &catalog.BuiltInExtensions[i]; e.Name == name.Key {
			return e
		}
	}
	return nil
}

// putExtension replaces the current catalog's record of an extension with another, if one is given.
func (s *Statement) putExtension(name string, record ...catalog.Extension) error {
	if err := s.Editor.Lock(s.Context, s.Scope.Path.Catalog); err != nil {
		return err
	}
	c := s.Schema().Get(s.Scope.Path.Catalog).Copy().(*catalog.Catalog)
	c.Extensions = append(slices.DeleteFunc(slices.Clone(c.Extensions), func(e catalog.Extension) bool { return e.Name == name }), record...)
	return s.Put(c)
}

func (s *Statement) createExtension(node *ast.CreateExtension) error {
	name, builtIn := node.Name, findBuiltInExtension(node.Name)
	if builtIn == nil {
		return sqlerr.At(name.Offset(), sqlerr.FeatureNotSupported, "extension %q is not supported", name.Name)
	}
	_, exists := s.Schema().Extension(s.Scope.Path.Catalog, builtIn.Name)
	switch strict := s.Follows(dialect.PostgresCatalog); {
	case exists && node.IfNotExists:
		s.Control.Notices.SkipExisting(sqlerr.DuplicateObject, "extension", builtIn.Name)
		return nil
	case exists && strict:
		return sqlerr.At(name.Offset(), sqlerr.DuplicateObject, "extension %q already exists", builtIn.Name)
	}
	schema, err := s.extensionSchema(node)
	if err != nil || exists {
		return err
	}
	return s.putExtension(builtIn.Name, catalog.Extension{Name: builtIn.Name, Schema: schema, Owner: s.Scope.User, Comment: builtIn.Comment})
}

// extensionSchema returns the schema that an extension goes in, or NoID for pg_catalog.
func (s *Statement) extensionSchema(node *ast.CreateExtension) (catalog.ID, error) {
	name, strict := node.Schema, s.Follows(dialect.PostgresCatalog)
	if name.IsZero() && strict {
		name = s.ident(node.Pos, s.Schema().CurrentSchema(s.Scope.Path, s.Scope.User))
	} else if name.IsZero() {
		name = ast.NewIdent(node.Pos, "public")
	}
	switch schema := s.Schema().Named(s.Scope.Path.Catalog, catalog.Schemas, name); {
	case schema != nil:
		return schema.Head().ID, nil
	case name.Key == "pg_catalog", !strict && (node.IfNotExists || name.Key == "public"):
		return catalog.NoID, nil
	case node.Schema.IsZero():
		return catalog.NoID, sqlerr.At(node.Offset(), sqlerr.InvalidSchemaName, "no schema has been selected to create in")
	}
	return catalog.NoID, noSuchSchema(name)
}

// ownExtension returns an extension that the statement may change.
func (s *Statement) ownExtension(name ast.Ident) (catalog.Extension, error) {
	e, exists := s.Schema().Extension(s.Scope.Path.Catalog, name.Key)
	switch {
	case !exists:
		return e, sqlerr.At(name.Offset(), sqlerr.UndefinedObject, "extension %q does not exist", name.Name)
	case !s.Rights().Has(e.Owner):
		return e, sqlerr.At(name.Offset(), sqlerr.InsufficientPrivilege, "must be owner of extension %q", e.Name)
	}
	return e, nil
}

func (s *Statement) dropExtensions(node *ast.Drop) error {
	for _, name := range node.Names {
		e, err := s.ownExtension(name.Object())
		switch {
		case err == nil:
			err = s.putExtension(e.Name)
		case node.IfExists && sqlerr.Is(err, sqlerr.UndefinedObject):
			s.Control.Notices.SkipMissing(err)
			continue
		case findBuiltInExtension(name.Object()) != nil && !s.Follows(dialect.PostgresCatalog):
			continue
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (s *Statement) commentOnExtension(node *ast.Comment) error {
	e, err := s.ownExtension(node.Name.Object())
	if err == nil {
		e.Comment, err = s.commentText(node)
	}
	if err != nil {
		return err
	}
	return s.putExtension(e.Name, e)
}
