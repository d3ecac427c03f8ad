package engine

import (
	"cmp"
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement/admin"
)

// peers lists the other databases of the server that the session came through.
func (h *systemHost) peers() []admin.Peer {
	remote, own := h.session.admin.Remote, &h.session.db.server
	if remote == nil {
		return nil
	}
	return slices.DeleteFunc(remote.Network.Databases(), func(p admin.Peer) bool { return p.Server == own })
}

func (h *systemHost) OtherDatabases() (list []reader.Database) {
	for _, peer := range h.peers() {
		if peer.Server != nil {
			schema := peer.Server.Host.Schema()
			peer.Owner = h.sameRole(schema, schema.Get(catalog.DefaultCatalog).Head().Owner)
		}
		list = append(list, peer.Database)
	}
	return list
}

// sameRole returns the role here that has the name of one in another database, or else the administrator.
func (h *systemHost) sameRole(other *catalog.Snapshot, role catalog.ID) catalog.ID {
	if same := h.env.Catalog.Find(catalog.NoID, catalog.Roles, other.NameOf(role)); same != nil {
		return same.Head().ID
	}
	return catalog.Administrator
}

// userOf returns the role here that a connection's user is. It gives the administrator for one that is
// only a peer's, since a role of the same name here is somebody else.
func (h *systemHost) userOf(c *admin.Connection, peer *admin.Peer) catalog.ID {
	if peer == nil {
		return c.Events.User
	}
	first, user := peer.First, catalog.Administrator
	if peer.Server == first {
		user = c.Events.User
	} else if c.Remote != nil {
		user = cmp.Or(c.Remote.ServerUser, user)
	}
	return h.sameRole(first.Host.Schema(), user)
}

// eachConnection visits those of the session's database and of its peers, which are then given too.
func (h *systemHost) eachConnection(visit func(*admin.Connection, *admin.Peer)) {
	for _, c := range (*serverHost)(h.session.db).Connections() {
		visit(c, nil)
	}
	for _, peer := range h.peers() {
		if peer.Server != nil {
			for _, c := range peer.Server.Host.Connections() {
				visit(c, &peer)
			}
		}
	}
}

func (h *systemHost) Connections() (list []reader.Connection) {
	h.eachConnection(func(c *admin.Connection, peer *admin.Peer) {
		schema := h.env.Catalog
		if peer != nil {
			schema = peer.Server.Host.Schema()
		}
		a, other := c.Activity(schema), (*Session)(c.Session.(*administered))
		a.Catalog, a.State = catalog.DefaultCatalog, "active"
		if other == h.session {
			other.describeActivity(&a)
		} else if other.mu.TryLock() {
			a.State = other.describeActivity(&a)
			other.mu.Unlock()
		}
		if peer != nil {
			a.User, a.Catalog, a.Elsewhere = h.userOf(c, peer), catalog.NoID, &peer.Database
		}
		list = append(list, a)
	})
	slices.SortFunc(list, func(a, b reader.Connection) int { return cmp.Compare(a.ID, b.ID) })
	return list
}

// describeActivity adds what only the holder of the session's lock may read, and returns its state between calls.
func (s *Session) describeActivity(a *reader.Connection) (state string) {
	if s.ended != nil {
		return "idle"
	}
	a.Catalog = s.state.Settings.Path.Catalog
	a.Application, _ = s.state.Settings.Get("application_name")
	switch control := s.state.Control; {
	case control.Failed() != nil:
		return "idle in transaction (aborted)"
	case control.Explicit():
		a.TransactionBegan = control.Began()
		return "idle in transaction"
	}
	return "idle"
}

func (h *systemHost) Signal(connection uint64, terminate bool, rights catalog.Rights) (found bool, err error) {
	h.eachConnection(func(c *admin.Connection, peer *admin.Peer) {
		if c.ID() != connection {
			return
		}
		schema, user := c.Server.Host.Schema(), c.Events.User
		switch found = true; {
		case !rights.IsAdmin() && (schema.RightsOf(user).IsAdmin() || !rights.Has(h.userOf(c, peer))):
			err = sqlerr.New(sqlerr.InsufficientPrivilege, "permission denied: connection %d is another user's, or an administrator's", connection)
		case terminate:
			reason := sqlerr.New(sqlerr.AdminShutdown, "terminating connection due to administrator command")
			if c.Session.ThrowOut(reason); c.Session == (*administered)(h.session) {
				err = reason // or else the statement could finish, and commit, before its connection ends
			}
		case c.Remote == nil:
			err = sqlerr.Hinted(sqlerr.Unsupported("canceling the statement of an embedded connection"), "pg_terminate_backend ends the connection")
		default:
			c.Remote.Cancel()
		}
	})
	return found, err
}
