package engine

import (
	"context"
	"testing"
)

// The timer of a statement's timeout, for one, looks at its parent after the call may have ended.
func TestDerivedContextOutlivesItsCall(t *testing.T) {
	_, s := openWith(t, `SELECT 1`)
	type key struct{}
	text := "SELECT 1"
	derived, cancel := context.WithCancel(s.beginCall(context.WithValue(t.Context(), key{}, "first"), &s.call, &text))
	defer cancel()
	s.endCall(&s.call, 0, nil)
	next := s.beginCall(context.WithValue(t.Context(), key{}, "second"), &s.call, &text)
	if derived.Value(key{}) != "first" || derived.Err() == nil || next.Err() != nil {
		t.Errorf("the derived context has %v and %v, and the next call %v", derived.Value(key{}), derived.Err(), next.Err())
	}
}

func TestWatchingACallAllocatesNothing(t *testing.T) {
	_, s := openWith(t, `SELECT 1`)
	ctx, text := t.Context(), "SELECT 1"
	if n := testing.AllocsPerRun(100, func() { s.endCall(&s.call, 0, s.beginCall(ctx, &s.call, &text).Err()) }); n != 0 {
		t.Errorf("%v allocations for each call", n)
	}
}

// BenchmarkWatchCall sets the cost beside that of the lock which every call takes.
func BenchmarkWatchCall(b *testing.B) {
	_, s := openWith(b, `SELECT 1`)
	ctx, text := b.Context(), "SELECT 1"
	b.Run("watch", func(b *testing.B) {
		for b.Loop() {
			s.beginCall(ctx, &s.call, &text)
			s.endCall(&s.call, 0, nil)
		}
	})
	b.Run("mutex", func(b *testing.B) {
		for b.Loop() {
			s.mu.Lock()
			s.running = nil
			s.mu.Unlock()
		}
	})
}
