package engine

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/live"
	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/query/write"
	"github.com/solidgo/solidgo/internal/session/sequence"
	"github.com/solidgo/solidgo/internal/session/settings"
	"github.com/solidgo/solidgo/internal/session/transaction"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement/admin"
	"github.com/solidgo/solidgo/internal/statement/assertion"
	"github.com/solidgo/solidgo/internal/statement/ddl"
	"github.com/solidgo/solidgo/internal/statement/event"
	"github.com/solidgo/solidgo/internal/statement/locktable"
	"github.com/solidgo/solidgo/internal/statement/routine"
	"github.com/solidgo/solidgo/internal/store/lock"
)

// Session is one connection. One goroutine at a time calls it and its Results.
type Session struct {
	db         *Database
	control    *transaction.Control
	editor     *live.Editor
	settings   settings.Settings
	settingsMu sync.Mutex
	loginPath  catalog.Path
	sequences  sequence.Generator
	private    privateTables
	deferred   *write.Deferred
	checker    *assertion.Checker
	tableLocks locktable.Locks
	scripts    map[string]*Script // in front of the database's cache, which has a lock

	// mu is held during every call, so that a timeout or another session can end this one between calls.
	mu    sync.Mutex
	ended error // why the session can no longer be used
	idle  idleTimer

	abandoned   *atomic.Bool // see SessionOptions
	undoneInSQL bool         // of the transactions since Begin, the last that a statement ended did not commit

	// unfinished is the open result, if any, whose statement still needs the transaction.
	unfinished *cursor
	streams    streams
	executing  cursor // used by Exec, to spare an allocation
	// running is the innermost statement now being carried out, and routine the scope that it runs in.
	running  *execution
	routine  *scope
	routines routineHost

	admin admin.Connection
	call  watchedCall // of anything but a Query
	// life ends when the session does, or is about to. Every call's context follows it.
	life      context.Context
	endLife   context.CancelCauseFunc
	spareLine *lifeline

	spareChange *ddl.Statement

	verified *catalog.Snapshot // the schema in which the login and the role were last found good
	status   function.Status
}

// SessionOptions are what a connection starts with.
type SessionOptions struct {
	User, Password  string
	Catalog, Schema string
	Relaxed         bool
	ReadOnly        bool
	Zone            *time.Location // nil is UTC
	WorkMemoryBytes int64          // 0 is the default
	LockTimeout     time.Duration  // 0 does not wait
	Functions       *routine.GoFunctions
	// Closed, unless nil, is closed with the handle, and then ends a wait for an event.
	Closed <-chan struct{}
	// Abandoned, unless nil, is set while a pool owes an error to its next stray COMMIT or ROLLBACK.
	Abandoned *atomic.Bool
}

const defaultWorkMemoryBytes = 64 << 20

// Connect logs in.
func (db *Database) Connect(o SessionOptions) (s *Session, err error) {
	defer catch(&err)
	if err := db.server.Admit(); err != nil {
		return nil, err
	}
	schema := db.catalog.Snapshot()
	user, err := db.logins.LogIn(schema, o.User, o.Password)
	if err != nil {
		db.server.LoginFailed(o.User)
		return nil, err
	}
	path := catalog.NewPath(catalog.DefaultCatalog, cmp.Or(o.Schema, settings.DefaultSchema(user)))
	if o.Catalog != "" {
		if path.Catalog, err = settings.FindCatalog(schema, o.Catalog); err != nil {
			return nil, err
		}
	}
	if !db.retain() {
		return nil, errDatabaseClosed()
	}
	s = db.newSession(user.ID, path, o)
	s.abandoned = o.Abandoned
	db.enlist(s)
	return s, nil
}

// newSession returns a session that the database does not yet list, and that does not keep it open.
func (db *Database) newSession(login catalog.ID, path catalog.Path, o SessionOptions) *Session {
	tx := db.store.NewTx()
	tx.LockTimeout = o.LockTimeout
	s := &Session{db: db, loginPath: path, sequences: sequence.Generator{Store: db.store, Tx: tx}}
	s.control = transaction.NewControl(tx, o.Relaxed, o.ReadOnly || db.readOnly)
	s.editor = db.catalog.NewEditor(tx, s.control)
	s.tableLocks = locktable.Locks{Control: s.control, Editor: s.editor}
	s.deferred = write.NewDeferred(s.control, s.within)
	s.checker = assertion.NewChecker(s.control, s.within)
	s.settings = settings.Settings{
		Login: login, Path: path, Zone: cmp.Or(o.Zone, time.UTC),
		WorkMemoryBytes: cmp.Or(o.WorkMemoryBytes, defaultWorkMemoryBytes),
	}
	tx.MaxMemoryStoreBytes = max(db.server.PresentCacheBytes(), memoryDatabaseBytes)
	s.routines.init(s, o.Functions)
	s.settings.Attach(s.control, s.editor.Snapshot)
	s.life, s.endLife = context.WithCancelCause(context.Background())
	s.admin.Server, s.admin.Session = &db.server, (*administered)(s)
	s.admin.Events = event.Queue{Hub: &db.server.Events, Receiver: event.Receiver{Connection: tx.ID(), User: login}, Closed: o.Closed}
	return s
}

