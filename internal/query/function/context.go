package function

import (
	"context"
	"sync/atomic"
	"time"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// Context is what functions know of the statement that calls them. The workers
// of a parallel query share one. Immutable functions need none of it, so
// &Context{} will do for them.
type Context struct {
	Context context.Context
	Zone    *time.Location // nil is UTC
	Session Session

	transactionBegan time.Time
	// statementTime is in microseconds since 1970, and 0 until a function asks,
	// because reading the clock is too dear to do for every statement.
	statementTime atomic.Int64
}

// Start readies c for a statement. transactionBegan is zero if the statement is
// a transaction of its own.
func (c *Context) Start(transactionBegan time.Time) {
	c.transactionBegan = transactionBegan
	if c.statementTime.Load() != 0 {
		c.statementTime.Store(0)
	}
}

// Err returns the error for a statement whose context has ended, and else nil.
func (c *Context) Err() error {
	if c.Context != nil && c.Context.Err() != nil {
		return sqlerr.Canceled(c.Context)
	}
	return nil
}

// StatementTime returns when the statement first asked for the time.
func (c *Context) StatementTime() time.Time {
	if c.statementTime.Load() == 0 {
		c.statementTime.CompareAndSwap(0, time.Now().UnixMicro())
	}
	return time.UnixMicro(c.statementTime.Load())
}

// TransactionTime returns when the transaction began, to the microsecond.
func (c *Context) TransactionTime() time.Time {
	if c.transactionBegan.IsZero() {
		return c.StatementTime()
	}
	return c.transactionBegan.Truncate(time.Microsecond)
}

// Location returns the session's time zone, never nil.
func (c *Context) Location() *time.Location {
	if c.Zone == nil {
		return time.UTC
	}
	return c.Zone
}

// Session is the engine's side of the functions that read or change a
// connection. Only stable and volatile functions call it. Identity, Status,
// Setting and CatalogReader may be called by several workers at once.
type Session interface {
	Identity() Identity
	Status() Status
	// TransactionNumber identifies the transaction. Without assign it is 0 if the transaction has neither written nor been asked for one.
	TransactionNumber(assign bool) int64

	// Setting returns a setting as SHOW does. The name is in lower case.
	Setting(name string) (setting string, found bool)
	// SetSetting acts as SET, or as SET LOCAL.
	SetSetting(name, setting string, local bool) error

	// A sequence or table is named as in SQL, perhaps qualified or quoted.
	NextValue(sequence string) (int64, error)
	CurrentValue(sequence string) (int64, error)
	SetValue(sequence string, n int64, called bool) error
	LastValue() (int64, error)
	// SerialSequence names the sequence of an identity column, or is empty if the column has none.
	SerialSequence(table, column string) (string, error)
	// RelationName spells the name of a table, view or sequence, or is empty if there is none.
	RelationName(relation string) (string, error)

	// CatalogReader returns a reader of the catalog. For a call in a stored definition, it sees no more than the author does.
	CatalogReader(author catalog.ID) *reader.Reader

	// AdvisoryLock reports whether it took the lock, which it always has if it was to wait.
	AdvisoryLock(ctx context.Context, lock AdvisoryLock, wait bool) (bool, error)
	// AdvisoryUnlock reports whether the session held the lock.
	AdvisoryUnlock(lock AdvisoryLock) bool
	AdvisoryUnlockAll()

	Channels() Channels

	// Procedures and Triggers return those now running, the outermost first.
	Procedures() []Routine
	Triggers() []Routine
}

// Identity says who a session is, and where it looks for names.
type Identity struct {
	ConnectionID int64
	Current      Principal
	Login        Principal
	Role         string // set by SET ROLE, or empty
}

// Principal is a user in a catalog and schema.
type Principal struct {
	UserID                int64
	User, Catalog, Schema string
}

// Status holds the @@ variables.
type Status struct {
	TransactionCount int64 // depth of BEGIN TRAN
	ErrorNumber      int64 // not 0 if the previous statement failed
	RowCount         int64 // rows that the previous statement changed
}

// AdvisoryLock is a lock whose meaning is the application's.
type AdvisoryLock struct {
	Key         int64
	Pair        bool // Key packs two integers, and so differs from the same Key given whole
	Shared      bool
	Transaction bool // held until the transaction ends, not the session
}

// Routine names a procedure or trigger.
type Routine struct{ Schema, Name string }
