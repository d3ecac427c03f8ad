package harness

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"slices"

	_ "github.com/mattn/go-sqlite3"
	"github.com/ncruces/go-sqlite3"
	ncruces "github.com/ncruces/go-sqlite3/driver"
	_ "modernc.org/sqlite"

	"github.com/solidgo/solidgo"
	_ "github.com/solidgo/solidgo/benchmarks/harness/drivername"
)

// The engines. The ratio is taken against the fastest of the three peers; the last two are references.
const (
	SolidGo   = "solidgo"
	Mattn     = "mattn"
	Modernc   = "modernc"
	Ncruces   = "ncruces"
	Exclusive = "exclusive" // mattn with locking_mode=EXCLUSIVE
	Floor     = "floor"     // the driver that does nothing
)

// Engines lists them in the order of the report.
var Engines = []string{SolidGo, Mattn, Modernc, Ncruces, Exclusive, Floor}

var peers = []string{Mattn, Modernc, Ncruces}

// IsSQLite reports whether an engine is a driver for SQLite.
func IsSQLite(engine string) bool { return engine == Exclusive || slices.Contains(peers, engine) }

const (
	inMemory          = ":memory:"
	defaultCacheBytes = 256 << 20
	idleConnections   = 32 // more than any workload has goroutines
)

// tuning is how a database is opened.
type tuning struct {
	cacheBytes int64
	strict     bool
	readers    int
	floor      *Reply
}

func open(engine, path string, t tuning) (*sql.DB, error) {
	db, err := openPool(engine, path, t)
	if err != nil {
		return nil, err
	}
	db.SetMaxIdleConns(idleConnections)
	if engine == Exclusive {
		db.SetMaxOpenConns(1)
	} else if IsSQLite(engine) {
		db.SetMaxOpenConns(max(1, t.readers))
	}
	if engine == Exclusive && path != inMemory {
		// With a WAL, SQLite goes on locking for each statement until the first write.
		if _, err := db.Exec("BEGIN IMMEDIATE; COMMIT"); err != nil {
			return nil, errors.Join(err, db.Close())
		}
	}
	return db, nil
}

func openPool(engine, path string, t tuning) (*sql.DB, error) {
	durability, synchronous := solidgo.Relaxed, "NORMAL"
	if t.strict {
		durability, synchronous = solidgo.Strict, "FULL"
	}
	mattnDSN := fmt.Sprintf("file:%s?_txlock=immediate&_mutex=no&_stmt_cache_size=64&_journal_mode=WAL&_synchronous=%s&_cache_size=-%d",
		path, synchronous, t.cacheBytes>>10)
	pragmaDSN := fmt.Sprintf("file:%s?_txlock=immediate&_pragma=busy_timeout(5000)&_pragma=journal_mode(WAL)&_pragma=synchronous(%s)&_pragma=cache_size(-%d)",
		path, synchronous, t.cacheBytes>>10)
	if path == inMemory {
		// There is nothing to tune, and each setting would cost a statement.
		mattnDSN, pragmaDSN = inMemory+"?_mutex=no", inMemory
	}
	switch engine {
	case SolidGo:
		connector, err := solidgo.NewConnector(solidgo.Config{Path: path, Durability: durability, CacheBytes: t.cacheBytes})
		if err != nil {
			return nil, err
		}
		return sql.OpenDB(connector), nil
	case Mattn:
		return sql.Open("sqlite3", mattnDSN)
	case Exclusive:
		return sql.Open("sqlite3", mattnDSN+"&_locking_mode=EXCLUSIVE")
	case Modernc:
		return sql.Open("sqlite", pragmaDSN)
	case Ncruces:
		connector, err := (&ncruces.SQLite{}).OpenConnector(pragmaDSN)
		if err != nil {
			return nil, err
		}
		if path != inMemory {
			connector = roomyConnector{connector}
		}
		return sql.OpenDB(connector), nil
	}
	return sql.OpenDB(floor{t.floor}), nil
}

// roomyConnector lifts ncruces's limit on memory, which by default is less than a full cache needs.
type roomyConnector struct{ driver.Connector }

func (c roomyConnector) Connect(ctx context.Context) (driver.Conn, error) {
	return c.Connector.Connect(sqlite3.WithMaxMemory(ctx, 2<<30))
}
