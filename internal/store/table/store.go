package table

import (
	"sync"
	"sync/atomic"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/pager"
	"github.com/solidgo/solidgo/internal/storage/vfs"
	"github.com/solidgo/solidgo/internal/storage/wal"
	"github.com/solidgo/solidgo/internal/store/lock"
	"github.com/solidgo/solidgo/internal/store/mvcc"
)

// Timestamp numbers commits in their order. It survives reopening.
type Timestamp = mvcc.Timestamp

// Options configure a store. A zero size means the default.
type Options struct {
	ReadOnly        bool
	MustExist       bool
	Manual          bool // no background checkpoints or syncs, so that a seeded test repeats exactly
	CacheBytes      int64
	CheckpointBytes int64 // of log between background checkpoints; by default it follows the size of the database
	MaxUndoBytes    int64 // of memory for one transaction
	SortBytes       int64 // of memory for sorting the entries of a new index
}

func (o Options) withDefaults() Options {
	for _, size := range []struct {
		field    *int64
		fallback int64
	}{{&o.CacheBytes, 256 << 20}, {&o.MaxUndoBytes, 1 << 30}, {&o.SortBytes, 48 << 20}} {
		if *size.field <= 0 {
			*size.field = size.fallback
		}
	}
	return o
}

// Store is one database. It is safe for concurrent use.
type Store struct {
	clock   mvcc.Clock
	options Options
	fs      vfs.FS // nil in memory
	path    string
	log     *wal.Log // nil in memory or when read-only
	pager   *pager.Pager
	failure atomic.Pointer[sqlerr.Error] // once set, nothing more is written
	changed atomic.Bool                  // since the store was opened

	tablesByID   registry[ID, Table]
	indexesByID  registry[IndexID, Index]
	countersByID sync.Map

	locks      lock.Manager
	gate       sync.RWMutex
	keyLatches [64]sync.Mutex // keep a row's keys from coming back while their entries are removed

	directoryMu sync.Mutex
	tables      map[*Table]struct{} // all that own pages, dropped or not
	connections map[*Tx]struct{}
	lastID      connectionNumbers

	commitMu  sync.Mutex
	commits   []*record // in order, until purged
	ordered   Timestamp // the last one given out
	logEnd    wal.Position
	strictAt  Timestamp // the last commit that needs a sync, and where it ends
	strictEnd wal.Position
	halted    bool // the log failed: nothing more becomes visible
	sealing   bool // nothing may be logged until sealMu is free

	sealMu           sync.RWMutex                 // exclusive for Seal, shared for the commit of a transaction with pieces
	placementChecks  atomic.Int32                 // how many more commits may check the files' names before the next tick
	uncheckedCommits atomic.Bool                  // a relaxed commit has gone without that check since the last tick
	misplacedUpTo    atomic.Uint64                // the last commit that may have been logged to misplaced files
	lostCommits      atomic.Pointer[sqlerr.Error] // for Seal to report
	surrendered      atomic.Bool

	counterMu sync.Mutex
	unlogged  []*Counter // changed since their value was last logged
	logged    []*Counter // the list before, kept for its space

	purgeMu  sync.Mutex
	purger   entryRemover
	unpurged atomic.Int64 // the weight of commits

	checkpointMu sync.Mutex
	checkpointAt atomic.Uint64 // the log position at which the next one is due
	checkpointed atomic.Uint64 // the log position of the last one
	background   background

	checkpointsPaused atomic.Bool
	watcher           atomic.Pointer[Watcher]

	commitCount, rollbackCount, conflictCount, checkpointCount, failedCheckpoints atomic.Uint64
}

func newStore(p *pager.Pager, o Options) *Store {
	return &Store{pager: p, options: o, tables: make(map[*Table]struct{}), connections: make(map[*Tx]struct{})}
}

// OpenMemory returns an empty store that has no files and no goroutine.
func OpenMemory() *Store { return newStore(pager.NewMemory(), Options{}.withDefaults()) }

