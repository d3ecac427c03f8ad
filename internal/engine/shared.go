package engine

import (
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

// shared lists the databases that handles in this process share. Its lock is not
// held while one opens or closes.
var shared struct {
	sync.Mutex
	entries []*sharedEntry
}

type sharedEntry struct {
	path, memoryName string
	opened, closed   chan struct{}
	db               *Database // set before opened is closed; nil if opening failed
}

func openShared(o Options) (*Database, error) {
	if o.Path != "" {
		path, err := realPath(o.Path)
		if err != nil {
			return nil, err
		}
		o.Path = path
	}
	for {
		entry, first := sharedEntryFor(o)
		if first {
			return entry.load(o)
		}
		<-entry.opened
		if db := entry.db; db != nil && db.retain() {
			return db.join(o)
		}
		<-entry.closed
	}
}

// realPath follows links, so that the log lies beside the file whatever name it is opened by.
func realPath(path string) (string, error) {
	absolute, err := filepath.Abs(path)
	if err != nil {
		return "", sqlerr.Wrap(err, sqlerr.IOError, "cannot open database %q", path)
	}
	if resolved, err := filepath.EvalSymlinks(absolute); err == nil {
		return resolved, nil
	}
	// The file is yet to be made. If its folder is missing too, opening it will say so.
	if folder, err := filepath.EvalSymlinks(filepath.Dir(absolute)); err == nil {
		return filepath.Join(folder, filepath.Base(absolute)), nil
	}
	return absolute, nil
}

func sharedEntryFor(o Options) (entry *sharedEntry, first bool) {
	shared.Lock()
	defer shared.Unlock()
	file, _ := os.Stat(o.Path)
	for _, e := range shared.entries {
		if e.memoryName == o.MemoryName && (e.path == o.Path || isFile(file, e.path)) {
			return e, false
		}
	}
	entry = &sharedEntry{path: o.Path, memoryName: o.MemoryName, opened: make(chan struct{}), closed: make(chan struct{})}
	shared.entries = append(shared.entries, entry)
	return entry, true
}

func isFile(file os.FileInfo, path string) bool {
	if file == nil {
		return false
	}
	other, err := os.Stat(path)
	return err == nil && os.SameFile(file, other)
}

func (e *sharedEntry) load(o Options) (db *Database, err error) {
	defer close(e.opened)
	if e.db, err = load(o); err != nil {
		e.remove()
		return nil, err
	}
	e.db.shared = e
	return e.db, nil
}

// join adapts an open database, already retained, to one more handle.
func (db *Database) join(o Options) (*Database, error) {
	if db.readOnly && !o.ReadOnly {
		_ = db.Close() // a read-only database has nothing to lose
		err := sqlerr.New(sqlerr.ObjectInUse, "database %q is open in this process with mode=ro", db.path)
		return nil, sqlerr.Hinted(err, "open the handle that writes first")
	}
	db.server.GrowCache(o.CacheBytes)
	return db, nil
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
