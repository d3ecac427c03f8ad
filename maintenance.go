package solidgo

import (
	"context"
	"database/sql"
)

// Backup writes the committed state of a database to a new file, while other connections
// go on writing. The file appears complete or not at all, and opens like any other
// database. It must not exist yet. The user of db must be an administrator.
func Backup(ctx context.Context, db *sql.DB, path string) error {
	return withConn(ctx, db, func(c *conn) error { return c.session.Backup(ctx, path) })
}

// Check verifies a database: its pages and indexes, its catalog, its constraints and its
// materialized views. It returns an *Error with the code XX001 for the first fault.
// Other connections go on writing meanwhile. The user of db must be an administrator.
func Check(ctx context.Context, db *sql.DB) error {
	return withConn(ctx, db, func(c *conn) error { return c.session.Check(ctx) })
}
