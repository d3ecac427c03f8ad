package render

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/oid"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/value"
)

// ColumnKeywords are the words that PostgreSQL lets name a column but not a function or a type, in order.
var ColumnKeywords = []string{
	"between", "bigint", "bit", "boolean", "char", "character", "coalesce", "dec", "decimal", "exists", "extract", "float",
	"greatest", "grouping", "inout", "int", "integer", "interval", "least", "national", "nchar", "none", "normalize", "nullif",
	"numeric", "out", "overlay", "position", "precision", "real", "row", "setof", "smallint", "substring", "time", "timestamp",
	"treat", "trim", "values", "varchar", "xmlattributes", "xmlconcat", "xmlelement", "xmlexists", "xmlforest", "xmlnamespaces",
	"xmlparse", "xmlpi", "xmlroot", "xmlserialize", "xmltable",
}

// QuotePostgres is ast.QuoteIdent, but quotes all that PostgreSQL does.
func QuotePostgres(name string) string {
	if _, isKeyword := slices.BinarySearch(ColumnKeywords, name); isKeyword {
		return `"` + name + `"`
	}
	return ast.QuoteIdent(name)
}

// IsVisible reports whether the search path finds something of a schema by its bare name.
func IsVisible(schema *catalog.Snapshot, path catalog.Path, parent catalog.ID, space catalog.Namespace, name string) bool {
	found := schema.Resolve(path, space, []string{name})
	return found != nil && found.Head().Parent == parent
}

// PostgresName is Name as PostgreSQL spells it.
func PostgresName(schema *catalog.Snapshot, path catalog.Path, o catalog.Object) string {
	return PostgresNameIn(schema, path, o.Head().Parent, o.Namespace(), o.Head().Name)
}

// PostgresNameIn is PostgresName for whatever has a name in a schema.
func PostgresNameIn(schema *catalog.Snapshot, path catalog.Path, parent catalog.ID, space catalog.Namespace, name string) string {
	text := QuotePostgres(name)
	if IsVisible(schema, path, parent, space, name) {
		return text
	}
	h := schema.Get(parent).Head()
	if text = QuotePostgres(h.Name) + "." + text; h.Parent != catalog.NoID && h.Parent != path.Catalog {
		text = QuotePostgres(schema.NameOf(h.Parent)) + "." + text
	}
	return text
}

// PostgresType spells a type with its modifiers, as format_type does.
func PostgresType(schema *catalog.Snapshot, path catalog.Path, t value.Type) string {
	switch {
	case t.Kind == value.Array && !t.IsVector():
		return PostgresType(schema, path, t.Element()) + "[]"
	case t.User != nil:
		return PostgresName(schema, path, schema.Get(catalog.ID(t.User.ID)))
	}
	return oid.BuiltInOf(t).Format(oid.Modifier(t))
}
