package solidgo

import (
	"context"
	"database/sql/driver"
	"io"
	"path/filepath"

	"github.com/solidgo/solidgo/internal/engine"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// Connector is a handle on a database, to pass to sql.OpenDB. Closing that sql.DB closes it.
// Only [NewConnector] and [Connector.Fork] make one.
type Connector struct {
	handle *engine.Handle
}

var (
	_ driver.Connector = (*Connector)(nil)
	_ io.Closer        = (*Connector)(nil)
)

func init() {
	engine.HandleOf = func(c driver.Connector) *engine.Handle { return c.(*Connector).handle }
}

// NewConnector checks a configuration. A file is not opened until it is needed.
func NewConnector(config Config) (*Connector, error) {
	err := config.validate()
	if err != nil {
		return nil, err
	}
	h := engine.NewHandle(config.databaseOptions(), config.sessionOptions(), config.Logger)
	if h.Session.Functions, err = goFunctions(config.Functions); err != nil {
		return nil, err
	}
	if h.Options.Path == "" {
		_, err = h.Database()
	} else if h.Options.Path, err = filepath.Abs(h.Options.Path); err != nil {
		err = sqlerr.Wrap(err, sqlerr.IOError, "cannot open database %q", config.Path)
	}
	if err != nil {
		return nil, err
	}
	return &Connector{h}, nil
}

func errZeroConnector() error {
	return sqlerr.New(sqlerr.InvalidParameterValue, "the Connector was not made by NewConnector")
}

// Connect returns a new connection.
func (c *Connector) Connect(ctx context.Context) (driver.Conn, error) {
	switch {
	case ctx.Err() != nil:
		return nil, sqlerr.Canceled(ctx)
	case c.handle == nil:
		return nil, errZeroConnector()
	}
	session, err := c.handle.Connect(ctx)
	if err != nil {
		return nil, err
	}
	return &conn{handle: c.handle, session: session}, nil
}

// Driver returns the driver that is registered as "solidgo".
func (*Connector) Driver() driver.Driver { return sqlDriver{} }

// Fork returns a handle on a private copy of an in-memory database, as last committed.
// The two share their pages until either writes, so the copy costs next to nothing.
func (c *Connector) Fork() (*Connector, error) {
	if c.handle == nil {
		return nil, errZeroConnector()
	}
	fork, err := c.handle.Fork()
	if err != nil {
		return nil, err
	}
	return &Connector{fork}, nil
}

// Close gives up the handle. Once the last handle on a file has closed without an error, that one file
// holds every commit. Connections that are still in use go on working, and the database closes with the last of them.
func (c *Connector) Close() error {
	if c.handle == nil {
		return nil
	}
	return c.handle.Close()
}
