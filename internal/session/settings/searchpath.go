package settings

import (
	"strings"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sql/parser"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// DefaultSchema is where a user's objects go unless it says otherwise.
func DefaultSchema(user catalog.Object) string {
	if user.Head().ID == catalog.Administrator {
		return "public"
	}
	return user.Head().Name
}

// DefaultPath is the search path that a user's connection starts with.
func DefaultPath(user catalog.Object, d dialect.Dialect) catalog.Path {
	if d.Has(dialect.StrictSearchPath) {
		return catalog.NewPath(catalog.DefaultCatalog, catalog.UserSchema, "public")
	}
	return catalog.NewPath(catalog.DefaultCatalog, DefaultSchema(user))
}

// FindCatalog returns the id of the catalog of that name.
func FindCatalog(schema *catalog.Snapshot, name string) (catalog.ID, error) {
	found := schema.Find(catalog.NoID, catalog.Catalogs, name)
	if found == nil {
		return catalog.NoID, sqlerr.New(sqlerr.InvalidCatalogName, "catalog %q does not exist", name)
	}
	return found.Head().ID, nil
}

func getCatalog(s *Settings) string { return s.schema().NameOf(s.Path.Catalog) }

func setCatalog(s *Settings, name string) error {
	id, err := FindCatalog(s.schema(), name)
	if err == nil {
		s.Path.Catalog = id
	}
	return err
}

func getSearchPath(s *Settings) string { return joinNames(s.Path.SchemaNames()) }

func joinNames(names []string) string {
	var quoted []string
	for _, name := range names {
		if name != "" {
			quoted = append(quoted, ast.QuoteIdent(name))
		}
	}
	return strings.Join(quoted, ", ")
}

func setSearchPath(s *Settings, list string) error {
	var names []string
	for _, item := range splitList(list) {
		name, err := parser.For(s.Path.Dialect).ParseName(item)
		if err != nil || len(name) != 1 {
			return invalid("search_path", list, "schema names separated by commas")
		}
		switch key := name[0].Key; {
		case s.Path.Dialect.Has(dialect.StrictSearchPath):
			names = append(names, name[0].Name)
		case key == catalog.UserSchema:
			if user := s.schema().Get(s.User()); user != nil {
				names = append(names, DefaultSchema(user))
			}
		case key == "pg_catalog", key == "pg_temp": // always searched
		default:
			names = append(names, name[0].Name)
		}
	}
	s.Path.Schemas = catalog.NewPath(s.Path.Catalog, names...).Schemas
	return nil
}

// splitList cuts at the commas outside double quotes, leaving out blank items.
func splitList(list string) (items []string) {
	start, quoted := 0, false
	for i := 0; i <= len(list); i++ {
		if i == len(list) || list[i] == ',' && !quoted {
			if item := strings.TrimSpace(list[start:i]); item != "" && item != `""` {
				items = append(items, item)
			}
			start = i + 1
		} else if list[i] == '"' {
			quoted = !quoted
		}
	}
	return items
}
