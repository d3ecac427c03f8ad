// Package engine puts the parts together. A Database is an open store with its catalog
// and caches; a Session is a connection to it, which routes each statement to the
// package that carries it out.
package engine

import (
	"cmp"
	"sync"

	"github.com/solidgo/solidgo/internal/catalog/live"
	"github.com/solidgo/solidgo/internal/engine/shapecache"
	"github.com/solidgo/solidgo/internal/query/stats"
	"github.com/solidgo/solidgo/internal/session"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement/admin"
	"github.com/solidgo/solidgo/internal/statement/auth"
	"github.com/solidgo/solidgo/internal/statement/notify"
	"github.com/solidgo/solidgo/internal/statement/routine"
	"github.com/solidgo/solidgo/internal/storage/vfs"
	"github.com/solidgo/solidgo/internal/store/table"
)

// Database is an open database. It closes when its last handle and session have.
type Database struct {
	store      *table.Store
	catalog    *live.Catalog
	stats      *stats.Cache
	scripts    [dialect.Count]textCache[Script]
	unrepeated shapecache.Recent
	shapes     shapecache.Cache[sharedParse, cachedPlan]
	rules      rulesCache
	programs   routine.Cache
	logins     auth.Logins
	server     admin.Server
	channels   notify.Hub
	fs         vfs.FS
	folder     *vfs.Folder // nil unless the database is a file of the operating system
	path       string      // empty for a database in memory
	readOnly   bool

	shared *sharedEntry // nil for a private database

	mu       sync.Mutex
	users    int // handles and sessions
	handles  int
	sessions map[*Session]struct{}
}

// Options say which database to open.
type Options struct {
	// Path names a file. Without one the database is in memory: shared under MemoryName, or else private.
	Path       string
	MemoryName string
	ReadOnly   bool
	MustExist  bool
	CacheBytes int64 // 0 is the default
	// Functions are for the indexes, checks and views that are computed again when a file of the first release is opened.
	Functions *session.GoFunctions
	// FS replaces the operating system's files, for tests. Such a database is never shared.
	FS vfs.FS
	// CheckpointBytes is how much log brings on a checkpoint; 0 is the default.
	CheckpointBytes int64
	// Manual turns background checkpoints and syncs off, so that a seeded test repeats exactly.
	Manual bool
}

// Open returns a handle on a database, recovering it if need be. Each call is matched by one Close.
func Open(o Options) (db *Database, err error) {
	defer catch(&err)
	if o.FS != nil || o.Path == "" && o.MemoryName == "" {
		return load(o)
	}
	return openShared(o)
}

func load(o Options) (db *Database, err error) {
	defer catch(&err)
	fs, inMemory := o.FS, o.Path == ""
	if fs == nil {
		fs = vfs.OS()
	}
	storeFS := fs
	var folder *vfs.Folder
	if o.FS == nil && !inMemory {
		if folder, err = vfs.OpenFolder(o.Path); err != nil {
			return nil, err
		}
		storeFS = folder
		defer func() {
			if db == nil {
				folder.Close()
			} else {
				db.folder = folder
			}
		}()
	}
	var store *table.Store
	if inMemory {
		store = table.OpenMemory()
	} else if store, err = table.Open(storeFS, o.Path, table.Options{
		ReadOnly: o.ReadOnly, MustExist: o.MustExist, CacheBytes: o.CacheBytes, CheckpointBytes: o.CheckpointBytes, Manual: o.Manual,
	}); err != nil {
		return nil, err
	}
	defer func() {
		if db == nil {
			store.Abandon()
		}
	}()
	readOnly := o.ReadOnly && !inMemory
	schema, err := live.Load(store, inMemory, readOnly)
	if err != nil {
		return nil, err
	}
	db = newDatabase(schema, admin.Database{Store: store, FS: fs, Path: o.Path, ReadOnly: readOnly, CacheBytes: o.CacheBytes})
	if !inMemory && !readOnly {
		db.recomputeOutdated(o.Functions)
	}
	return db, nil
}

func newDatabase(schema *live.Catalog, d admin.Database) *Database {
	db := &Database{store: d.Store, catalog: schema, stats: stats.NewCache(d.Store), fs: d.FS, path: d.Path, readOnly: d.ReadOnly, users: 1, handles: 1}
	d.Host = (*serverHost)(db)
	db.server.Open(d)
	return db
}

// Fork returns a handle on a private copy of a database in memory, as last committed. The two share pages until either writes.
func (db *Database) Fork() (fork *Database, err error) {
	defer catch(&err)
	store, schema, err := db.catalog.Fork()
	if err != nil {
		return nil, err
	}
	return newDatabase(schema, admin.Database{Store: store, FS: db.fs, CacheBytes: db.server.CacheBytes}), nil
}

// Close gives up a handle. After the last one the file is the whole database, even if sessions are still open.
func (db *Database) Close() error {
	db.mu.Lock()
	db.handles--
	db.mu.Unlock()
	return db.release()
}

// release undoes retain. Sessions that outlive the last handle may go on committing, which starts a
// log again, so the file is made whole as each of them ends. The last user closes the database.
func (db *Database) release() (err error) {
	defer catch(&err)
	db.mu.Lock()
	if db.handles == 0 && db.users > 1 && db.path != "" {
		db.mu.Unlock()
		err = sqlerr.Protect(db.seal)
		db.mu.Lock()
	}
	db.users--
	last := db.users == 0
	db.mu.Unlock()
	if !last {
		return err
	}
	defer db.shared.remove()
	if db.folder != nil {
		defer db.folder.Close()
	}
	db.server.Close()
	return cmp.Or(err, db.store.Close())
}

func (db *Database) seal() error {
	db.server.Quiesce()
	return db.store.Seal()
}

// countHandle records that the user which retain has just added is a handle, and not a session.
func (db *Database) countHandle() {
	db.mu.Lock()
	defer db.mu.Unlock()
	db.handles++
}

func (db *Database) hasHandles() bool {
	db.mu.Lock()
	defer db.mu.Unlock()
	return db.handles > 0
}

// Err returns why the database takes no writes, if it has halted or lost its file.
func (db *Database) Err() error {
	if err := db.store.Misplaced(); err != nil {
		return err
	}
	return db.store.Halted()
}

// retain adds a user, which is to call release, unless the database has begun to close.
func (db *Database) retain() bool {
	db.mu.Lock()
	defer db.mu.Unlock()
	if db.users == 0 {
		return false
	}
	db.users++
	return true
}

// catch, when deferred, keeps a panic from reaching the host program.
func catch(err *error) {
	if panicked := recover(); panicked != nil {
		*err = sqlerr.Recovered(panicked)
	}
}
