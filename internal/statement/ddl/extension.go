package ddl

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/session/notice"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

func isBuiltInExtension(name ast.Ident) bool {
	for _, e := range catalog.BuiltInExtensions {
		if e.Name == name.Key {
			return true
		}
	}
	return false
}

// noteExtension records whether an extension has been created in the current catalog, which is all that creating one does.
func (s *Statement) noteExtension(name string, created bool) error {
	c := s.Schema().Get(s.Scope.Path.Catalog).Copy().(*catalog.Catalog)
	if slices.Contains(c.Extensions, name) == created {
		if created {
			s.Control.Notices.SkipExisting(sqlerr.DuplicateObject, "extension", name)
		} else {
			s.Control.Notices.Raise(notice.Ordinary, sqlerr.Success, "extension %q does not exist, skipping", name)
		}
		if created {
			s.Control.Notices.SkipExisting(sqlerr.DuplicateObject, "extension", name)
		} else {
			s.Control.Notices.Raise(notice.Ordinary, sqlerr.Success, "extension %q does not exist, skipping", name)
		}
		return nil
	}
	if c.Extensions = slices.DeleteFunc(slices.Clone(c.Extensions), func(other string) bool { return other == name }); created {
		c.Extensions = append(c.Extensions, name)
	}
	return s.Put(c)
}

func (s *Statement) createExtension(node *ast.CreateExtension) error {
	if name := node.Name; !isBuiltInExtension(name) {
		return sqlerr.At(name.Offset(), sqlerr.FeatureNotSupported, "extension %q is not supported", name.Name)
	}
	if schema := node.Schema; !schema.IsZero() && schema.Key != "public" && schema.Key != "pg_catalog" {
		return sqlerr.At(schema.Offset(), sqlerr.FeatureNotSupported, "extension %q is built in, and cannot be put in schema %q", node.Name.Name, schema.Name)
	}
	return s.noteExtension(node.Name.Key, true)
}

func (s *Statement) dropExtensions(node *ast.Drop) error {
	for _, name := range node.Names {
		if !node.IfExists && !isBuiltInExtension(name.Object()) {
			return sqlerr.At(name.Offset(), sqlerr.UndefinedObject, "extension %q does not exist", name.Object().Name)
		}
		if err := s.noteExtension(name.Object().Key, false); err != nil {
			return err
		}
	}
	return nil
}
