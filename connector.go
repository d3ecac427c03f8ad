package solidgo

import (
	"context"
	"database/sql/driver"
	"io"
	"log/slog"
	"path/filepath"
	"sync"
	"sync/atomic"

	"github.com/solidgo/solidgo/internal/engine"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// Connector is a handle on a database, to pass to sql.OpenDB. Closing that sql.DB closes it.
// Only [NewConnector] and [Connector.Fork] make one.
type Connector struct {
	options engine.Options
	session engine.SessionOptions
	logger  *slog.Logger
	done    chan struct{} // closed by Close

	mu     sync.Mutex
	db     *engine.Database // a file is opened by the first connection
	closed bool

	// abandoned says that a connection came back to the pool inside a transaction, and no COMMIT or ROLLBACK has been told so.
	abandoned atomic.Bool
}

var (
	_ driver.Connector = (*Connector)(nil)
	_ io.Closer        = (*Connector)(nil)
)

// NewConnector checks a configuration. A file is not opened until it is needed.
func NewConnector(config Config) (*Connector, error) {
	err := config.validate()
	if err != nil {
		return nil, err
	}
	c := newConnector(config.sessionOptions(), config.Logger)
	c.options = config.databaseOptions()
	if c.session.Functions, err = goFunctions(config.Functions); err != nil {
		return nil, err
	}
	if c.options.Path == "" {
		_, err = c.database()
	} else if c.options.Path, err = filepath.Abs(c.options.Path); err != nil {
		err = sqlerr.Wrap(err, sqlerr.IOError, "cannot open database %q", config.Path)
	}
	if err != nil {
		return nil, err
	}
	return c, nil
}

func newConnector(session engine.SessionOptions, logger *slog.Logger) *Connector {
	c := &Connector{session: session, logger: logger, done: make(chan struct{})}
	c.session.Closed, c.session.Abandoned = c.done, &c.abandoned
	return c
}

func (c *Connector) database() (db *engine.Database, err error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	switch {
	case c.closed:
		return nil, sqlerr.New(sqlerr.ConnectionDoesNotExist, "the database is closed")
	case c.db == nil && c.done == nil:
		return nil, sqlerr.New(sqlerr.InvalidParameterValue, "the Connector was not made by NewConnector")
	case c.db == nil:
		if c.db, err = engine.Open(c.options); err == nil {
			c.db.AddLogger(c.logger)
		}
	}
	return c.db, err
}

// Connect returns a new connection.
func (c *Connector) Connect(ctx context.Context) (driver.Conn, error) {
	if ctx.Err() != nil {
		return nil, sqlerr.Canceled(ctx)
	}
	db, err := c.database()
	if err != nil {
		return nil, err
	}
	session, err := db.Connect(c.session)
	if err != nil {
		return nil, err
	}
	return &conn{connector: c, session: session}, nil
}

// Driver returns the driver that is registered as "solidgo".
func (*Connector) Driver() driver.Driver { return sqlDriver{} }

// Fork returns a handle on a private copy of an in-memory database, as last committed.
// The two share their pages until either writes, so the copy costs next to nothing.
func (c *Connector) Fork() (*Connector, error) {
	if c.options.Path != "" {
		return nil, sqlerr.Unsupported("forking a database that is not in memory")
	}
	db, err := c.database()
	if err == nil {
		db, err = db.Fork()
	}
	if err != nil {
		return nil, err
	}
	fork := newConnector(c.session, c.logger)
	fork.db = db
	db.AddLogger(c.logger)
	return fork, nil
}

// Close gives up the handle. The database closes with its last handle and connection.
func (c *Connector) Close() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	db := c.db
	c.db, c.closed = nil, true
	if db == nil {
		return nil
	}
	close(c.done)
	defer db.RemoveLogger(c.logger)
	return db.Close()
}
