package table

import (
	"cmp"
	"context"
	"sync"
	"time"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/pager"
	"github.com/solidgo/solidgo/internal/storage/wal"
)

// Checkpoint writes the changed pages to the data file, beside running writers,
// and frees the log before them. It does nothing in memory or when read-only.
func (s *Store) Checkpoint() error {
	if s.log == nil {
		return nil
	}
	s.checkpointMu.Lock()
	defer s.checkpointMu.Unlock()
	return s.checkpoint()
}

// Abandon is Close without the checkpoint, for a store that turns out to be
// damaged as it is opened. Its log is kept.
func (s *Store) Abandon() {
	s.noteChange()
	s.failure.Store(sqlerr.New(sqlerr.ConnectionDoesNotExist, "database is closed"))
	_ = s.Close() // the error that stopped the opening is the one to report
}

// withWritersPaused returns the manifest of a moment at which no write is under way, and
// calls during in that moment.
func (s *Store) withWritersPaused(during func(*manifest)) (*manifest, error) {
	s.gate.Lock()
	defer s.gate.Unlock()
	m, err := s.buildManifest()
	if err == nil {
		during(m)
	}
	return m, err
}

// checkpoint is Checkpoint with checkpointMu held.
func (s *Store) checkpoint() error {
	s.notifyWatcher(Watcher.CheckpointStarted)
	interval := s.checkpointInterval()
	_ = s.evictIdlePieces(interval / 4) // pieces that cannot be moved only keep the log longer
	var pages *pager.Checkpoint
	m, err := s.withWritersPaused(func(*manifest) { pages = s.pager.Begin() })
	if err != nil {
		return err
	}
	blob := m.encode()
	// A large undo is written again by each checkpoint, so it spaces them out.
	s.checkpointAt.Store(uint64(m.logEnd) + uint64(max(interval, 2*int64(len(blob)-len(m.directory)))))
	if err := s.log.Sync(m.logEnd); err != nil {
		s.fail(err)
		return err
	}
	if err := pages.Finish(blob); err != nil {
		return err
	}
	s.checkpointCount.Add(1)
	s.checkpointed.Store(uint64(m.logEnd))
	s.notifyWatcher(Watcher.CheckpointCompleted)
	return s.log.Release(m.logNeeded, 2*interval)
}

// By default a checkpoint is due when the log has grown by twice the size of the database, within these
// bounds. The log then stays in proportion, and a checkpoint writes at most half as much as the log did.
const (
	minCheckpointBytes = 4 << 20
	maxCheckpointBytes = 64 << 20
)

// checkpointInterval returns how much log is to be written between checkpoints.
func (s *Store) checkpointInterval() int64 {
	size := int64(s.pager.Stats().Pages) * pager.PageSize
	return cmp.Or(max(s.options.CheckpointBytes, 0), min(max(2*size, minCheckpointBytes), maxCheckpointBytes))
}

// checkpointIsDue puts the next checkpoint off if the database has grown since it was scheduled.
func (s *Store) checkpointIsDue() bool {
	at := max(s.checkpointAt.Load(), s.checkpointed.Load()+uint64(s.checkpointInterval()))
	s.checkpointAt.Store(at)
	return uint64(s.log.End()) >= at
}

// Compact gives the free space of the data file back to the file system.
// It returns when ctx ends, and the step that it is at is finished in the background.
func (s *Store) Compact(ctx context.Context) error {
	return s.betweenCheckpoints(ctx, func() error { return s.compact(ctx) })
}

func (s *Store) compact(ctx context.Context) error {
	s.purgeAll()
	if s.log == nil {
		return nil
	}
	// Pages move into space that only the checkpoint before has freed.
	for range 2 {
		if err := s.checkpoint(); err != nil {
			return err
		}
		if err := s.pager.Compact(ctx); err != nil {
			return err
		}
	}
	return s.checkpoint()
}

// background is the goroutine of a writable file.
type background struct {
	due  chan struct{}
	stop chan struct{}
	done sync.WaitGroup
}

const tickInterval = time.Second

func (s *Store) startBackground() {
	b := &s.background
	b.due, b.stop = make(chan struct{}, 1), make(chan struct{})
	b.done.Go(func() {
		if err := sqlerr.Protect(s.runBackground); err != nil {
			s.fail(err)
		}
	})
	s.checkpointIfDue(s.log.End())
}

func (s *Store) runBackground() error {
	ticker := time.NewTicker(tickInterval)
	defer ticker.Stop()
	for {
		select {
		case <-s.background.stop:
			return nil
		case <-ticker.C:
			s.purgeAll()
			s.watchPlacement()
		case <-s.background.due:
			if s.checkpointsPaused.Load() || !s.checkpointIsDue() {
				continue
			}
			// After a failure the log still has everything, and the next checkpoint tries again.
			if err := s.Checkpoint(); err != nil {
				s.failedCheckpoints.Add(1)
				s.notifyWatcher(func(w Watcher) { w.CheckpointFailed(err) })
			}
		}
	}
}

func (s *Store) stopBackground() {
	if b := &s.background; b.stop != nil {
		close(b.stop)
		b.done.Wait()
		b.stop = nil
	}
}

func (s *Store) checkpointIfDue(logEnd wal.Position) {
	if uint64(logEnd) >= s.checkpointAt.Load() {
		select {
		case s.background.due <- struct{}{}:
		default:
		}
	}
}
