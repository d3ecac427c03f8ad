package engine

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/solidgo/solidgo/internal/session"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement/ddl"
	"github.com/solidgo/solidgo/internal/store/lock"
)

// Session is one connection. One goroutine at a time calls it and its Results.
type Session struct {
	db    *Database
	state session.State
	families
	scripts map[string]*Script // in front of the database's cache, which has a lock

	// mu is held during every call, so that a timeout or another session can end this one between calls.
	mu    sync.Mutex
	ended error // why the session can no longer be used
	idle  idleTimer

	abandoned   *atomic.Bool // see SessionOptions
	undoneInSQL bool         // of the transactions since Begin, the last that a statement ended did not commit

	// unfinished is the open result, if any, whose statement still needs the transaction.
	unfinished  *cursor
	openQueries openQueries
	executing   cursor     // used by Exec, to spare an allocation
	running     *execution // the innermost query or write now being carried out

	call watchedCall // of anything but a Query
	// life is a context that is canceled when the session ends, or is about to. Every call's context follows it.
	life    context.Context
	endLife context.CancelCauseFunc

	// These are kept for reuse.
	idleContext *callContext
	idleChange  *ddl.Statement
	idleRows    []*nestedRows
}

// newSession returns a session that the database does not yet list, and that does not keep it open.
func (db *Database) newSession(o *session.Options, closed <-chan struct{}) *Session {
	s := &Session{db: db}
	o.ReadOnly = o.ReadOnly || db.readOnly
	s.state.Open(db.store, db.catalog, o)
	s.state.Control.Tx.MaxMemoryStoreBytes = max(db.server.PresentCacheBytes(), memoryDatabaseBytes)
	s.life, s.endLife = context.WithCancelCause(context.Background())
	s.families.open(s, closed)
	return s
}

// memoryDatabaseBytes is what a database in memory may hold, unless cache_size is larger.
const memoryDatabaseBytes = 2 << 30

func (db *Database) enlist(s *Session) {
	db.mu.Lock()
	defer db.mu.Unlock()
	if db.sessions == nil {
		db.sessions = make(map[*Session]struct{})
	}
	db.sessions[s] = struct{}{}
}

// delist removes the session from the database's list, and reports whether it was there.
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
	return cmp.Or(s.End(errConnectionClosed()), s.db.release())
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
	defer s.state.Control.Tx.Close()
	if s.unfinished != nil {
		s.unfinished.finish(reason)
	}
	s.state.Control.RollbackAll()
	s.families.close()
	return s.state.FreeTemporaryStorage()
}

// Dialect returns the dialect of the connection, which never changes.
func (s *Session) Dialect() dialect.Dialect { return s.state.Dialect }

// Database returns the database that the session is connected to.
func (s *Session) Database() *Database { return s.db }

// Zone returns the time zone in which to show values.
func (s *Session) Zone() *time.Location {
	s.mu.Lock() // End may be undoing a SET
	defer s.mu.Unlock()
	return s.state.Settings.Zone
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
	return s.state.Control.Explicit()
}

// Begin starts a transaction, as BEGIN does.
func (s *Session) Begin(modes ast.TransactionModes) error {
	return s.exclusively(func() error {
		s.undoneInSQL = false
		s.state.Settings.Follow(s.db.server.Parameters.Load())
		return s.state.Control.Begin(&ast.Begin{Modes: modes})
	})
}

// Commit commits the transaction that Begin started, however deeply BEGIN TRAN has nested it.
func (s *Session) Commit(ctx context.Context) error {
	return s.exclusively(func() error {
		if err := s.checkNotUndone(); err != nil {
			return err
		}
		err := s.state.Control.CommitAll(s.beginCall(ctx, &s.call, &commitText))
		s.endCall(&s.call, 0, err)
		return err
	})
}

var commitText = "COMMIT"

// Rollback undoes the transaction, if there is one.
func (s *Session) Rollback() error {
	return s.exclusively(func() error {
		s.state.Control.RollbackAll()
		return nil
	})
}

// exclusively runs an action that needs the transaction to itself.
func (s *Session) exclusively(action func() error) (err error) {
	s.mu.Lock()
	defer s.unlock(&err)
	if err := s.ready(); err != nil {
		return err
	}
	return action()
}

// ready prepares the session for a new statement, or returns why it cannot run one.
func (s *Session) ready() error {
	if s.life.Err() != nil {
		_ = s.end(context.Cause(s.life)) // it has been thrown out
	}
	if s.ended == nil && s.unfinished != nil {
		s.unfinished.buffer()
	}
	return s.ended
}

// unlock, when deferred, ends a call that locked s.mu.
func (s *Session) unlock(err *error) {
	if panicked := recover(); panicked != nil {
		// Each statement recovers its own panics. After one that gets this far, the session's state cannot be trusted.
		*err = sqlerr.Recovered(panicked)
		_ = s.end(*err)
	}
	s.armIdleTimer()
	s.mu.Unlock()
}

// Waiting reports whether the session is waiting for a lock or an event. Any goroutine may call it.
func (s *Session) Waiting() bool {
	if _, waiting := s.admin.Events.State(); waiting {
		return true
	}
	return slices.ContainsFunc(s.db.store.Locks(), func(l lock.Info) bool { return l.Owner == s.state.Control.Tx.ID() && !l.Granted })
}
