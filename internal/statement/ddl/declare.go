package ddl

import (
	"strings"
	"time"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// Place returns the schema in which the user may create an object of the given name.
// A user's default schema and the connection's temporary one are made on first use.
func (s *Statement) Place(name ast.Name, temporary bool) (*catalog.Schema, error) {
	qualifier := name.Schema()
	switch {
	case qualifier.Key == catalog.TemporarySchemaName, temporary && qualifier.IsZero():
		return s.temporarySchema()
	case temporary:
		return nil, sqlerr.At(name.Offset(), sqlerr.InvalidTableDefinition, "cannot create a temporary object in the schema %q", qualifier.Name)
	}
	parent, err := s.findCatalog(name.Catalog())
	if err != nil {
		return nil, err
	}
	candidates := qualifier.Name
	if qualifier.IsZero() && s.Follows(dialect.StrictSearchPath) {
		candidates = s.Schema().CurrentSchema(s.Scope.Path, s.Scope.User)
	} else if qualifier.IsZero() {
		candidates = s.Scope.Path.Schemas
	}
	for candidate := range strings.SplitSeq(candidates, "\x00") {
		if schema, err := s.schemaToCreateIn(parent.Head().ID, candidate); schema != nil || err != nil {
			return schema, err
		}
	}
	if !qualifier.IsZero() {
		return nil, noSuchSchema(qualifier)
	}
	missing := sqlerr.At(name.Offset(), sqlerr.InvalidSchemaName, "no schema has been selected to create in")
	if current := s.Scope.Path.FirstSchema(); current != "" && !s.Follows(dialect.StrictSearchPath) {
		sqlerr.Hinted(missing, "schema %q does not exist; make it with CREATE SCHEMA", current)
	}
	return nil, missing
}

// placeRelation is Place for a table, view or sequence, which is temporary if the search path begins with pg_temp.
func (s *Statement) placeRelation(name ast.Name, temporary bool) (*catalog.Schema, error) {
	byPath := len(name) == 1 && s.Scope.Path.Lists(catalog.TemporarySchemaName) &&
		s.Schema().CurrentSchema(s.Scope.Path, s.Scope.User) == catalog.TemporarySchemaName
	return s.Place(name, temporary || byPath)
}

// schemaToCreateIn returns nil if there is no such schema and it is not the user's to make.
func (s *Statement) schemaToCreateIn(parent catalog.ID, name string) (*catalog.Schema, error) {
	if schema, ok := s.Schema().Named(parent, catalog.Schemas, s.ident(0, name)).(*catalog.Schema); ok {
		if !s.Rights().Allows(schema, catalog.Create, 0) {
			return nil, catalog.Denied(schema)
		}
		return schema, nil
	}
	if !s.Schema().MayClaimSchema(s.Scope.User, name) || s.Follows(dialect.StrictSearchPath) {
		return nil, nil
	}
	header, err := s.NewHeader(parent, name)
	if err != nil {
		return nil, err
	}
	header.Owner = s.Schema().UserOfSchema(name)
	schema := &catalog.Schema{Header: header}
	return schema, s.Put(schema)
}

// NewHeader returns the header of a new object that the user owns.
func (s *Statement) NewHeader(parent catalog.ID, name string) (catalog.Header, error) {
	id, err := s.Editor.NewID()
	return catalog.Header{ID: id, Parent: parent, Name: name, Owner: s.Scope.User, Dialect: s.Scope.Dialect, Created: time.Now().Unix()}, err
}

// Declare places a new, lasting object and checks that its name is free.
func (s *Statement) Declare(space catalog.Namespace, name ast.Name) (catalog.Header, error) {
	schema, err := s.Place(name, false)
	if err != nil {
		return catalog.Header{}, err
	}
	if schema.Temporary {
		return catalog.Header{}, sqlerr.At(name.Offset(), sqlerr.FeatureNotSupported, "only tables, views and sequences can be temporary")
	}
	if err := s.RequireFree(schema.ID, space, name.Object()); err != nil {
		return catalog.Header{}, err
	}
	return s.NewHeader(schema.ID, name.Object().Name)
}

// declareRelation is Declare for a table, view or sequence. With ifNotExists, a name that is taken gives a header with no ID.
func (s *Statement) declareRelation(name ast.Name, temporary, ifNotExists bool) (header catalog.Header, isTemporary bool, err error) {
	schema, err := s.placeRelation(name, temporary)
	if err != nil {
		return header, false, err
	}
	if err := s.RequireFree(schema.ID, catalog.Relations, name.Object()); err != nil {
		if ifNotExists {
			s.Control.Notices.SkipExisting(sqlerr.DuplicateTable, "relation", name.Object().Name)
			err = nil
		}
		return header, false, err
	}
	header, err = s.NewHeader(schema.ID, name.Object().Name)
	return header, schema.Temporary, err
}

// RequireFree fails if a name is taken under parent.
func (s *Statement) RequireFree(parent catalog.ID, space catalog.Namespace, name ast.Ident) error {
	holder := s.Schema().Named(parent, space, name)
	if holder == nil && s.Follows(dialect.StrictQueries) {
		return s.requireFreeBeside(parent, space, name)
	}
	if holder == nil {
		return nil
	}
	code, kind := sqlerr.DuplicateObject, holder.Kind()
	switch space {
	case catalog.Relations:
		if code = sqlerr.DuplicateTable; s.Follows(dialect.PostgresWording) {
			kind = "relation"
		}
	case catalog.Indexes:
		return s.indexExists(name)
	case catalog.Routines:
		code = sqlerr.DuplicateFunction
	case catalog.Schemas:
		code = sqlerr.DuplicateSchema
	case catalog.Catalogs:
		code = sqlerr.DuplicateCatalog
	}
	return sqlerr.At(name.Offset(), code, "%s %q already exists", kind, name.Name)
}

// requireFreeBeside fails for a name that PostgreSQL would find taken in another namespace. There tables and
// indexes share one, and each table and view is a type too.
func (s *Statement) requireFreeBeside(parent catalog.ID, space catalog.Namespace, name ast.Ident) error {
	var holder catalog.Object
	switch space {
	case catalog.Relations:
		if t, ok := s.Schema().Named(parent, catalog.Indexes, name).(*catalog.Table); ok && t.IndexOf(name).Origin != catalog.ForeignKeySupport {
			return s.indexExists(name)
		}
		holder = s.Schema().Named(parent, catalog.Types, name)
	case catalog.Types:
		if o := s.Schema().Named(parent, catalog.Relations, name); asTable(o) != nil {
			holder = o
		}
	}
	if holder == nil {
		return nil
	}
	return sqlerr.At(name.Offset(), sqlerr.DuplicateObject, "%s already has that name, and a table is a type too", describe(holder))
}

func (s *Statement) indexExists(name ast.Ident) error {
	if s.Follows(dialect.PostgresWording) {
		return sqlerr.At(name.Offset(), sqlerr.DuplicateTable, "relation %q already exists", name.Name)
	}
	return sqlerr.At(name.Offset(), sqlerr.DuplicateTable, "index %q already exists", name.Name)
}
