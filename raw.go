package solidgo

import "github.com/solidgo/solidgo/internal/engine"

// EngineSession gives the shell, through sql.Conn.Raw, the catalog and the typed values that database/sql cannot carry.
func (c *conn) EngineSession() *engine.Session { return c.session }
