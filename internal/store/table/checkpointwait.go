package table

import (
	"context"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

// AwaitCheckpoint is Checkpoint for a caller who stops waiting when ctx ends. A checkpoint
// that has begun by then is finished in the background.
func (s *Store) AwaitCheckpoint(ctx context.Context) error {
	if s.log == nil {
		return nil
	}
	return s.betweenCheckpoints(ctx, s.checkpoint)
}

// betweenCheckpoints runs work with checkpointMu held, and returns when it is done or ctx
// has ended. Close takes that lock too, so work never outlives the store.
func (s *Store) betweenCheckpoints(ctx context.Context, work func() error) error {
	if err := s.lockCheckpoints(ctx); err != nil {
		return err
	}
	canceled, done := ctx.Done(), make(chan error, 1)
	go func() {
		defer s.checkpointMu.Unlock()
		done <- sqlerr.Protect(work)
	}()
	select {
	case err := <-done:
		return err
	case <-canceled:
		return sqlerr.Canceled(ctx)
	}
}

// lockCheckpoints takes checkpointMu, unless ctx ends first.
func (s *Store) lockCheckpoints(ctx context.Context) error {
	if ctx.Err() != nil {
		return sqlerr.Canceled(ctx)
	}
	if s.checkpointMu.TryLock() {
		return nil
	}
	canceled, locked := ctx.Done(), make(chan struct{})
	go func() {
		s.checkpointMu.Lock()
		select {
		case locked <- struct{}{}:
		case <-canceled:
			s.checkpointMu.Unlock()
		}
	}()
	select {
	case <-locked:
		return nil
	case <-canceled:
		return sqlerr.Canceled(ctx)
	}
}
