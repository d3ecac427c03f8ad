package pgwire

import (
	"context"
	"sync"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

// work holds the context of a client's statements, which a cancel request ends. One context
// serves statement after statement until then. A request that finds the client idle does nothing.
type work struct {
	// context belongs to the client's goroutine.
	context context.Context

	mu   sync.Mutex
	busy bool
	end  context.CancelCauseFunc
}

// begin makes cancel requests count, and forgets one that came too late or has had its effect.
func (w *work) begin() {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.busy = true; w.context == nil || w.context.Err() != nil {
		w.context, w.end = context.WithCancelCause(context.Background())
	}
}

func (w *work) rest() {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.busy = false
}

func (w *work) cancel() {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.busy {
		w.end(sqlerr.New(sqlerr.QueryCanceled, "canceling statement due to user request"))
	}
}
