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
	connector, err := connectorFor(dsn)
	if err != nil {
		return nil, err
	}
	return connector, nil
}

// Open serves wrappers that do not use connectors. The connection alone keeps its database open.
func (sqlDriver) Open(dsn string) (driver.Conn, error) {
	connector, err := connectorFor(dsn)
	if err != nil {
		return nil, err
	}
	opened, err := connector.Connect(context.Background())
	if err != nil {
		_ = connector.Close() // the first error says more
		return nil, err
	}
	opened.(*conn).ownsHandle = true
	return opened, nil
}

func connectorFor(dsn string) (*Connector, error) {
	config, err := ParseDSN(dsn)
	if err != nil {
		return nil, err
	}
	return NewConnector(config)
}
