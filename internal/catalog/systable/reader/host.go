package reader

import (
	"time"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/oid"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/store/lock"
)

// Host supplies what the catalog does not hold. The workers of a parallel query may call
// Directory, WritableColumns and Deparse at once.
type Host interface {
	// Directory returns the directory of the statement's schema.
	Directory() *oid.Directory
	// WritableColumns reports whether rows can be written through a view, and lists the columns that take a value.
	WritableColumns(v *catalog.View) (columns []catalog.ColumnID, updatable bool)
	// Deparse spells stored SQL as PostgreSQL does.
	Deparse(stored Stored, style Style) string

	RowCount(t *catalog.Table) (int64, error)
	// RowBytes returns the size of the pages that hold a table's rows.
	RowBytes(t *catalog.Table) (int64, error)
	// IndexBytes estimates the room that the entries of an index take.
	IndexBytes(t *catalog.Table, index *catalog.Index) (int64, error)
	// SequenceState returns the last number drawn or, if not used, the next.
	SequenceState(s *catalog.Sequence) (n int64, used bool, err error)

	// Opened returns when the database was opened.
	Opened() time.Time
	Locks() []lock.Info
	// Connections lists the open connections, oldest first.
	Connections() []Connection
	// Signal ends a connection or cancels its statement, if the rights allow that.
	Signal(connection uint64, terminate bool, rights catalog.Rights) (found bool, err error)
	// OtherDatabases lists the rest of those on the server that the connection came through.
	OtherDatabases() []Database
	Settings() []Setting
	PreparedStatements() []PreparedStatement
	Cursors() []Cursor
	// FailedJobs lists the failed background jobs that the rights may learn of.
	FailedJobs(rights catalog.Rights) []FailedJob
	// Backups lists the recent backups to files that were completed, oldest first.
	Backups() []Backup
}

// Stored is SQL that the catalog holds, with its place.
type Stored struct {
	Source *catalog.Source
	// Holder is the table, view, domain or routine that it belongs to.
	Holder catalog.Object
	// Column is the column or parameter whose value it gives. It is nil for a check, a query and a statement of a routine.
	Column *catalog.Column
}

// Style is one of PostgreSQL's ways to spell stored SQL.
type Style uint8

// The styles.
const (
	Exact  Style = iota // every operation in parentheses
	Pretty              // only the parentheses that are needed
)

// Connection is an open connection. A time that is not known is zero.
type Connection struct {
	ID                   uint64
	User, Catalog        catalog.ID
	IsJob                bool
	Application          string
	Address              string // of a client over the network, with its port
	LoggedIn, QueryBegan time.Time
	TransactionBegan     time.Time
	State                string // as pg_stat_activity has it
	Query                string // with no password in it
	WaitsForEvent        bool
	Elsewhere            *Database // in place of Catalog, for a connection to another database of the server
}

// Database is a database of the same server that is no catalog of this one.
type Database struct {
	OID   oid.OID
	Name  string
	Owner catalog.ID // the role here that has its owner's name
}

// Setting is a setting of the connection, with the values that SHOW gives now and after RESET.
type Setting struct {
	Name, Value, Initial string
	Fixed                bool // it cannot be given another value
}

// FailedJob is a statement of START AFTER COMMIT that failed.
type FailedJob struct {
	ID      int64
	Text    string // empty if the reader may not see it
	User    catalog.ID
	Failure *sqlerr.Error
}
