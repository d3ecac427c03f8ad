package ddl

import (
	"fmt"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

var namespaces = [...]catalog.Namespace{
	ast.ObjectTable: catalog.Relations, ast.ObjectView: catalog.Relations, ast.ObjectMaterializedView: catalog.Relations,
	ast.ObjectSequence: catalog.Relations, ast.ObjectIndex: catalog.Indexes,
	ast.ObjectDomain: catalog.Types, ast.ObjectType: catalog.Types,
	ast.ObjectSchema: catalog.Schemas, ast.ObjectCatalog: catalog.Catalogs, ast.ObjectAssertion: catalog.Assertions,
	ast.ObjectProcedure: catalog.Routines, ast.ObjectFunction: catalog.Routines,
	ast.ObjectTrigger: catalog.Triggers, ast.ObjectEvent: catalog.Events,
	ast.ObjectUser: catalog.Roles, ast.ObjectRole: catalog.Roles,
}

func describe(o catalog.Object) string { return fmt.Sprintf("%s %q", o.Kind(), o.Head().Name) }

// isMissing reports whether err is one that IF EXISTS forgives.
func isMissing(err error) bool {
	if err == nil {
		return false
	}
	switch sqlerr.From(err).Code {
	case sqlerr.UndefinedTable, sqlerr.UndefinedObject, sqlerr.UndefinedFunction, sqlerr.InvalidSchemaName, sqlerr.InvalidCatalogName:
		return true
	}
	return false
}

// Find returns the object that has a name in the namespace of a kind; for an index, its
// table. on, if not nil, is the table of a trigger or an index.
func (s *Statement) Find(kind ast.ObjectKind, name, on ast.Name) (catalog.Object, error) {
	return s.findAs(s.Scope.Path.Wording(namespaces[kind], kind.String()), kind, name, on)
}

// findAs is Find with the word that an error has for what is missing.
func (s *Statement) findAs(word string, kind ast.ObjectKind, name, on ast.Name) (catalog.Object, error) {
	schema, last := s.Schema(), name.Object()
	switch space := namespaces[kind]; {
	case space == catalog.Catalogs:
		return s.findCatalog(last)
	case space == catalog.Schemas:
		parent, err := s.findCatalog(name.Schema())
		if err != nil {
			return nil, err
		}
		if o := schema.Named(parent.Head().ID, space, last); o != nil {
			return o, nil
		}
		return nil, noSuchSchema(last)
	case space == catalog.Roles:
		return s.FindRole(ast.RoleSpec{Pos: last.Pos, Name: last})
	case space == catalog.Triggers:
		return s.findTrigger(name, on)
	case on != nil:
		t, err := s.FindTable(on)
		if err == nil && t.IndexOf(last) == nil {
			err = sqlerr.At(last.Offset(), sqlerr.UndefinedObject, "index %q does not exist on %s", last.Name, describe(t))
		}
		return t, err
	default:
		return schema.Lookup(s.Scope.Path, s.Rights(), space, word, name)
	}
}

// findCatalog returns the named catalog, or for a zero name the current one.
func (s *Statement) findCatalog(name ast.Ident) (catalog.Object, error) {
	if name.IsZero() {
		if o := s.Schema().Get(s.Scope.Path.Catalog); o != nil {
			return o, nil
		}
		return nil, sqlerr.Hinted(sqlerr.New(sqlerr.InvalidCatalogName, "the current catalog has been dropped"), "choose another with SET CATALOG")
	}
	if o := s.Schema().Named(catalog.NoID, catalog.Catalogs, name); o != nil {
		return o, nil
	}
	return nil, sqlerr.At(name.Offset(), sqlerr.InvalidCatalogName, "catalog %q does not exist", name.Name)
}

func noSuchSchema(name ast.Ident) error {
	return sqlerr.At(name.Offset(), sqlerr.InvalidSchemaName, "schema %q does not exist", name.Name)
}

// findTrigger looks on the given table, or else on every table along the search path.
func (s *Statement) findTrigger(name, on ast.Name) (catalog.Object, error) {
	schema, last := s.Schema(), name.Object()
	var found catalog.Object
	if on != nil {
		t, err := s.Find(ast.ObjectTable, on, nil)
		if err != nil {
			return nil, err
		}
		found = schema.Named(t.Head().ID, catalog.Triggers, last)
	} else {
		var qualifier []string
		for _, part := range name.Qualifier() {
			qualifier = append(qualifier, part.Name)
		}
		for parent := range schema.Searched(s.Scope.Path, qualifier) {
			for t := range schema.Children(parent, catalog.Relations) {
				trigger := schema.Named(t.Head().ID, catalog.Triggers, last)
				if trigger != nil && found != nil {
					err := sqlerr.At(last.Offset(), sqlerr.AmbiguousFunction, "more than one table has a trigger %q", last.Name)
					return nil, sqlerr.Hinted(err, "name the table with ON")
				} else if trigger != nil {
					found = trigger
				}
			}
			if found != nil {
				break
			}
		}
	}
	if found == nil {
		return nil, sqlerr.At(last.Offset(), sqlerr.UndefinedObject, "trigger %q does not exist", last.Name)
	}
	return found, nil
}

// FindRole returns the user or role that spec names.
func (s *Statement) FindRole(spec ast.RoleSpec) (catalog.Object, error) {
	var role catalog.Object
	switch schema := s.Schema(); spec.Kind {
	case ast.RoleNamed:
		role = schema.Named(catalog.NoID, catalog.Roles, spec.Name)
	case ast.RolePublic:
		role = schema.Get(catalog.Public)
	case ast.RoleSessionUser:
		role = schema.Get(s.Login)
	default:
		role = schema.Get(s.Scope.User)
	}
	if role == nil {
		err := sqlerr.At(spec.Offset(), sqlerr.UndefinedObject, "role %q does not exist", spec.Name.Name)
		return nil, sqlerr.Numbered(err, sqlerr.NumberUnknownUser)
	}
	return role, nil
}

// FindTable returns a table or a materialized view.
func (s *Statement) FindTable(name ast.Name) (*catalog.Table, error) {
	o, err := s.Find(ast.ObjectTable, name, nil)
	if err != nil {
		return nil, err
	}
	t, ok := o.(*catalog.Table)
	if !ok {
		return nil, wrongKind(o, ast.ObjectTable, name)
	}
	return t, nil
}

// findKind is Find, but refuses an object of another kind in the same namespace.
func (s *Statement) findKind(kind ast.ObjectKind, name, on ast.Name) (catalog.Object, error) {
	return s.findKindAs(s.Scope.Path.Wording(namespaces[kind], kind.String()), kind, name, on)
}

func (s *Statement) findKindAs(word string, kind ast.ObjectKind, name, on ast.Name) (catalog.Object, error) {
	o, err := s.findAs(word, kind, name, on)
	if err != nil {
		return nil, err
	}
	matches := o.Kind() == kind.String()
	switch kind {
	case ast.ObjectIndex, ast.ObjectUser, ast.ObjectRole:
		matches = true
	case ast.ObjectDomain:
		matches = isDomain(o.(*catalog.Type).Type)
	}
	if !matches {
		return nil, wrongKind(o, kind, name)
	}
	return o, nil
}

func wrongKind(o catalog.Object, wanted ast.ObjectKind, name ast.Name) error {
	err := sqlerr.At(name.Offset(), sqlerr.WrongObjectType, "%q is not a %s", o.Head().Name, wanted)
	err.Detail = "it is a " + o.Kind()
	return err
}

// RequireOwner fails unless the user may alter the object. A trigger also answers to its table's owner.
func (s *Statement) RequireOwner(o catalog.Object) error {
	if _, isTrigger := o.(*catalog.Trigger); s.Rights().Owns(o) || isTrigger && s.ownsParent(o) {
		return nil
	}
	return sqlerr.New(sqlerr.InsufficientPrivilege, "must be owner of %s", describe(o))
}

func (s *Statement) ownsParent(o catalog.Object) bool {
	parent := s.Schema().Get(o.Head().Parent)
	return parent != nil && s.Rights().Owns(parent)
}

// FindColumn returns the visible column of t that has the name.
func FindColumn(t *catalog.Table, name ast.Ident) (*catalog.Column, error) {
	if c := t.ColumnOf(name); c != nil {
		return c, nil
	}
	err := sqlerr.At(name.Offset(), sqlerr.UndefinedColumn, "column %q does not exist in %q", name.Name, t.Name)
	err.Table = t.Name
	return nil, sqlerr.Suggest(err, name.Name, func(yield func(string) bool) {
		for i := range t.Columns {
			if !t.Columns[i].Hidden && !yield(t.Columns[i].Name) {
				return
			}
		}
	})
}

// findColumns returns the ids of the named columns of t, none of which may be named twice.
func findColumns(t *catalog.Table, names []ast.Ident) ([]catalog.ColumnID, error) {
	ids := make([]catalog.ColumnID, len(names))
	for i, name := range names {
		c, err := FindColumn(t, name)
		if err != nil {
			return nil, err
		}
		for _, earlier := range ids[:i] {
			if earlier == c.ID {
				return nil, sqlerr.At(name.Offset(), sqlerr.DuplicateColumn, "column %q appears twice", name.Name)
			}
		}
		ids[i] = c.ID
	}
	return ids, nil
}
