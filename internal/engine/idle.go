package engine

import (
	"time"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

// idleTimer ends a session that makes no call for too long. Session.mu guards it.
type idleTimer struct {
	timer    *time.Timer
	deadline time.Time
	expired  bool
}

func (t *idleTimer) stop() {
	if t.timer != nil {
		t.timer.Stop()
		t.timer = nil
	}
}

func (s *Session) armIdleTimer() {
	limit := s.state.Settings.IdleTimeout
	if inside := s.state.Settings.IdleInTransaction; inside != 0 && s.state.Control.Explicit() && (limit == 0 || inside < limit) {
		limit = inside
	}
	if limit == 0 || s.ended != nil {
		s.idle.stop()
		return
	}
	s.idle.deadline = time.Now().Add(limit)
	if s.idle.timer == nil {
		s.idle.timer = time.AfterFunc(limit, s.endIfIdle)
	} else {
		s.idle.timer.Reset(limit)
	}
}

func (s *Session) endIfIdle() {
	s.mu.Lock()
	defer s.mu.Unlock()
	// The timer may have fired during a call, which then moved the deadline.
	if s.idle.timer == nil || time.Now().Before(s.idle.deadline) {
		return
	}
	reason := sqlerr.New(sqlerr.AdminShutdown, "the connection was closed by its idle timeout")
	if s.state.Control.Explicit() {
		reason = sqlerr.New(sqlerr.IdleInTransactionTimeout, "the connection was closed by its idle timeout, and its transaction rolled back")
	}
	s.idle.expired = true
	_ = s.end(reason) // nobody is calling to be told
}
