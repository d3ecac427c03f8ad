package solidgo

import (
	"context"
	"database/sql"
	"maps"

	"github.com/solidgo/solidgo/internal/engine"
	"github.com/solidgo/solidgo/internal/storage/vfs"
)

// DSNOptions are the names of a data source's options.
var DSNOptions = maps.Keys(dsnOptions)

// OnFS makes a connector that has yet to open its file look for it on fs, and checkpoint after that much log.
func (c *Connector) OnFS(fs vfs.FS, checkpointBytes int64) {
	c.options.FS, c.options.CheckpointBytes = fs, checkpointBytes
	c.options.Path = "test.db"
}

// Engine opens the connector's database.
func (c *Connector) Engine() (*engine.Database, error) { return c.database() }

// With returns a connector to the same database with other session options. It must not be closed.
func (c *Connector) With(config Config) (*Connector, error) {
	db, err := c.database()
	return &Connector{session: config.sessionOptions(), db: db}, err
}

// Check verifies the connector's database.
func (c *Connector) Check() error {
	db, err := c.database()
	if err != nil {
		return err
	}
	return db.Check(context.Background())
}

// SessionOf returns the session behind a connection.
func SessionOf(c *sql.Conn) (session *engine.Session, err error) {
	err = c.Raw(func(raw any) error {
		session = raw.(*conn).session
		return nil
	})
	return session, err
}
