package table

// Watcher is told of a store's checkpoints and failures. The first two methods are called during
// every checkpoint, and must be quick. The others are called with no lock held.
type Watcher interface {
	CheckpointStarted()
	CheckpointCompleted()
	// CheckpointFailed reports a background checkpoint, which will be tried again.
	CheckpointFailed(error)
	// Failed reports, once, why the store refuses writes.
	Failed(error)
}

// Watch sets the store's watcher.
func (s *Store) Watch(w Watcher) { s.watcher.Store(&w) }

func (s *Store) notifyWatcher(notify func(Watcher)) {
	if w := s.watcher.Load(); w != nil {
		notify(*w)
	}
}

// PauseCheckpoints stops or resumes the background checkpoints. Meanwhile the log grows.
func (s *Store) PauseCheckpoints(pause bool) {
	if s.checkpointsPaused.Store(pause); !pause && s.log != nil {
		s.checkpointIfDue(s.log.End())
	}
}

// CheckpointsPaused reports what PauseCheckpoints last said.
func (s *Store) CheckpointsPaused() bool { return s.checkpointsPaused.Load() }

// UncheckpointedBytes returns how much log has been written since the last checkpoint.
func (s *Store) UncheckpointedBytes() uint64 {
	if s.log == nil {
		return 0
	}
	checkpointed := s.checkpointed.Load()
	return uint64(s.log.End()) - checkpointed
}
