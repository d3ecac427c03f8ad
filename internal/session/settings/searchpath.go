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

func getSearchPath(s *Settings) string {
	if s.searchPath == "" {
		return joinNames(s.Path.SchemaNames())
	}
	return s.searchPath
}

func joinNames(names []string) string {
	quoted := make([]string, len(names))
	for i, name := range names {
		quoted[i] = ast.QuoteIdent(name)
	}
	return strings.Join(quoted, ", ")
}

func (s *Settings) defaultSearchPath() string {
	if user := s.schema().Get(s.User()); user != nil {
		return ast.QuoteIdent(DefaultSchema(user))
	}
	return ""
}

func setSearchPath(s *Settings, list string) error {
	var names []string
	schema, hasUser := s.schema(), false
	for _, item := range splitList(list) {
		if item == catalog.UserSchema {
			item = ast.QuoteIdent(item)
		}
		name, err := parser.For(s.Path.Dialect).ParseName(item)
		if err != nil || len(name) != 1 {
			return invalid("search_path", list, "schema names separated by commas")
		}
		switch user := schema.NameOf(s.User()); {
		case name[0].Key == catalog.TemporarySchemaName || catalog.IsSystemSchema(name[0].Key):
			names = append(names, name[0].Key)
		case name[0].Key != catalog.UserSchema || s.Path.Dialect.Has(dialect.StrictSearchPath):
			names = append(names, name[0].Name)
		case s.User() == catalog.Administrator && schema.Find(s.Path.Catalog, catalog.Schemas, user) == nil:
			hasUser = true // the administrator's default schema is public, so one of its own name is not made on first use
		default:
			names = append(names, user)
		}
	}
	if hasUser && names == nil {
		names = []string{"public"}
	}
	s.searchPath, s.Path.Schemas = list, catalog.NewPath(s.Path.Catalog, names...).Schemas
	return nil
}

// followUser makes "$user" on the search path mean the present user.
func (s *Settings) followUser() error {
	if !strings.Contains(s.searchPath, catalog.UserSchema) {
		return nil
	}
	return setSearchPath(s, s.searchPath)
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
