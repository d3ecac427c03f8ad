package databases

import (
	"context"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/engine"
	"github.com/solidgo/solidgo/internal/session/settings"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement/admin"
)

// Account is whom a client claims to be. Neither the user nor the database need exist.
type Account struct {
	Database, User string
	// Verifier is empty if there is no such user, or it has no password.
	Verifier        string
	IsAdministrator bool // the built-in one

	home *member    // whose user it is
	id   catalog.ID // there
}

func findRole(schema *catalog.Snapshot, name string) *catalog.Role {
	role, _ := schema.Find(catalog.NoID, catalog.Roles, name).(*catalog.Role)
	return role
}

// Account looks for a user among those of the first database, and then among those of the one that is asked for.
func (s *Set) Account(database, user string) Account {
	account, role := Account{Database: database, User: user, home: s.first}, findRole(s.first.db.Schema(), user)
	if m, _ := s.find(database); role == nil && m != nil {
		account.home = m
		_ = s.with(m, func(db *engine.Database) error { // a stranger is not told why a file fails to open
			if own := findRole(db.Schema(), user); own != nil && !isCopy(own) {
				role = own
			}
			return nil
		})
	}
	if role != nil && role.User {
		account.id, account.Verifier, account.IsAdministrator = role.ID, role.Verifier, role.ID == catalog.Administrator
	}
	return account
}

// AdminVerifier returns AdminVerifierOf the first database.
func (s *Set) AdminVerifier() string { return AdminVerifierOf(s.first.db) }

// AdminVerifierOf returns the verifier of a database's administrator, which is empty while it has no password.
func AdminVerifierOf(db *engine.Database) string {
	return db.Schema().Get(catalog.Administrator).(*catalog.Role).Verifier
}

// LoginFailed reports a wrong password to the first database.
func (s *Set) LoginFailed(account Account) { s.first.db.Admin().LoginFailed(account.User) }

// Login is a client's session in one of the databases.
type Login struct {
	*engine.Session
	set    *Set
	member *member
	ended  chan struct{}
	// rolesFrom is the first database's schema as of the last Refresh.
	rolesFrom *catalog.Snapshot
}

// LogIn opens a session for an account that a client has proved, unless that has changed meanwhile.
func (s *Set) LogIn(account Account, d dialect.Dialect, start []settings.Assignment, remote *admin.Remote) (*Login, error) {
	server := s.first.db.Schema()
	if s.Account(account.Database, account.User) != account {
		return nil, sqlerr.New(sqlerr.InvalidPassword, "password authentication failed for user %q", account.User)
	}
	m, catalogName := s.find(account.Database)
	if m == nil {
		return nil, errUnknown(account.Database)
	}
	if err := s.first.db.Admin().Admit(); err != nil {
		return nil, err
	}
	options := s.sessionOptions(account.User)
	options.Catalog, options.Dialect, options.Settings, options.Remote = catalogName, d, start, remote
	if account.home == s.first {
		remote.ServerUser = account.id
	}
	l := &Login{set: s, member: m, ended: make(chan struct{}), rolesFrom: server}
	err := s.with(m, func(db *engine.Database) (err error) {
		if err := s.copyRolesFor(m, account.User); err != nil {
			return err
		}
		if l.Session, err = db.Connect(options); err == nil && m != s.first {
			if m.logins == nil {
				m.logins = make(map[*Login]struct{})
			}
			m.logins[l] = struct{}{}
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return l, nil
}

// sessionOptions are those of the handle, for a user who needs no password.
func (s *Set) sessionOptions(user string) engine.SessionOptions {
	o := s.handle.Session
	o.User, o.Password, o.Proven, o.Catalog, o.Schema, o.Abandoned, o.Dialect = user, "", true, "", "", nil, dialect.Postgres
	return o
}

func (s *Set) adminOptions() engine.SessionOptions {
	o := s.sessionOptions(s.first.db.Schema().NameOf(catalog.Administrator))
	o.Internal = true
	return o
}

// CheckSettings fails if a session of the administrator could not start with some settings.
func (s *Set) CheckSettings(start []settings.Assignment) error {
	options := s.adminOptions()
	options.Settings = start
	session, err := s.first.db.Connect(options)
	if err != nil {
		return err
	}
	return session.Close()
}

// run runs SQL in a session of its own.
func run(ctx context.Context, db *engine.Database, options engine.SessionOptions, text string) error {
	session, err := db.Connect(options)
	if err != nil {
		return err
	}
	defer session.Close() // which cannot be the database's last use
	script, err := session.Prepare(text)
	if err == nil {
		_, err = session.Exec(ctx, script, nil)
	}
	if err != nil {
		return sqlerr.Unpositioned(err)
	}
	return nil
}

// IsAdmin reports whether the session has the rights of an administrator of the whole server.
func (l *Login) IsAdmin() bool {
	view, err := l.View()
	user := l.Admin().Remote.ServerUser
	return err == nil && view.Rights.IsAdmin() && user != catalog.NoID && l.set.first.db.Schema().RightsOf(user).IsAdmin()
}

// Close ends the session.
func (l *Login) Close() error {
	err := l.Session.Close()
	close(l.ended)
	if m := l.member; m != l.set.first {
		m.mu.Lock()
		defer m.mu.Unlock()
		delete(m.logins, l)
	}
	return err
}
