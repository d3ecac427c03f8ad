package databases

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// The roles of the first database are the server's. Each other database has copies of them without
// passwords, so one that is dropped from the first can no longer log in to any.

// copyMark is the comment of a copy. It tells one whose original has been dropped from a database's own role.
const copyMark = "copy of a role of the server"

// copyRoles brings a member's copies up to date. The caller holds its lock.
func (s *Set) copyRoles(m *member) error {
	from := s.first.db.Schema()
	if m == s.first || m.rolesFrom == from || s.handle.Session.ReadOnly {
		return nil
	}
	if text := roleChanges(from, m.db.Schema()); text != "" {
		if err := run(context.Background(), m.db, s.adminOptions(), text); err != nil {
			return err
		}
	}
	for _, orphan := range orphans(from, m.db.Schema()) {
		// One that still owns something stays, though it cannot log in and nobody has it.
		_ = run(context.Background(), m.db, s.adminOptions(), "DROP ROLE "+ast.QuoteIdent(orphan.Name))
	}
	m.rolesFrom = from
	return nil
}

// orphans lists the copies in one schema whose originals are gone from another.
func orphans(from, in *catalog.Snapshot) (list []*catalog.Role) {
	for object := range in.Children(catalog.NoID, catalog.Roles) {
		if role := object.(*catalog.Role); role.Comment == copyMark && findRole(from, role.Name) == nil {
			list = append(list, role)
		}
	}
	return list
}

// roleChanges returns the SQL that gives one schema the roles of another, and the same memberships among them.
func roleChanges(from, to *catalog.Snapshot) string {
	var roles, revokes, grants strings.Builder
	for object := range from.Children(catalog.NoID, catalog.Roles) {
		role := object.(*catalog.Role)
		name, copied := ast.QuoteIdent(role.Name), findRole(to, role.Name)
		login := map[bool]string{true: "LOGIN", false: "NOLOGIN"}[role.User]
		switch {
		case copied == nil:
			fmt.Fprintf(&roles, "CREATE ROLE %s %s;", name, login)
		case copied.User != role.User || copied.Verifier != "":
			fmt.Fprintf(&roles, "ALTER ROLE %s %s PASSWORD NULL;", name, login)
		}
		if role.ID >= catalog.FirstUserObjectID && (copied == nil || copied.Comment != copyMark) {
			fmt.Fprintf(&roles, "COMMENT ON ROLE %s IS '%s';", name, copyMark)
		}
		wanted, present := membersOf(from, role), membersOf(to, copied)
		for _, member := range present {
			if !slices.Contains(wanted, member) && findRole(from, member) != nil {
				fmt.Fprintf(&revokes, "REVOKE %s FROM %s CASCADE;", name, ast.QuoteIdent(member))
			}
		}
		for _, member := range wanted {
			if !slices.Contains(present, member) {
				fmt.Fprintf(&grants, "GRANT %s TO %s;", name, ast.QuoteIdent(member))
			}
		}
	}
	for _, orphan := range orphans(from, to) {
		name := ast.QuoteIdent(orphan.Name)
		if orphan.User {
			fmt.Fprintf(&roles, "ALTER ROLE %s NOLOGIN;", name)
		}
		for _, member := range membersOf(to, orphan) {
			fmt.Fprintf(&revokes, "REVOKE %s FROM %s CASCADE;", name, ast.QuoteIdent(member))
		}
	}
	return roles.String() + revokes.String() + grants.String()
}

func membersOf(schema *catalog.Snapshot, role *catalog.Role) (names []string) {
	if role != nil {
		for _, grant := range role.Grants {
			names = append(names, schema.NameOf(grant.Grantee))
		}
	}
	return names
}

// concernsServerRoles reports whether a statement would change a copy of one of the server's roles.
func (l *Login) concernsServerRoles(node ast.Statement) bool {
	schema := l.set.first.db.Schema()
	shared := func(name ast.Ident) bool { return findRole(schema, name.Name) != nil }
	sharedSpec := func(spec ast.RoleSpec) bool {
		if spec.Kind == ast.RoleNamed || spec.Kind == ast.RolePublic {
			return shared(spec.Name)
		}
		return findRole(schema, l.user()) != nil
	}
	switch node := node.(type) {
	case *ast.AlterRole:
		return sharedSpec(node.Role)
	case *ast.GrantRole:
		return slices.ContainsFunc(node.Roles, shared) && slices.ContainsFunc(node.Grantees, sharedSpec)
	case *ast.Drop:
		isRole := node.Kind == ast.ObjectRole || node.Kind == ast.ObjectUser
		return isRole && slices.ContainsFunc(node.Names, func(name ast.Name) bool { return shared(name.Object()) })
	}
	return false
}

// changeServerRoles runs a statement about the server's roles in the first database, and copies its outcome at once.
func (l *Login) changeServerRoles(ctx context.Context, text string) error {
	s := l.set
	if l.InTransaction() {
		err := sqlerr.Unsupported("changing a role of the whole server inside a transaction of another database")
		return sqlerr.Hinted(err, "send the statement by itself, or connect to database %q", firstAlias)
	}
	if err := l.forward(ctx, s.first, text); err != nil {
		return err
	}
	l.member.mu.Lock()
	defer l.member.mu.Unlock()
	return s.copyRoles(l.member)
}
