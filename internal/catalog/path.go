package catalog

import (
	"iter"
	"strings"

	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// Path says where unqualified names are looked up. It is comparable, so it can key a cache.
type Path struct {
	Catalog ID
	// Schemas holds the search path's names, separated by NUL. They need not exist. Those of
	// the temporary schema and of the system's schemas are in lower case.
	Schemas string
	// Temporary is the connection's schema of temporary objects, if it has one.
	Temporary ID
	// Dialect says how names match, and whether public is searched without being named.
	Dialect dialect.Dialect
	// User is whom UserSchema stands for, and who needs USAGE on a schema if the dialect asks for that.
	User ID
}

// TemporarySchemaName stands for the connection's own schema of temporary objects.
const TemporarySchemaName = "pg_temp"

// UserSchema, in a search path, stands for the schema that has the name of the user.
const UserSchema = "$user"

// NewPath returns a path through the named schemas of a catalog.
func NewPath(catalog ID, schemas ...string) Path {
	return Path{Catalog: catalog, Schemas: strings.Join(schemas, "\x00")}
}

// SchemaNames lists the search path.
func (p Path) SchemaNames() []string { return strings.Split(p.Schemas, "\x00") }

// IsSystemSchema reports whether a folded name is that of a schema of system tables.
func IsSystemSchema(name string) bool {
	return name == "pg_catalog" || name == "information_schema" || name == "_system"
}

// Lists reports whether the path names a schema in just that spelling.
func (p Path) Lists(name string) bool {
	for listed := range strings.SplitSeq(p.Schemas, "\x00") {
		if listed == name {
			return true
		}
	}
	return false
}

// FirstSchema is the first name on the path.
func (p Path) FirstSchema() string {
	first, _, _ := strings.Cut(p.Schemas, "\x00")
	return first
}

// CurrentSchema returns the name of the first schema on the path that exists, or that a user
// would get on first use. It is empty if there is none.
func (s *Snapshot) CurrentSchema(p Path, user ID) string {
	for name := range strings.SplitSeq(p.Schemas, "\x00") {
		if name == UserSchema {
			name = s.NameOf(p.User)
		}
		if schema := s.along(p, p.Catalog, Schemas, name); schema != nil && s.mayUse(p, schema) {
			return schema.Head().Name
		}
		if name == TemporarySchemaName || IsSystemSchema(name) || !p.Dialect.Has(dialect.StrictSearchPath) && s.MayClaimSchema(user, name) {
			return name
		}
	}
	return ""
}

// UserOfSchema returns the user whose default schema has that name, or NoID.
func (s *Snapshot) UserOfSchema(name string) ID {
	role, _ := s.Find(NoID, Roles, name).(*Role)
	switch {
	case role != nil && role.ID == Public:
		return Administrator
	case role != nil && role.User:
		return role.ID
	}
	return NoID
}

// MayClaimSchema reports whether a name is that of the default schema of a user whose rights user has.
func (s *Snapshot) MayClaimSchema(user ID, name string) bool {
	owner := s.UserOfSchema(name)
	return owner != NoID && s.RightsOf(user).Has(owner)
}

// PathOf returns the path that starts in a schema, as the body of a routine in it does.
func (s *Snapshot) PathOf(schema ID, d dialect.Dialect) Path {
	h := s.Get(schema).Head()
	p := Path{Catalog: h.Parent, Schemas: h.Name, Dialect: d}
	if d.Has(dialect.StrictSearchPath) {
		p.Schemas += "\x00public"
	}
	return p
}

// Searched yields the schemas in which a name with the given qualifier (none, a
// schema, or a catalog and a schema) is looked up, in order.
func (s *Snapshot) Searched(p Path, qualifier []string) iter.Seq[ID] {
	return func(yield func(ID) bool) { s.search(p, qualifier, yield) }
}

// search is Searched for a caller that must not allocate.
func (s *Snapshot) search(p Path, qualifier []string, yield func(ID) bool) {
	visit := func(catalog ID, name string) bool {
		schema := s.along(p, catalog, Schemas, name)
		return schema == nil || !s.mayUse(p, schema) || yield(schema.Head().ID)
	}
	switch len(qualifier) {
	case 0:
		// The temporary schema comes first, unless the path gives it a place.
		if p.Temporary != NoID && !p.Lists(TemporarySchemaName) && !yield(p.Temporary) {
			return
		}
		for name := range strings.SplitSeq(p.Schemas, "\x00") {
			if name == UserSchema {
				name = s.NameOf(p.User)
			}
			if name == TemporarySchemaName && p.Temporary != NoID && !yield(p.Temporary) || !visit(p.Catalog, name) {
				return
			}
		}
		if !p.Dialect.Has(dialect.StrictSearchPath) {
			visit(p.Catalog, "public")
		}
	case 1:
		if p.Temporary != NoID && ast.Fold(qualifier[0]) == TemporarySchemaName {
			yield(p.Temporary)
			return
		}
		visit(p.Catalog, qualifier[0])
	case 2:
		if catalog := s.along(p, NoID, Catalogs, qualifier[0]); catalog != nil {
			visit(catalog.Head().ID, qualifier[1])
		}
	}
}

// along is Find as the dialect of a path matches names.
func (s *Snapshot) along(p Path, parent ID, space Namespace, name string) Object {
	return s.find(newName(parent, space, name), p.Dialect.Has(dialect.ExactNames))
}

// mayUse reports whether the user of a path may look names up in a schema.
func (s *Snapshot) mayUse(p Path, schema Object) bool {
	return p.User == NoID || p.User == Administrator || !schema.(*Schema).NeedsUsage(p.Dialect) || s.RightsOf(p.User).Allows(schema, Usage, 0)
}

// Resolve returns the object that a name of one to three parts means, or nil.
func (s *Snapshot) Resolve(p Path, space Namespace, name []string) (o Object) {
	last := len(name) - 1
	if space == Routines && last == 0 {
		p.Temporary = NoID // or a caller could choose what the routines of others call
	}
	s.search(p, name[:last], func(schema ID) bool {
		o = s.along(p, schema, space, name[last])
		return o == nil
	})
	return o
}

// Lookup is Resolve for a name in a statement, with NotFound at the name's position.
func (s *Snapshot) Lookup(p Path, rights Rights, space Namespace, kind string, name ast.Name) (Object, error) {
	parts := make([]string, len(name))
	for i, part := range name {
		parts[i] = part.Name
	}
	if o := s.Resolve(p, space, parts); o != nil {
		return o, nil
	}
	return nil, sqlerr.Positioned(s.NotFound(p, rights, space, kind, parts), name.Offset())
}

// NotFound is the error for a name that Resolve did not find, with a near miss among
// the objects that the rights reach. kind is what was looked for, such as "table".
func (s *Snapshot) NotFound(p Path, rights Rights, space Namespace, kind string, name []string) *sqlerr.Error {
	code := sqlerr.UndefinedObject
	switch space {
	case Relations:
		code = sqlerr.UndefinedTable
	case Routines:
		code = sqlerr.UndefinedFunction
	}
	last := len(name) - 1
	if last == 1 {
		if schema := s.along(p, p.Catalog, Schemas, name[0]); schema != nil && !s.mayUse(p, schema) {
			return Denied(schema)
		}
	}
	err := sqlerr.New(code, "%s %q does not exist", kind, strings.Join(name, "."))
	if p.Dialect.Has(dialect.ExactNames) {
		for schema := range s.Searched(p, name[:last]) {
			if o := s.Find(schema, space, name[last]); o != nil && space != Indexes && rights.Sees(o) {
				return sqlerr.Hinted(err, "names match exactly in this dialect; write %s", ast.QuoteIdent(o.Head().Name))
			}
		}
	}
	return sqlerr.Suggest(err, name[last], func(yield func(string) bool) {
		for schema := range s.Searched(p, name[:last]) {
			for o := range s.Children(schema, space) {
				if space != Indexes && rights.Sees(o) && !yield(o.Head().Name) {
					return
				}
			}
		}
	})
}
