package engine

import (
	"github.com/solidgo/solidgo/internal/query/write"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/statement/admin"
	"github.com/solidgo/solidgo/internal/statement/assertion"
	cursors "github.com/solidgo/solidgo/internal/statement/cursor"
	"github.com/solidgo/solidgo/internal/statement/ddl"
	"github.com/solidgo/solidgo/internal/statement/event"
	"github.com/solidgo/solidgo/internal/statement/locktable"
	"github.com/solidgo/solidgo/internal/statement/notify"
	named "github.com/solidgo/solidgo/internal/statement/prepared"
	"github.com/solidgo/solidgo/internal/statement/routine"
	"github.com/solidgo/solidgo/internal/statement/upkeep"
)

// families holds what the families of statements keep for one connection.
type families struct {
	routines   routine.Machine
	deferred   *write.Deferred
	upkeep     upkeep.Keeper
	tableLocks locktable.Locks
	admin      admin.Connection
	statements named.Statements
	cursors    cursors.Cursors
	channels   notify.Connection
}

// open readies the families of a new session. A wait for an event ends once closed is closed.
func (f *families) open(s *Session, closed <-chan struct{}) {
	state, server := &s.state, &s.db.server
	f.admin.Server, f.admin.Session, f.admin.IsJob = server, (*administered)(s), state.IsJob
	f.admin.Events = event.Queue{Hub: &server.Events, Receiver: event.Receiver{Connection: state.Control.Tx.ID(), User: state.Settings.Login}, Closed: closed}
	f.routines = routine.NewMachine(state, (*nestedRunner)(s), &f.admin.Events, &f.admin, &s.db.programs)
	within := s.within
	f.deferred = write.NewDeferred(state.Control, within)
	f.upkeep = upkeep.Keeper{Session: state, Checker: assertion.NewChecker(state.Control, within), Within: within}
	f.tableLocks.Session = state
	f.cursors.Session, f.cursors.TempFiles = state, s.db.fs
	f.channels.Session, f.channels.Hub, state.Channels = state, &s.db.channels, &f.channels
	state.Routines, state.BuildIndex = &f.routines, ddl.BuildPrivateIndex
}

// reset clears the state of each family, for DISCARD ALL.
func (f *families) reset() error {
	f.admin.Reset()
	f.statements.Clear()
	f.cursors.CloseAll()
	if err := f.channels.Listen(&ast.Listen{Unlisten: true}); err != nil {
		return err
	}
	return f.tableLocks.Unlock(&ast.UnlockTables{})
}

// close frees what outlasts the transactions of a session that has ended.
func (f *families) close() {
	f.cursors.CloseAll()
	f.channels.Close()
}
