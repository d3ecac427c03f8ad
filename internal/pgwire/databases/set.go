// Package databases is the databases of one server, under the names that clients ask for.
//
// The first is the one that the server was given, and each of its catalogs is a name for it. If it
// is in memory, or the server has a folder, CREATE DATABASE makes further ones: each an engine.Database
// of its own, whose default catalog bears its name. The users of the first may log in to them all.
package databases

import (
	"cmp"
	"errors"
	"maps"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/oid"
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
	"github.com/solidgo/solidgo/internal/engine"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement/admin"
)

// firstAlias is accepted for the first database, since PostgreSQL's tools connect to it to manage the others.
const firstAlias = "postgres"

// Set is the databases of a server.
type Set struct {
	handle  *engine.Handle // of the first; its options serve the others too
	folder  string         // empty if there is none
	network admin.Network
	first   *member

	mu     sync.Mutex
	others map[string]*member
	closed bool
	serial uint32 // counts the members that there have been
}

// member is one database.
type member struct {
	name   string
	number uint32
	opened atomic.Pointer[admin.Server] // that of db, for those who do not take mu

	// mu is held while the database is made, opened, copied, logged in to or dropped. It is taken before Set.mu.
	mu     sync.Mutex
	db     *engine.Database // nil until a file is opened
	gone   bool
	logins map[*Login]struct{}
	// rolesFrom is the first database's schema as of when its roles were last copied to this one.
	rolesFrom *catalog.Snapshot
}

// New returns the set around a handle, which stays the caller's. folder may be empty.
func New(handle *engine.Handle, folder string) *Set {
	return &Set{handle: handle, folder: folder, others: make(map[string]*member)}
}

// Open opens the first database, and finds those of the folder. network is the server, as their administration sees it.
func (s *Set) Open(network admin.Network) error {
	db, err := s.handle.Database()
	if err != nil {
		return err
	}
	s.network, s.first = network, &member{db: db}
	s.first.opened.Store(db.Admin())
	if s.folder != "" {
		if err := s.readFolder(); err != nil {
			return err
		}
	}
	db.Admin().AddNetwork(network)
	return nil
}

// Close closes every database but the first. No client is left.
func (s *Set) Close() (err error) {
	s.mu.Lock()
	others := s.others
	s.others, s.closed = nil, true
	s.mu.Unlock()
	s.first.db.Admin().RemoveNetwork(s.network)
	for _, m := range others {
		m.mu.Lock()
		err = errors.Join(err, s.retire(m))
		m.mu.Unlock()
	}
	return err
}

// Grows reports whether CREATE DATABASE makes a database of its own, rather than a catalog of the first.
func (s *Set) Grows() bool { return s.folder != "" || s.handle.Options.Path == "" }

// find returns the database of a name, with the catalog to start in if that is not the default one, or nil.
func (s *Set) find(name string) (m *member, catalogName string) {
	if name == "" {
		return s.first, ""
	}
	if s.first.db.Schema().Find(catalog.NoID, catalog.Catalogs, name) != nil {
		return s.first, name
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if m = s.others[name]; m == nil && name == firstAlias {
		m = s.first
	}
	return m, ""
}

func errUnknown(name string) error {
	return sqlerr.New(sqlerr.InvalidCatalogName, "database %q does not exist", name)
}

// with calls use while the member is open, and cannot be dropped.
func (s *Set) with(m *member, use func(*engine.Database) error) error {
	if m == s.first {
		return use(m.db)
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.gone {
		return errUnknown(m.name)
	}
	if m.db == nil {
		if err := s.openFile(m, true); err != nil {
			return err
		}
	}
	return use(m.db)
}

// adopt gives a member its open database.
func (s *Set) adopt(m *member, db *engine.Database) {
	m.db = db
	m.opened.Store(db.Admin())
	db.Admin().Store.NumberConnectionsWith(s.first.db.Admin().Store)
	db.Admin().AddNetwork(s.network)
	db.Admin().AddLogger(s.handle.Logger())
}

// retire closes a member for good. The caller holds its lock.
func (s *Set) retire(m *member) error {
	s.mu.Lock()
	if s.others[m.name] == m {
		delete(s.others, m.name)
	}
	s.mu.Unlock()
	m.gone = true
	return s.shut(m)
}

// shut undoes adopt, if the member is open. The caller holds its lock.
func (s *Set) shut(m *member) error {
	db := m.db
	if db == nil {
		return nil
	}
	m.db = nil
	m.opened.Store(nil)
	db.Admin().RemoveNetwork(s.network)
	defer db.Admin().RemoveLogger(s.handle.Logger())
	return db.Close()
}

// firstOID is that of the first database as the others see it. Theirs count down from it, far above those of any objects.
const firstOID = 1<<30 - 1

// List returns the databases, the first one first. It waits for none that is being made or dropped.
func (s *Set) List() []admin.Peer {
	s.mu.Lock()
	others := slices.SortedFunc(maps.Values(s.others), func(a, b *member) int { return cmp.Compare(a.number, b.number) })
	s.mu.Unlock()
	peer := func(m *member, name string) admin.Peer {
		database := reader.Database{OID: firstOID - oid.OID(m.number), Name: name, Owner: catalog.Administrator}
		return admin.Peer{Database: database, Server: m.opened.Load(), First: s.first.opened.Load()}
	}
	list := []admin.Peer{peer(s.first, s.first.db.Schema().NameOf(catalog.DefaultCatalog))}
	for _, m := range others {
		list = append(list, peer(m, m.name))
	}
	return list
}
