package solidgo

import (
	"context"
	"database/sql"

	"github.com/solidgo/solidgo/internal/engine"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// withConn borrows a connection from the pool.
func withConn(ctx context.Context, db *sql.DB, use func(*conn) error) error {
	borrowed, err := db.Conn(ctx)
	if err != nil {
		return err
	}
	defer borrowed.Close()
	return borrowed.Raw(func(raw any) error {
		c, ours := raw.(*conn)
		if !ours {
			err := sqlerr.New(sqlerr.InvalidParameterValue, "the sql.DB does not use the solidgo driver: its connections are of type %T", raw)
			return sqlerr.Hinted(err, "if that wraps the driver, open a second handle without the wrapper")
		}
		return use(c)
	})
}

// EngineSession gives the shell, through sql.Conn.Raw, the catalog and the typed values that database/sql cannot carry.
// No other module can name its result, so it is no part of the API.
func (c *conn) EngineSession() *engine.Session { return c.session }