// memoryDatabaseBytes is what a database in memory may hold, unless cache_size is larger.
const memoryDatabaseBytes = 2 << 30

func (db *Database) enlist(s *Session) {
	s.admin.Opened()
	db.mu.Lock()
	defer db.mu.Unlock()
	if db.sessions == nil {
		db.sessions = make(map[*Session]struct{})
	}
	db.sessions[s] = struct{}{}
}

// delist reports whether the session was listed.
func (s *Session) delist() bool {
	s.db.mu.Lock()
	defer s.db.mu.Unlock()
	_, listed := s.db.sessions[s]
	delete(s.db.sessions, s)
	return listed
}

func errConnectionClosed() error {
	return sqlerr.New(sqlerr.ConnectionDoesNotExist, "the connection is closed")
}

// Close rolls back any transaction and ends the session. Close its Results first.
func (s *Session) Close() (err error) {
	if !s.delist() {
		return nil
	}
	return cmp.Or(s.End(errConnectionClosed()), s.db.Close())
}

// End frees all that the session holds, once its current call returns, and makes its
// later calls fail with the reason. Any goroutine may call it.
func (s *Session) End(reason error) (err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.end(reason)
}

func (s *Session) end(reason error) (err error) {
	defer catch(&err)
	if s.ended != nil {
		return nil
	}
	s.ended = reason
	s.endLife(reason)
	defer s.admin.Ended(reason, s.idle.expired)
	s.idle.stop()
	defer s.control.Tx.Close()
	if s.unfinished != nil {
		s.unfinished.finish(reason)
	}
	s.control.RollbackAll()
	return s.freeTemporaryStorage()
}

// Zone returns the time zone in which to show values.
func (s *Session) Zone() *time.Location {
	s.mu.Lock() // End may be undoing a SET
	defer s.mu.Unlock()
	return s.settings.Zone
}

// Err returns why the session can no longer run statements, or nil.
func (s *Session) Err() error {
	if s.life.Err() == nil {
		return nil
	}
	return context.Cause(s.life)
}

// InTransaction reports whether there is a transaction, perhaps a failed one, for the program to end.
func (s *Session) InTransaction() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.control.Explicit()
}

// Begin starts a transaction, as BEGIN does.
func (s *Session) Begin(modes ast.TransactionModes) error {
	return s.between(func() error {
		s.undoneInSQL = false
		return s.control.Begin(&ast.Begin{Modes: modes})
	})
}

// Commit commits the transaction that Begin started, however deeply BEGIN TRAN has nested it.
func (s *Session) Commit(ctx context.Context) error {
	return s.between(func() error {
		if err := s.checkNotUndone(); err != nil {
			return err
		}
		err := s.control.CommitAll(s.beginCall(ctx, &s.call, &commitText))
		s.endCall(&s.call, 0, err)
		return err
	})
}

var commitText = "COMMIT"

// Rollback undoes the transaction, if there is one.
func (s *Session) Rollback() error {
	return s.between(func() error {
		s.control.RollbackAll()
		return nil
	})
}

// between runs an action that needs the transaction to itself.
func (s *Session) between(action func() error) (err error) {
	s.mu.Lock()
	defer s.leave(&err)
	if err := s.ready(); err != nil {
		return err
	}
	return action()
}

// ready makes way for a new statement.
func (s *Session) ready() error {
	if s.life.Err() != nil {
		_ = s.end(context.Cause(s.life)) // it has been thrown out
	}
	if s.ended == nil && s.unfinished != nil {
		s.unfinished.buffer()
	}
	return s.ended
}

// leave, when deferred, ends a call that locked s.mu.
func (s *Session) leave(err *error) {
	if panicked := recover(); panicked != nil {
		// Statements recover for themselves. Past them, the session's state is in doubt.
		*err = sqlerr.Recovered(panicked)
		_ = s.end(*err)
	}
	s.armIdleTimer()
	s.mu.Unlock()
}

// schema returns the session's view of the catalog, in which its user must still exist and hold its role.
func (s *Session) schema() (*catalog.Snapshot, error) {
	schema := s.editor.Snapshot()
	if schema == s.verified {
		return schema, nil
	}
	if schema.Get(s.settings.Login) == nil {
		return nil, sqlerr.New(sqlerr.InvalidAuthorization, "the connection's user has been dropped")
	}
	if role := s.settings.Role; role != catalog.NoID && (schema.Get(role) == nil || !schema.RightsOf(s.settings.Login).Has(role)) {
		s.settings.Role = catalog.NoID
	}
	s.verified = schema
	return schema, nil
}

// Waiting reports whether the session is waiting for a lock or an event. Any goroutine may call it.
func (s *Session) Waiting() bool {
	if _, waiting := s.admin.Events.State(); waiting {
		return true
	}
	return slices.ContainsFunc(s.db.store.Locks(), func(l lock.Info) bool { return l.Owner == s.control.Tx.ID() && !l.Granted })
}
