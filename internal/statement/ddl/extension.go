package ddl

import (
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// isBuiltInExtension recognizes the extensions that migrations install to generate UUIDs.
// Those functions are built in, so there is nothing to create or drop.
func isBuiltInExtension(name ast.Ident) bool {
	return name.Key == "pgcrypto" || name.Key == "uuid-ossp"
}

func createExtension(node *ast.CreateExtension) error {
	if name := node.Name; !isBuiltInExtension(name) {
		return sqlerr.At(name.Offset(), sqlerr.FeatureNotSupported, "extension %q is not supported", name.Name)
	}
	if schema := node.Schema; !schema.IsZero() && schema.Key != "public" && schema.Key != "pg_catalog" {
		return sqlerr.At(schema.Offset(), sqlerr.FeatureNotSupported, "extension %q is built in, and cannot be put in schema %q", node.Name.Name, schema.Name)
	}
	return nil
}

func dropExtensions(node *ast.Drop) error {
	for _, name := range node.Names {
		if !node.IfExists && !isBuiltInExtension(name.Object()) {
			return sqlerr.At(name.Offset(), sqlerr.UndefinedObject, "extension %q does not exist", name.Object().Name)
		}
	}
	return nil
}
