package engine

import (
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
	"github.com/solidgo/solidgo/internal/session/notice"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	cursors "github.com/solidgo/solidgo/internal/statement/cursor"
	"github.com/solidgo/solidgo/internal/statement/notify"
	named "github.com/solidgo/solidgo/internal/statement/prepared"
	"github.com/solidgo/solidgo/internal/storage/spill"
)

// This file gives a network client access to its session's notices, notifications, named statements and cursors.

// Receive sets the receiver of the session's notices, and returns the queue of its notifications. Call it before
// any statement. onNotice is called during a statement, and wake by any goroutine once there is a notification.
func (s *Session) Receive(onNotice func(notice.Notice), wake func()) *notify.Listener {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.state.Control.Notices.Receiver = onNotice
	return s.channels.Receive(wake)
}

// Notice sends an ordinary notice about a statement that the server carries out itself.
func (s *Session) Notice(format string, args ...any) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.state.Control.Notices.Raise(notice.Ordinary, sqlerr.Success, format, args...)
}

// ListenOnChannels returns a listener on channels of the session's catalog. The listener is independent of the session.
func (s *Session) ListenOnChannels(names []string, wake func()) (l *notify.Listener, err error) {
	err = s.exclusively(func() (err error) {
		l, err = s.channels.ListenApart(names, wake)
		return err
	})
	return l, err
}

// Statements returns the named statements, for the goroutine that is using the session. Each is a *Described.
func (s *Session) Statements() *named.Statements { return &s.statements }

// Cursor describes a cursor that DECLARE made.
func (s *Session) Cursor(name string) (d cursors.Description, found bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.cursors.Describe(name)
}

// CloseCursor closes such a cursor.
func (s *Session) CloseCursor(name string) error {
	return s.exclusively(func() error { return s.cursors.Close(&ast.Close{Cursor: ast.Ident{Name: name, Exact: true}}) })
}

// NewBuffer returns an empty buffer that spills where the database's own work does.
func (db *Database) NewBuffer() spill.Buffer { return spill.Buffer{FS: db.fs} }

func (h *systemHost) PreparedStatements() []reader.PreparedStatement {
	return h.session.statements.List()
}

func (h *systemHost) Cursors() []reader.Cursor { return h.session.cursors.List() }
