package engine

import (
	"context"
	"sync"
	"time"
)

// lifeline is the context of one call: it ends with the caller's, or when the session is thrown
// out. Statements poll Err, so only one that waits pays for a channel that follows both.
//
// A later call reuses it, unless that channel was made. A context derived from it asks for
// the channel, and so may go on using its parent, from any goroutine, after the call.
type lifeline struct {
	caller, session context.Context

	mu      sync.Mutex
	merged  context.Context
	release func() // of merged
}

func (l *lifeline) Deadline() (time.Time, bool) { return l.caller.Deadline() }

func (l *lifeline) Done() <-chan struct{} { return l.merge().Done() }

func (l *lifeline) Err() error {
	if err := l.caller.Err(); err != nil {
		return err
	}
	return l.session.Err()
}

func (l *lifeline) Value(key any) any {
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

func (l *lifeline) merge() context.Context {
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
	line  *lifeline // nil if the caller's context never ends
	text  *string
	began int64
}

// beginCall shows administrators what the session is running, and returns the context to run it with.
func (s *Session) beginCall(ctx context.Context, call *watchedCall, text *string) context.Context {
	call.text, call.began = text, s.admin.Begin(text)
	if ctx == context.Background() {
		return s.life
	}
	if call.line, s.spareLine = s.spareLine, nil; call.line == nil {
		call.line = &lifeline{session: s.life}
	}
	if call.line.caller = ctx; s.routines.functions != nil {
		return call.line.merge() // a Go function may keep its context
	}
	return call.line
}

// endCall does nothing the second time.
func (s *Session) endCall(call *watchedCall, rows int64, err error) {
	if call.text == nil {
		return
	}
	s.admin.End(call.text, call.began, rows, err)
	switch line := call.line; {
	case line == nil:
	case line.merged != nil:
		line.release()
	default:
		line.caller, s.spareLine = nil, line
	}
	call.text, call.line = nil, nil
}
