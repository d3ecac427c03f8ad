package solidgo

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

const (
	maxAttempts  = 100
	firstBackoff = 200 * time.Microsecond
	maxBackoff   = 100 * time.Millisecond
)

// Transact runs fn in a transaction of db, a *sql.DB or *sql.Conn, and commits it if fn
// returns nil. If fn returns an error or panics, the transaction is rolled back and the
// error or panic passed on. options may be nil.
//
// After a serialization failure (40001) or a deadlock (40P01), in fn or at the commit,
// Transact pauses for a random time of at most 100 ms and starts again. So fn must be
// safe to run more than once, and must wrap the errors that it passes on with %w.
// Transact gives up, with the last error, when ctx ends or after 100 attempts.
func Transact(ctx context.Context, db interface {
	BeginTx(context.Context, *sql.TxOptions) (*sql.Tx, error)
}, options *sql.TxOptions, fn func(*sql.Tx) error) error {
	for attempt, backoff := 1, firstBackoff; ; attempt, backoff = attempt+1, min(2*backoff, maxBackoff) {
		tx, err := db.BeginTx(ctx, options)
		if err != nil {
			return err
		}
		switch err = runAndCommit(tx, fn); {
		case errors.Is(err, sql.ErrTxDone) && ctx.Err() != nil:
			return sqlerr.Canceled(ctx) // database/sql has rolled it back
		case !isConflict(err):
			return err
		case attempt == maxAttempts:
			return fmt.Errorf("%w; gave up after %d attempts", err, attempt)
		}
		select {
		case <-time.After(rand.N(backoff)):
		case <-ctx.Done():
			return fmt.Errorf("%w; gave up: %w", err, ctx.Err())
		}
	}
}

func runAndCommit(tx *sql.Tx, fn func(*sql.Tx) error) error {
	defer tx.Rollback()
	if err := fn(tx); err != nil {
		return err
	}
	return tx.Commit()
}

// isConflict also knows the error that follows a conflict which the program ignored.
func isConflict(err error) bool {
	if sqlerr.Is(err, sqlerr.InFailedTransaction) {
		err = sqlerr.From(err).Unwrap()
	}
	return sqlerr.Is(err, sqlerr.SerializationFailure) || sqlerr.Is(err, sqlerr.DeadlockDetected)
}
