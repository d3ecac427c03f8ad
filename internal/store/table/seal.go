package table

import (
	"math"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

// Seal makes the data file the whole database: it takes a checkpoint and removes the log's files.
// Commits wait meanwhile. Transactions in flight go on, and the next commit starts a new log.
func (s *Store) Seal() error {
	var err error
	if s.log != nil && !s.surrendered.Load() {
		s.purgeAll()
		s.checkpointMu.Lock()
		defer s.checkpointMu.Unlock()
		err = s.seal()
	}
	if lost := s.lostCommits.Swap(nil); lost != nil {
		return lost
	}
	return err
}

// seal is Seal with checkpointMu held.
func (s *Store) seal() error {
	s.sealMu.Lock()
	defer s.sealMu.Unlock()
	s.setSealing(true)
	defer s.setSealing(false)
	// Every commit is synced, and so has had its placement checked, before the log forgets what it found.
	if err := s.log.Sync(s.log.End()); err != nil {
		return s.failIfLogStopped(err)
	}
	if s.log.CheckPlacement(); s.log.Misplaced() {
		s.noteMisplacement()
	}
	var err error
	if s.changed.Load() {
		if err = s.evictAllPieces(); err == nil {
			err = s.checkpoint()
		}
	} else {
		err = s.log.Release(s.log.End(), math.MaxInt64)
	}
	if err != nil {
		return err
	}
	return s.log.RemoveFiles()
}

func (s *Store) setSealing(on bool) {
	s.commitMu.Lock()
	defer s.commitMu.Unlock()
	s.sealing = on
}

// lockForCommit locks commitMu at a moment when the store is not being sealed.
func (s *Store) lockForCommit() {
	for s.commitMu.Lock(); s.sealing; s.commitMu.Lock() {
		s.commitMu.Unlock()
		s.sealMu.RLock()
		//lint:ignore SA2001 it only waits for the seal to end
		s.sealMu.RUnlock()
	}
}

// Surrender gives up the files, so that another store can open them, while connections are still open. What is
// committed is made durable first, if it can be. Writes then fail with the reason, and so do reads that need the file.
func (s *Store) Surrender(reason *sqlerr.Error) {
	s.checkpointMu.Lock()
	defer s.checkpointMu.Unlock()
	if s.log != nil {
		// After a failure the log's files stay, for the next store to recover from.
		_, _ = s.seal(), s.log.Close()
	}
	s.failure.Store(reason)
	s.surrendered.Store(true)
	s.pager.Surrender(reason)
}
