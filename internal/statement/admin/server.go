// Package admin carries out ADMIN COMMAND, and holds what those commands show and
// change: the log, the traces, the backups and the state of each connection. A Server
// that nobody administers has no goroutine, and costs a statement a few atomic stores.
package admin

import (
	"cmp"
	"context"
	"sync"
	"sync/atomic"
	"time"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/session/settings"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement/event"
	"github.com/solidgo/solidgo/internal/statement/job"
	"github.com/solidgo/solidgo/internal/storage/vfs"
	"github.com/solidgo/solidgo/internal/store/table"
)

// Host is the database that a Server belongs to.
type Host interface {
	// Connections lists the open connections, those of running jobs among them.
	Connections() []*Connection
	// Schema returns the committed catalog.
	Schema() *catalog.Snapshot
	// SaveCatalog makes sure that the store holds the definitions.
	SaveCatalog(ctx context.Context) error
}

// Database describes an open database.
type Database struct {
	Host       Host
	Store      *table.Store
	FS         vfs.FS
	Path       string // empty in memory
	ReadOnly   bool
	CacheBytes int64
}

// Server is the administration of one database.
type Server struct {
	Database
	Events event.Hub
	Jobs   job.Runner
	// Parameters are those that connections follow. It is nil until one is changed, under mu.
	Parameters atomic.Pointer[settings.Parameters]

	opened         time.Time
	logBytesAtOpen uint64
	refusing       atomic.Bool // after 'close'
	// Totals since the opening. statements counts only those of connections that have ended.
	logins, failedLogins, statements atomic.Uint64
	cacheBytes                       atomic.Int64

	log    messageLog
	traces traces
	tasks  sync.WaitGroup // the goroutines that commands have left running

	mu              sync.Mutex
	networks        []Network
	backups         []*backup
	backupDirectory string
	lastBackup      time.Time
	lastCheckpoint  time.Time
	lastSample      sample
	stopSampling    context.CancelFunc

	checkpointMu        sync.Mutex // held by a checkpoint that 'makecp' has left running
	checkpointRequested atomic.Bool

	fileMu sync.Mutex // keeps appends to trace files apart
}

// Open readies a zero Server.
func (s *Server) Open(db Database) {
	db.CacheBytes = cmp.Or(db.CacheBytes, factoryCacheBytes)
	s.Database, s.opened = db, time.Now()
	s.cacheBytes.Store(db.CacheBytes)
	if db.Path != "" {
		s.logBytesAtOpen = db.Store.Stats().LogBytes
		db.Store.Watch((*storeWatcher)(s))
	}
}

// Close stops the jobs, and waits for a backup or checkpoint that is under way. No other connection is left.
func (s *Server) Close() {
	s.Jobs.Stop()
	s.replaceSampler(nil)
	s.tasks.Wait()
}

// Quiesce is Close for a database that connections are still using, and that a new handle may join.
func (s *Server) Quiesce() {
	s.Jobs.AbortAll(sqlerr.New(sqlerr.AdminShutdown, "the job was stopped because the database was closed"))
	s.awaitBackups()
}

// PresentCacheBytes returns the size of the page cache, as it has grown.
func (s *Server) PresentCacheBytes() int64 { return s.cacheBytes.Load() }

// GrowCache raises the size of the page cache, if it is smaller.
func (s *Server) GrowCache(bytes int64) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.Store.GrowCache(bytes)
	s.cacheBytes.Store(max(s.cacheBytes.Load(), bytes))
}

// inBackground runs work that outlives its command, and logs its failure.
func (s *Server) inBackground(what string, work func() error) {
	s.tasks.Go(func() {
		if err := sqlerr.Protect(work); err != nil {
			s.logFailure(what+" failed", err)
		}
	})
}

// storeWatcher is a Server as its store sees it.
type storeWatcher Server

func (w *storeWatcher) CheckpointStarted() {
	w.Events.Announce(event.Notice{Event: event.Checkpoint, Number: new(int64(1)), Text: "started"})
}

func (w *storeWatcher) CheckpointCompleted() {
	w.mu.Lock()
	w.lastCheckpoint = time.Now()
	w.mu.Unlock()
	w.Events.Announce(event.Notice{Event: event.Checkpoint, Number: new(int64(0)), Text: "completed"})
}

func (w *storeWatcher) CheckpointFailed(err error) { (*Server)(w).logFailure("checkpoint failed", err) }

func (w *storeWatcher) Failed(err error) {
	(*Server)(w).logFailure("the database has stopped accepting writes", err)
}
