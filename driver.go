package solidgo

import (
	"context"
	"database/sql"
	"database/sql/driver"
)

func init() { sql.Register("solidgo", sqlDriver{}) }

type sqlDriver struct{}

var _ driver.DriverContext = sqlDriver{}

func (sqlDriver) OpenConnector(dsn string) (driver.Connector, error) {
	config, err := ParseDSN(dsn)
	if err != nil {
		return nil, err
	}
	connector, err := NewConnector(config)
	if err != nil {
		return nil, err
	}
	return connector, nil
}

// Open serves wrappers that do not use connectors. The connection alone keeps its database open.
func (d sqlDriver) Open(dsn string) (driver.Conn, error) {
	connector, err := d.OpenConnector(dsn)
	if err != nil {
		return nil, err
	}
	defer connector.(*Connector).Close()
	return connector.Connect(context.Background())
}
