// Package session holds what one connection owns: its transaction, its view of the catalog, its settings,
// the numbers that it has drawn from sequences, and its own rows of temporary tables. It runs no statement.
//
// A State belongs to the goroutine that is using the connection, except where a method says otherwise.
package session

import (
	"cmp"
	"context"
	"sync"
	"time"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/live"
	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/session/sequence"
	"github.com/solidgo/solidgo/internal/session/settings"
	"github.com/solidgo/solidgo/internal/session/transaction"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/store/table"
)

// State is one connection. It must not be copied once Open has been called.
type State struct {
	Store     *table.Store
	Control   *transaction.Control
	Editor    *live.Editor
	Settings  settings.Settings
	Sequences sequence.Generator
	Functions *GoFunctions
	// Dialect is the connection's. A running routine has its own, which is in the Scope.
	Dialect dialect.Dialect
	// Status has the outcome of the previous statement, for @@ERROR and @@ROWCOUNT.
	Status function.Status
	// IsJob says that the connection runs a background job, and has no client.
	IsJob bool

	// Routines lists what is running, for the functions that report it.
	Routines RoutineStack
	// Channels carries out the built-in functions that belong to LISTEN and NOTIFY.
	Channels function.Channels
	// BuildIndex makes an index of the connection's own rows of a table.
	BuildIndex func(ctx context.Context, tx *table.Tx, rows *table.Table, id table.IndexID, t *catalog.Table, index *catalog.Index) (*table.Index, error)
	// NestedSteps counts what routines have done, so that a statement whose rows they are
	// fetching can tell whether anything ran between two rows.
	NestedSteps uint64

	loginPath  catalog.Path
	routine    routineScope
	private    privateTables
	verified   *catalog.Snapshot // the schema in which the login and the role were last found good
	settingsMu sync.Mutex        // among the workers of a parallel query
}

// RoutineStack is the routines and triggers that a connection is running, the outermost first.
type RoutineStack interface {
	Procedures() []function.Routine
	Triggers() []function.Routine
}

// Options are what a connection starts with, once its user has logged in.
type Options struct {
	Login, Role     catalog.ID
	Path            catalog.Path
	Dialect         dialect.Dialect
	Relaxed         bool
	ReadOnly        bool
	Zone            *time.Location // nil is UTC
	WorkMemoryBytes int64          // 0 is the default
	LockTimeout     time.Duration  // 0 does not wait
	Functions       *GoFunctions
	IsJob           bool
}

const defaultWorkMemoryBytes = 64 << 20

// Open initializes a zero State.
func (s *State) Open(store *table.Store, shared *live.Catalog, o *Options) {
	tx := store.NewTx()
	tx.LockTimeout = o.LockTimeout
	s.Store, s.Functions, s.IsJob, s.loginPath = store, o.Functions, o.IsJob, o.Path
	s.Dialect, o.Path.Dialect, s.loginPath.Dialect, s.loginPath.User = o.Dialect, o.Dialect, o.Dialect, o.Login
	s.Sequences = sequence.Generator{Store: store, Tx: tx}
	s.Control = transaction.NewControl(tx, o.Relaxed, o.ReadOnly)
	s.Control.Dialect = o.Dialect
	s.Editor = shared.NewEditor(tx, s.Control)
	s.Settings = settings.Settings{
		Login: o.Login, Role: o.Role, Path: o.Path, Zone: cmp.Or(o.Zone, time.UTC),
		WorkMemoryBytes: cmp.Or(o.WorkMemoryBytes, defaultWorkMemoryBytes),
	}
	s.Settings.Attach(s.Control, s.Editor.Snapshot)
}

// JobOptions returns the options of a connection that is to run a background job for the present scope.
func (s *State) JobOptions() Options {
	scope := s.Scope()
	o := Options{
		Login: s.Settings.Login, Role: s.Settings.Role, Path: catalog.Path{Catalog: scope.Path.Catalog, Schemas: scope.Path.Schemas},
		Relaxed: s.Control.Defaults.Relaxed, Zone: s.Settings.Zone, WorkMemoryBytes: s.Settings.WorkMemoryBytes,
		LockTimeout: s.Control.Tx.LockTimeout, Functions: s.Functions, Dialect: scope.Dialect, IsJob: true,
	}
	if scope.User != s.Settings.User() {
		o.Login, o.Role = scope.User, catalog.NoID // a routine's owner
	}
	return o
}

// Schema returns the session's view of the catalog, in which its user must still exist and hold its role.
func (s *State) Schema() (*catalog.Snapshot, error) {
	schema := s.Editor.Snapshot()
	if schema == s.verified {
		return schema, nil
	}
	if schema.Get(s.Settings.Login) == nil {
		return nil, sqlerr.New(sqlerr.InvalidAuthorization, "the connection's user has been dropped")
	}
	if role := s.Settings.Role; role != catalog.NoID && (schema.Get(role) == nil || !schema.RightsOf(s.Settings.Login).Has(role)) {
		s.Settings.Role = catalog.NoID
	}
	s.verified = schema
	return schema, nil
}

// SchemaToWorkIn is Schema for a statement that counts as work, and so may begin a transaction implicitly.
func (s *State) SchemaToWorkIn() (*catalog.Snapshot, error) {
	schema, err := s.Schema()
	if err != nil {
		return nil, err
	}
	return schema, s.BeginImplicitly()
}

// BeginImplicitly turns the transaction of a top-level statement into one that the program must end, if the session asks for that.
func (s *State) BeginImplicitly() error {
	if !s.Settings.ImplicitTransactions || s.Control.Explicit() || s.InRoutine() {
		return nil
	}
	return s.Control.Begin(&ast.Begin{})
}

// AwaitsSchemaCommit reports whether the schema is newer than the snapshot: it comes from a commit
// that this snapshot does not see, and that a new one would see at once or very soon.
func (s *State) AwaitsSchemaCommit(snapshot *table.Snapshot) bool {
	if s.Editor.Since() <= snapshot.Timestamp() {
		return false
	}
	level := s.Control.Tx.Options().Isolation
	return level == table.ReadCommitted || level == table.ReadUncommitted
}

// RecordOutcome notes how a statement went, for @@ERROR and @@ROWCOUNT, and returns err.
func (s *State) RecordOutcome(rowsAffected int64, err error) error {
	s.Status.ErrorNumber, s.Status.RowCount = 0, rowsAffected
	if err != nil {
		s.Status.ErrorNumber, s.Status.RowCount = int64(max(sqlerr.From(err).Number, 1)), 0
	}
	return err
}