// Open opens or creates the store at path, and recovers it if it was not closed.
func Open(fs vfs.FS, path string, o Options) (*Store, error) {
	o = o.withDefaults()
	mode := vfs.Create
	if o.ReadOnly {
		mode = vfs.ReadOnly
	} else if o.MustExist {
		mode = vfs.ReadWrite
	}
	hasLog, err := wal.Exists(fs, path)
	if err != nil {
		return nil, err
	}
	p, blob, err := pager.Open(fs, path, pager.Options{Mode: mode, CacheBytes: o.CacheBytes, HasLog: hasLog, Verify: soundPage})
	if err != nil {
		return nil, err
	}
	s := newStore(p, o)
	s.fs, s.path = fs, path
	s.placementChecks.Store(placementChecksPerTick)
	if err := decoding(func() error { return s.recoverFile(blob) }); err != nil {
		p.Close()
		return nil, err
	}
	if s.log == nil {
		return s, nil
	}
	// Recovery writes nothing that an older format lacks, so a file that it refuses keeps its format.
	if err := p.Upgrade(); err != nil {
		s.Abandon()
		return nil, err
	}
	if !o.Manual {
		s.startBackground()
	}
	return s, nil
}

// Close checkpoints the store, which leaves one file, and closes it. Every Tx
// must be closed first. A store that has failed keeps its log for recovery.
func (s *Store) Close() error {
	s.stopBackground()
	var err error
	if s.log != nil {
		err = s.Seal()
	}
	s.checkpointMu.Lock()
	defer s.checkpointMu.Unlock()
	s.failure.Store(sqlerr.New(sqlerr.ConnectionDoesNotExist, "database is closed"))
	if s.log != nil {
		if closeErr := s.log.Close(); err == nil {
			err = closeErr
		}
	}
	if closeErr := s.pager.Close(); err == nil {
		err = closeErr
	}
	return err
}

// fail makes the store refuse writes from now on. Reads stay right.
func (s *Store) fail(cause error) {
	failure := *sqlerr.From(cause)
	failure.Hint = "the database accepts no more writes until it is reopened"
	if s.failure.CompareAndSwap(nil, &failure) && s.watcher.Load() != nil {
		go s.notifyWatcher(func(w Watcher) { w.Failed(&failure) }) // the caller may hold any lock
	}
}

// Err returns the failure after which the store refuses writes, or nil.
func (s *Store) Err() error {
	if failure := s.failure.Load(); failure != nil {
		own := *failure
		return &own
	}
	return nil
}

func (s *Store) noteChange() {
	if !s.changed.Load() {
		s.changed.Store(true)
	}
}

// GrowCache raises the size of the page cache to bytes, if it is smaller.
func (s *Store) GrowCache(bytes int64) { s.pager.RaiseCache(bytes) }

// Now returns the last visible commit.
func (s *Store) Now() Timestamp { return s.clock.Now() }

// Locks lists the locks in the lock manager. A row's write lock is there only if it was waited for.
func (s *Store) Locks() []lock.Info { return s.locks.Locks() }

// Stats describes a store for monitoring. Counts start when it is opened.
type Stats struct {
	Commits, Rollbacks    uint64 // of transactions that wrote
	SerializationFailures uint64
	Checkpoints           uint64
	FailedCheckpoints     uint64 // in the background
	LogBytes              uint64 // since the database was created
	UnpurgedCommits       int
	Connections           int
	Locks                 lock.Stats
	Pages                 pager.Stats
}

// Stats returns the present figures.
func (s *Store) Stats() Stats {
	stats := Stats{
		Commits:               s.commitCount.Load(),
		Rollbacks:             s.rollbackCount.Load(),
		SerializationFailures: s.conflictCount.Load(),
		Checkpoints:           s.checkpointCount.Load(),
		FailedCheckpoints:     s.failedCheckpoints.Load(),
		Locks:                 s.locks.Stats(),
		Pages:                 s.pager.Stats(),
	}
	if s.log != nil {
		stats.LogBytes = uint64(s.log.End())
	}
	s.commitMu.Lock()
	defer s.commitMu.Unlock()
	s.directoryMu.Lock()
	defer s.directoryMu.Unlock()
	stats.UnpurgedCommits, stats.Connections = len(s.commits), len(s.connections)
	return stats
}
