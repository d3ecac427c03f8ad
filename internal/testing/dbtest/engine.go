package dbtest

import (
	"context"
	"database/sql"

	"github.com/solidgo/solidgo"
	"github.com/solidgo/solidgo/internal/engine"
	"github.com/solidgo/solidgo/internal/storage/vfs"
)

// OnFS makes a connector that has yet to open its file look for it on fs, and checkpoint after that much log.
func OnFS(c *solidgo.Connector, fs vfs.FS, checkpointBytes int64) {
	o := &engine.HandleOf(c).Options
	o.FS, o.CheckpointBytes, o.Path = fs, checkpointBytes, "test.db"
}

// OpenOnDisk opens the database of a simulated disk.
func OpenOnDisk(disk *vfs.Faulty, config solidgo.Config, checkpointBytes int64) (*sql.DB, *solidgo.Connector, error) {
	config.Path = "test.db"
	connector, err := solidgo.NewConnector(config)
	if err != nil {
		return nil, nil, err
	}
	OnFS(connector, disk, checkpointBytes)
	return sql.OpenDB(connector), connector, nil
}

// Check verifies a connector's database, whoever its user is.
func Check(c *solidgo.Connector) error {
	db, err := engine.HandleOf(c).Database()
	if err != nil {
		return err
	}
	return db.Check(context.Background())
}

// SessionOf returns the session behind a connection.
func SessionOf(c *sql.Conn) (session *engine.Session, err error) {
	err = c.Raw(func(raw any) error {
		session = raw.(interface{ EngineSession() *engine.Session }).EngineSession()
		return nil
	})
	return session, err
}
