package engine

import (
	"context"
	"log/slog"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/statement/admin"
)

// These are what a network server needs of the engine beyond what the driver does.

// Logger returns the logger that the handle was given, or nil.
func (h *Handle) Logger() *slog.Logger { return h.logger }

// Schema returns the committed catalog.
func (db *Database) Schema() *catalog.Snapshot { return db.catalog.Snapshot() }

// Admin returns the administration of the database.
func (db *Database) Admin() *admin.Server { return &db.server }

// Admin returns what administration knows of the session.
func (s *Session) Admin() *admin.Connection { return &s.admin }

// Text returns the text that the script was parsed from, which the positions in its errors refer to.
func (s *Script) Text() string { return s.text }

// Len returns the number of the script's statements.
func (s *Script) Len() int { return len(s.statements) }

// Part returns a script of just one of the statements, which shares its text and its plans.
func (s *Script) Part(i int) *Script {
	part := *s
	part.statements, part.atomic, part.queriesFrom = s.statements[i:i+1], false, 0
	return &part
}

// EmptyRows counts the rows of a query that selects no column, which Next does not give.
func (r *Results) EmptyRows() int64 { return r.current.emptyRows }

// TransactionStatus says whether a session has a transaction for its client to end.
type TransactionStatus uint8

// The statuses. The transaction of a pipeline counts as Idle.
const (
	Idle TransactionStatus = iota
	InTransaction
	InFailedTransaction
)

// Status is what a client is told after each answer.
type Status struct {
	Transaction TransactionStatus
	// SettingChanges grows whenever a setting may have changed.
	SettingChanges uint64
}

// Status returns the session's present status.
func (s *Session) Status() Status {
	s.mu.Lock()
	defer s.mu.Unlock()
	status := Status{SettingChanges: s.state.Settings.Changes()}
	switch control := s.state.Control; {
	case !control.Explicit() || control.Implicit():
	case control.Count() == 0:
		status.Transaction = InFailedTransaction
	default:
		status.Transaction = InTransaction
	}
	return status
}

// Setting returns a setting as SHOW does. The name is in lower case.
func (s *Session) Setting(name string) (string, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.state.Settings.Get(name)
}

// Failed returns the error that statements get in a failed transaction, or nil.
func (s *Session) Failed() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.state.Control.Failed()
}

// BeginPipeline begins a transaction, unless there is one. It lasts until CommitPipeline or Fail, unless a statement ends it or is BEGIN.
func (s *Session) BeginPipeline() error {
	return s.exclusively(func() error {
		s.state.Control.BeginImplicit()
		return nil
	})
}

// CommitPipeline commits the transaction if it is one that BeginPipeline began.
func (s *Session) CommitPipeline(ctx context.Context) (err error) {
	s.mu.Lock()
	defer s.unlock(&err)
	if !s.state.Control.Implicit() {
		return s.ended
	}
	if err := s.ready(); err != nil {
		return err
	}
	err = s.state.Control.CommitImplicit(s.beginCall(ctx, &s.call, &commitText))
	s.endCall(&s.call, 0, err)
	return err
}

// Fail is Refuse for any error that a client is sent. It also rolls back the transaction of a pipeline.
func (s *Session) Fail(cause error) {
	_ = s.Refuse(cause) // which returns cause
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.state.Control.Implicit() {
		s.failTransaction(cause)
	}
}

// Interrupt makes the session's running statement and all later ones fail with the reason. Any goroutine may call it.
func (s *Session) Interrupt(reason error) { s.endLife(reason) }

// AfterEnd calls action, on a goroutine of its own, once Err is no longer nil.
func (s *Session) AfterEnd(action func()) { context.AfterFunc(s.life, action) }
