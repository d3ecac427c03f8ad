package engine

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/vfs"
	"github.com/solidgo/solidgo/internal/storage/wal"
)

// shared lists the databases that handles in this process share. An open database belongs to its
// file, whatever becomes of the file's name. The lock is not held while one opens or closes.
var shared struct {
	sync.Mutex
	entries []*sharedEntry
}

type sharedEntry struct {
	path, memoryName string // as it was opened
	opened, closed   chan struct{}
	db               *Database // set under the lock before opened is closed; nil if opening failed
}

func openShared(o Options) (*Database, error) {
	if o.Path != "" {
		// The log must lie beside the file, whatever link it is opened by.
		path, err := vfs.RealPath(o.Path)
		if err != nil {
			return nil, sqlerr.Wrap(err, sqlerr.IOError, "cannot open database %q", o.Path)
		}
		o.Path = path
	}
	for {
		entry, first := sharedEntryFor(o)
		if first {
			return entry.load(o)
		}
		<-entry.opened
		db := entry.db
		if db == nil || !db.retain() {
			<-entry.closed
			continue
		}
		if joined, err := db.join(o); err != nil {
			return nil, err
		} else if joined {
			return db, nil
		}
	}
}

func sharedEntryFor(o Options) (entry *sharedEntry, first bool) {
	shared.Lock()
	defer shared.Unlock()
	file, _ := os.Stat(o.Path)
	for _, e := range shared.entries {
		if e.memoryName == o.MemoryName && e.mayHold(o.Path, file) {
			return e, false
		}
	}
	entry = &sharedEntry{path: o.Path, memoryName: o.MemoryName, opened: make(chan struct{}), closed: make(chan struct{})}
	shared.entries = append(shared.entries, entry)
	return entry, true
}

// mayHold reports whether the entry has the file that is at a path, or is opening it. file is nil if there is none.
func (e *sharedEntry) mayHold(path string, file os.FileInfo) bool {
	switch {
	case e.path == "" || e.db == nil && e.path == path:
		return e.path == path
	case file == nil:
		return false
	case e.db != nil:
		return e.db.store.IsFile(file)
	}
	other, err := os.Stat(e.path)
	return err == nil && os.SameFile(file, other)
}

// logWait is how long an opening waits for another process to notice that its database file was
// moved or replaced, and to give up the names of the log files. That process looks once a second.
const logWait = 3 * time.Second

func (e *sharedEntry) load(o Options) (db *Database, err error) {
	defer close(e.opened)
	e.freeLogNames()
	db, err = load(o)
	for deadline := time.Now().Add(logWait); errors.Is(err, wal.ErrInUse) && time.Now().Before(deadline); {
		time.Sleep(logWait / 100)
		db, err = load(o)
	}
	if err != nil {
		e.remove()
		return nil, err
	}
	shared.Lock()
	defer shared.Unlock()
	e.db, db.shared = db, e
	return db, nil
}

// freeLogNames makes way for the entry's log. An open database whose file was moved away from
// the entry's path, or replaced there, still has log files of the same names, and gives them up.
func (e *sharedEntry) freeLogNames() {
	var others []*Database
	shared.Lock()
	for _, other := range shared.entries {
		// Its folder may have been moved too, so only the last part of the path is compared.
		if other.db != nil && other.path != "" && filepath.Base(other.path) == filepath.Base(e.path) {
			others = append(others, other.db)
		}
	}
	shared.Unlock()
	for _, db := range others {
		// Misplaced removes the log's files, unless the store has halted and so cannot take a checkpoint.
		// If no handle is left on such a store, it gives up its files as a crash would.
		if db.store.Misplaced() != nil && db.store.Halted() != nil && !db.hasHandles() && db.retain() {
			db.surrenderIfUnfit()
			db.releaseUnused()
		}
	}
}

// join adds a handle to an open database that the caller has retained. If the database cannot serve it,
// join releases the database and reports false. The caller then looks for the file again, unless there is an error.
func (db *Database) join(o Options) (joined bool, err error) {
	file, _ := os.Stat(o.Path)
	switch {
	case o.Path == "":
	case file == nil || !db.store.IsFile(file) || db.surrenderIfUnfit(): // the name may have changed hands during the wait
		db.releaseUnused()
		return false, nil
	case db.readOnly && !o.ReadOnly:
		db.releaseUnused()
		err := sqlerr.New(sqlerr.ObjectInUse, "database %q is open in this process with mode=ro", db.path)
		return false, sqlerr.Hinted(err, "open the handle that writes first")
	}
	db.countHandle()
	db.server.GrowCache(o.CacheBytes)
	return true, nil
}

// releaseUnused undoes a retain. Should that close the database, a failure leaves the log for the opening that follows.
func (db *Database) releaseUnused() { _ = db.release() }

// surrenderIfUnfit has the database give up its file if that has been moved or overwritten, or if
// it has halted and only connections that outlived their handles are keeping it open.
func (db *Database) surrenderIfUnfit() bool {
	reason := db.store.Misplaced()
	if halted := db.store.Halted(); reason == nil && halted != nil && !db.hasHandles() {
		reason = sqlerr.From(halted)
	}
	if reason != nil {
		db.store.Surrender(reason)
	}
	return reason != nil
}

func (e *sharedEntry) remove() {
	if e == nil {
		return
	}
	shared.Lock()
	defer shared.Unlock()
	shared.entries = slices.DeleteFunc(shared.entries, func(other *sharedEntry) bool { return other == e })
	close(e.closed)
}
