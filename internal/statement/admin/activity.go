package admin

import (
	"time"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
)

// Activity describes a connection for pg_stat_activity. Any goroutine may call it.
func (c *Connection) Activity(schema *catalog.Snapshot) reader.Connection {
	a := reader.Connection{ID: c.id(), User: c.user(), IsJob: c.IsJob, LoggedIn: c.loggedIn}
	_, a.WaitsForEvent = c.Events.State()
	if text := c.running.Load(); text != nil {
		a.Query, _ = c.Server.Shown(schema, *text)
	}
	if began := c.began.Load(); began != 0 {
		a.QueryBegan = c.Server.opened.Add(time.Duration(began))
	}
	if remote := c.Remote; remote != nil {
		a.Address = remote.Address.String()
		if name := remote.Application.Load(); name != nil {
			a.Application = *name
		}
	}
	return a
}

// Opened returns when the database was opened.
func (s *Server) Opened() time.Time { return s.opened }
