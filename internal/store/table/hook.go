package table

import "context"

// Hook ties state outside the store to a transaction. Any of its functions may be
// nil. A hook is forgotten once it is undone.
type Hook struct {
	Undo      func()                          // on rollback past the hook, newest first
	Prepare   func(ctx context.Context) error // before the commit, which an error prevents; may attach more hooks
	Committed func()                          // after the commit, oldest first
}

// Hooks is a connection's list of hooks, which savepoints cut as they do the undo.
type Hooks interface {
	// Attach adds a hook to the running transaction.
	Attach(Hook)
}
