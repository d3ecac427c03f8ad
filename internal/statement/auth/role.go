package auth

import (
	"strings"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

func (s statement) createRole(node *ast.CreateRole) error {
	if err := s.requireAdmin("create a user or a role"); err != nil {
		return err
	}
	if node.IfNotExists && s.Schema().Named(catalog.NoID, catalog.Roles, node.Name) != nil {
		s.Control.Notices.SkipExisting(sqlerr.DuplicateObject, "role", node.Name.Name)
		return nil
	}
	if err := s.requireFreeName(node.Name); err != nil {
		return err
	}
	header, err := s.NewHeader(catalog.NoID, node.Name.Name)
	if err != nil {
		return err
	}
	// An owner may hand the role out, which its maker should not once it is no longer an administrator.
	header.Owner = catalog.Administrator
	return s.putRole(&catalog.Role{Header: header, User: node.User}, node.Options)
}

// requireFreeName fails if a role's name is taken, or is one that a user's default schema could not have.
func (s statement) requireFreeName(name ast.Ident) error {
	switch key := name.Key; {
	case key == "public", key == "none", key == "_system", key == "information_schema", strings.HasPrefix(key, "pg_"):
		return sqlerr.At(name.Offset(), sqlerr.ReservedName, "the role name %q is reserved", name.Name)
	}
	return s.RequireFree(catalog.NoID, catalog.Roles, name)
}

// requireOwnSchema fails if another ordinary user owns the schema that would be this user's default
// one. Unqualified names would lead to that other user's objects.
func (s statement) requireOwnSchema(user *catalog.Role) error {
	if err := s.lockMembership(); err != nil { // which waits for schemas that are yet to be committed
		return err
	}
	schema := s.Schema()
	for c := range schema.Children(catalog.NoID, catalog.Catalogs) {
		o := schema.Find(c.Head().ID, catalog.Schemas, user.Name)
		if o != nil && o.Head().Owner != user.ID && !schema.RightsOf(o.Head().Owner).IsAdmin() {
			err := sqlerr.New(sqlerr.DuplicateSchema, "the default schema of user %q would be one that %q owns", user.Name, schema.NameOf(o.Head().Owner))
			return sqlerr.Hinted(err, "rename the schema, or give it to an administrator")
		}
	}
	return nil
}

func isBuiltIn(role *catalog.Role) bool { return role.ID < catalog.FirstUserObjectID }

func (s statement) alterRole(node *ast.AlterRole) error {
	o, renames := node.Options, !node.RenameTo.IsZero()
	onlyPassword := !renames && o.Login == nil && o.Superuser == nil && o.InRoles == nil
	role, err := s.findRole(node.Role)
	if err != nil || !onlyPassword || role.ID != s.Scope.User || !role.User {
		if denied := s.requireAdmin("alter another user, or more than a password"); denied != nil {
			return denied
		}
	}
	if err != nil {
		return err
	}
	if isBuiltIn(role) && (role.ID != catalog.Administrator || renames || isOff(o.Login) || isOff(o.Superuser)) {
		return sqlerr.At(node.Role.Offset(), sqlerr.ReservedName, "cannot alter %s %q in that way: it is part of the system", role.Kind(), role.Name)
	}
	changed := role.Copy().(*catalog.Role)
	if renames {
		changed.Name = node.RenameTo.Name
		// A role may take its own name in another case.
		if changed.Name == role.Name || s.Schema().Named(catalog.NoID, catalog.Roles, node.RenameTo) != catalog.Object(role) {
			if err := s.requireFreeName(node.RenameTo); err != nil {
				return err
			}
		}
	}
	return s.putRole(changed, o)
}

func isOff(option *bool) bool { return option != nil && !*option }

// putRole stores a role with the options applied.
func (s statement) putRole(role *catalog.Role, o ast.RoleOptions) (err error) {
	switch {
	case o.NoPassword:
		role.Verifier = ""
	case o.Password != nil:
		if role.Verifier, err = VerifierFor(*o.Password, Iterations); err != nil {
			return err
		}
	}
	if o.Login != nil {
		role.User = *o.Login
	}
	if old, _ := s.Schema().Get(role.ID).(*catalog.Role); role.User && (old == nil || !old.User || old.Name != role.Name) {
		if err := s.requireOwnSchema(role); err != nil {
			return err
		}
	}
	if err := s.Put(role); err != nil {
		return err
	}
	self := []ast.RoleSpec{named(ast.NewIdent(0, role.Name))}
	if o.Superuser != nil && role.ID != catalog.Administrator {
		adminRole := []ast.Ident{ast.NewIdent(0, s.Schema().NameOf(catalog.AdminRole))}
		if err := s.changeMembers(&ast.GrantRole{Revoke: !*o.Superuser, Roles: adminRole, Grantees: self}); err != nil {
			return err
		}
	}
	if o.InRoles == nil {
		return nil
	}
	return s.changeMembers(&ast.GrantRole{Roles: o.InRoles, Grantees: self})
}
