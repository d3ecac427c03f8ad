package engine

import (
	"context"
	"sync"
	"time"
)

// callContext is the context of one call: it ends with the caller's, or when the session is thrown
// out. Statements poll Err, so only one that waits pays for a channel that follows both.
//
// A later call reuses it, unless that channel was made. A context derived from it asks for
// the channel, and so may go on using its parent, from any goroutine, after the call.
type callContext struct {
	caller, session context.Context

	mu      sync.Mutex
	merged  context.Context
	release func() // of merged
}

func (l *callContext) Deadline() (time.Time, bool) { return l.caller.Deadline() }

func (l *callContext) Done() <-chan struct{} { return l.merge().Done() }

func (l *callContext) Err() error {
	if err := l.caller.Err(); err != nil {
		return err
	}
	return l.session.Err()
}

func (l *callContext) Value(key any) any {
	// The session's context answers only the key by which package context finds a cause.
	own := l.session.Value(key)
	switch {
	case own == nil || l.caller.Err() != nil:
		return l.caller.Value(key)
	case l.session.Err() != nil:
		return own
	}
	return l.merge().Value(key)
}

func (l *callContext) merge() context.Context {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.merged == nil {
		session := l.session
		merged, cancel := context.WithCancelCause(l.caller)
		stop := context.AfterFunc(session, func() { cancel(context.Cause(session)) })
		l.merged, l.release = merged, func() {
			stop()
			cancel(nil)
		}
	}
	return l.merged
}

// watchedCall is a call that runs SQL, from beginCall to endCall.
type watchedCall struct {
	context *callContext // nil if the caller's context never ends
	text    *string
	began   int64
}

// beginCall shows administrators what the session is running, and returns the context to run it with.
func (s *Session) beginCall(ctx context.Context, call *watchedCall, text *string) context.Context {
	call.text, call.began = text, s.admin.Begin(text)
	if ctx == context.Background() {
		return s.life
	}
	if call.context, s.idleContext = s.idleContext, nil; call.context == nil {
		call.context = &callContext{session: s.life}
	}
	if call.context.caller = ctx; s.state.Functions != nil {
		return call.context.merge() // a Go function may keep its context
	}
	return call.context
}

// endCall ends what beginCall began. Calling it again does nothing.
func (s *Session) endCall(call *watchedCall, rows int64, err error) {
	if call.text == nil {
		return
	}
	s.admin.End(call.text, call.began, rows, err)
	switch own := call.context; {
	case own == nil:
	case own.merged != nil:
		own.release()
	default:
		own.caller, s.idleContext = nil, own
	}
	call.text, call.context = nil, nil
}
