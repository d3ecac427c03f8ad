package engine

import (
	"cmp"
	"sync/atomic"
	"time"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/session"
	"github.com/solidgo/solidgo/internal/session/notice"
	"github.com/solidgo/solidgo/internal/session/settings"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement/admin"
)

// SessionOptions are what a connection starts with.
type SessionOptions struct {
	User, Password  string
	Catalog, Schema string
	Dialect         dialect.Dialect
	Relaxed         bool
	ReadOnly        bool
	Zone            *time.Location // nil is UTC
	WorkMemoryBytes int64          // 0 is the default
	LockTimeout     time.Duration  // 0 does not wait
	Functions       *session.GoFunctions
	// Settings are made after the rest, and count as the values at login.
	Settings []settings.Assignment
	// OnNotice, unless nil, is told of notices.
	OnNotice func(notice.Notice)
	// Proven says that the caller has made sure of the user, so that Password is not looked at.
	Proven bool
	// Internal marks a session that a server opens for its own work, which does not count as a login.
	Internal bool
	// Remote describes a client that came over the network.
	Remote *admin.Remote
	// Closed, unless nil, is closed with the handle, and then ends a wait for an event.
	Closed <-chan struct{}
	// Abandoned, unless nil, is set while a pool owes an error to its next stray COMMIT or ROLLBACK.
	Abandoned *atomic.Bool
}

// Connect logs in.
func (db *Database) Connect(o SessionOptions) (s *Session, err error) {
	defer catch(&err)
	schema := db.catalog.Snapshot()
	user, err := db.userOf(schema, &o)
	if err != nil {
		return nil, err
	}
	path := settings.DefaultPath(user, o.Dialect)
	path.Schemas = cmp.Or(o.Schema, path.Schemas)
	if o.Catalog != "" {
		if path.Catalog, err = settings.FindCatalog(schema, o.Catalog); err != nil {
			return nil, err
		}
	}
	if !db.retain() {
		return nil, errDatabaseClosed()
	}
	s = db.newSession(&session.Options{
		Login: user.ID, Path: path, Dialect: o.Dialect, Relaxed: o.Relaxed, ReadOnly: o.ReadOnly,
		Zone: o.Zone, WorkMemoryBytes: o.WorkMemoryBytes, LockTimeout: o.LockTimeout, Functions: o.Functions,
	}, o.Closed)
	s.abandoned, s.admin.Remote, s.state.Control.Tx.Remote = o.Abandoned, o.Remote, o.Remote != nil
	if err := s.state.Settings.Start(o.Settings); err != nil {
		return nil, cmp.Or(err, s.End(err), db.release())
	}
	if !o.Internal {
		s.state.Control.Notices.Receiver = o.OnNotice
		s.admin.Opened()
	}
	db.enlist(s)
	return s, nil
}

// userOf returns the user whom the options admit.
func (db *Database) userOf(schema *catalog.Snapshot, o *SessionOptions) (*catalog.Role, error) {
	if !o.Internal {
		if err := db.server.Admit(); err != nil {
			return nil, err
		}
	}
	if !o.Proven {
		user, err := db.logins.LogIn(schema, o.User, o.Password)
		if err != nil {
			db.server.LoginFailed(o.User)
		}
		return user, err
	}
	if user, _ := schema.Find(catalog.NoID, catalog.Roles, o.User).(*catalog.Role); user != nil && user.User {
		return user, nil
	}
	return nil, sqlerr.New(sqlerr.InvalidAuthorization, "role %q is not permitted to log in", o.User)
}
