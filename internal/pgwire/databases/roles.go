package databases

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// lockPatience is how long a statement waits for a lock while its member is locked. Logins wait
// meanwhile, and the holder may be the very client that the statement is run for.
const lockPatience = time.Second

// copyRoles brings a member's copies up to date, as far as it can, and returns the first failure. The caller holds its lock.
func (s *Set) copyRoles(m *member) (err error) {
	from := s.first.db.Schema()
	if m == s.first || m.rolesFrom == from || s.handle.Session.ReadOnly {
		return nil
	}
	for l := range m.logins {
		if reason := l.checkUser(from); reason != nil {
			l.Interrupt(reason)
		}
	}
	c := pairRoles(from, m.db.Schema())
	for _, step := range []func(*copies) []string{(*copies).withdrawals, (*copies).renames, (*copies).definitions, (*copies).grants} {
		if statements := step(c); len(statements) > 0 {
			err = cmp.Or(err, s.changeCopies(m, statements...))
			c = pairRoles(from, m.db.Schema())
		}
	}
	if err != nil {
		return err
	}
	for _, orphan := range c.orphans {
		// One that still owns something stays, though it cannot log in, has no role and nobody has it.
		_ = s.changeCopies(m, "DROP ROLE "+ast.QuoteIdent(orphan.Name))
	}
	m.rolesFrom = from
	return nil
}

// changeCopies runs statements together, or else each by itself, so that one that is refused holds up no other.
func (s *Set) changeCopies(m *member, statements ...string) error {
	options := s.adminOptions()
	options.LockTimeout = lockPatience
	err := run(context.Background(), m.db, options, strings.Join(statements, ";"))
	if err != nil && len(statements) > 1 && !sqlerr.Is(err, sqlerr.LockNotAvailable) {
		for _, text := range statements {
			_ = run(context.Background(), m.db, options, text) // err speaks for them all
		}
	}
	return err
}

// copyRolesFor is copyRoles for a user who is about to work in the member. It fails only if that user would
// have no copy there, or more rights than are its due. So no client of a database can keep the others out.
func (s *Set) copyRolesFor(m *member, user string) error {
	err := s.copyRoles(m)
	if m == s.first || err == nil && !s.handle.Session.ReadOnly {
		return nil
	}
	c := pairRoles(s.first.db.Schema(), m.db.Schema())
	role := findRole(c.local, user)
	if original := findRole(c.server, user); role != nil && (original == nil || c.copyOf[original.ID] == role) && !c.keepsWithdrawn(role.ID) {
		return nil
	}
	refusal := sqlerr.New(sqlerr.InvalidAuthorization, "the rights of user %q in database %q cannot be brought up to date", user, m.name)
	if err != nil {
		refusal.Detail, refusal.Hint = sqlerr.From(err).Message, sqlerr.From(err).Hint
	}
	return refusal
}

// checkUser fails if the user of a login to another database than the first is no longer the one who logged in.
func (l *Login) checkUser(server *catalog.Snapshot) error {
	id := l.Admin().Remote.ServerUser
	if id != catalog.NoID && server.Get(id) == nil {
		return sqlerr.New(sqlerr.InvalidAuthorization, "the user of this connection has been dropped")
	}
	if name := l.localUser(); id == catalog.NoID && findRole(server, name) != nil {
		return sqlerr.New(sqlerr.InvalidAuthorization, "the name %q has been given to a role of the whole server", name)
	}
	return nil
}

// localUser returns the present name, in its own database, of the user who logged in.
func (l *Login) localUser() string {
	return l.Admin().Server.Host.Schema().NameOf(l.Admin().Events.User)
}

// Refresh makes the changes to the server's roles count for the session, which cannot go on if that fails.
// It is called before each request of the client.
func (l *Login) Refresh() error {
	s, m := l.set, l.member
	if m == s.first {
		return nil
	}
	from := s.first.db.Schema()
	if from == l.rolesFrom {
		return nil
	}
	l.rolesFrom = from
	if err := l.checkUser(from); err != nil {
		return err
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	if s.copyRoles(m) == nil {
		return nil
	}
	user := l.Admin().Events.User
	if c := pairRoles(from, m.db.Schema()); c.local.Get(user) != nil && !c.keepsWithdrawn(user) {
		return nil
	}
	return sqlerr.New(sqlerr.InvalidAuthorization, "terminating connection because its user has lost a role, which a transaction keeps from being revoked")
}

// concernsServerRoles reports whether a statement would change a copy of one of the server's roles.
func (l *Login) concernsServerRoles(node ast.Statement) bool {
	schema := l.set.first.db.Schema()
	shared := func(name ast.Ident) bool { return findRole(schema, name.Name) != nil }
	sharedSpec := func(spec ast.RoleSpec) bool {
		if spec.Kind == ast.RoleNamed || spec.Kind == ast.RolePublic {
			return shared(spec.Name)
		}
		return l.Admin().Remote.ServerUser != catalog.NoID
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
