package engine

import (
	"context"
	"database/sql/driver"
	"log/slog"
	"sync"
	"sync/atomic"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

// Handle is one program's claim on a database, with the options that its sessions start with.
// A file is not opened until it is needed, and until then the options may be changed.
type Handle struct {
	Options Options
	Session SessionOptions

	logger *slog.Logger
	done   chan struct{} // closed by Close

	mu     sync.Mutex
	db     *Database
	closed bool

	abandoned atomic.Bool // see SessionOptions
}

// HandleOf returns the handle inside a *solidgo.Connector. The root package sets it, which
// lets the module's other packages reach the engine without a way in through the public API.
var HandleOf func(driver.Connector) *Handle

// NewHandle returns a handle whose database is not yet open. logger may be nil.
func NewHandle(options Options, session SessionOptions, logger *slog.Logger) *Handle {
	h := &Handle{Options: options, Session: session, logger: logger, done: make(chan struct{})}
	h.Session.Closed, h.Session.Abandoned = h.done, &h.abandoned
	return h
}

func errDatabaseClosed() error {
	return sqlerr.New(sqlerr.ConnectionDoesNotExist, "the database is closed")
}

// Database returns the handle's database, opening it if need be.
func (h *Handle) Database() (*Database, error) { return h.open(context.Background()) }

// open is Database, unless ctx has ended by the time that it is the caller's turn.
func (h *Handle) open(ctx context.Context) (db *Database, err error) {
	h.mu.Lock()
	isNew := false
	switch db = h.db; {
	case h.closed:
		err = errDatabaseClosed()
	case ctx.Err() != nil:
		db, err = nil, sqlerr.Canceled(ctx)
	case db == nil:
		options := h.Options
		options.Functions = h.Session.Functions
		if db, err = Open(options); err == nil {
			h.adopt(db)
			isNew = true
		}
	}
	if h.mu.Unlock(); isNew {
		db.server.RepeatOutdated(h.logger)
	}
	return db, err
}

// awaitDatabase is Database for a caller who stops waiting when ctx ends. Opening may wait for recovery, and for another
// handle that is opening or closing the file. One that has begun by then is finished in the background, for the next caller.
func (h *Handle) awaitDatabase(ctx context.Context) (db *Database, err error) {
	if h.mu.TryLock() {
		db = h.db
		if h.mu.Unlock(); db != nil {
			return db, nil
		}
	}
	canceled := ctx.Done()
	if canceled == nil {
		return h.Database()
	}
	type outcome struct {
		db  *Database
		err error
	}
	done := make(chan outcome, 1)
	go func() {
		db, err := h.open(ctx)
		done <- outcome{db, err}
	}()
	select {
	case opened := <-done:
		return opened.db, opened.err
	case <-canceled:
		return nil, sqlerr.Canceled(ctx)
	}
}

// adopt takes over one use of db.
func (h *Handle) adopt(db *Database) {
	h.db = db
	db.server.AddLogger(h.logger)
}

// Share makes a handle that has yet to open its own database use that of another.
func (h *Handle) Share(other *Handle) error {
	db, err := other.Database()
	if err != nil {
		return err
	}
	if !db.retain() {
		return errDatabaseClosed()
	}
	db.countHandle()
	h.mu.Lock()
	defer h.mu.Unlock()
	h.adopt(db)
	return nil
}

// Connect logs in with the handle's options.
func (h *Handle) Connect(ctx context.Context) (*Session, error) {
	db, err := h.awaitDatabase(ctx)
	if err != nil {
		return nil, err
	}
	return db.Connect(h.Session)
}

// Fork returns a handle on a private copy of a database in memory, as last committed.
func (h *Handle) Fork() (*Handle, error) {
	if h.Options.Path != "" {
		return nil, sqlerr.Unsupported("forking a database that is not in memory")
	}
	db, err := h.Database()
	if err == nil {
		db, err = db.Fork()
	}
	if err != nil {
		return nil, err
	}
	fork := NewHandle(Options{}, h.Session, h.logger)
	fork.adopt(db)
	return fork, nil
}

// Close gives up the handle. The last one leaves the file whole, and the database closes with its last handle and session.
func (h *Handle) Close() error {
	h.mu.Lock()
	defer h.mu.Unlock()
	db := h.db
	h.db, h.closed = nil, true
	if db == nil {
		return nil
	}
	close(h.done)
	defer db.server.RemoveLogger(h.logger)
	return db.Close()
}
