package table

import "github.com/solidgo/solidgo/internal/store/lock"

// AllowRestart comes before a statement that the caller can run again. If the connection holds no lock
// yet, it reports true, and the statement is then lock.Restartable until ForbidRestart.
func (tx *Tx) AllowRestart() bool {
	if tx.Wrote() || !tx.owner.HoldsNothing() {
		return false
	}
	tx.phase = lock.Restartable
	return true
}

// ForbidRestart comes after that statement.
func (tx *Tx) ForbidRestart() { tx.phase = lock.Running }

// StartCommit comes before the checks that the transaction has deferred to its commit.
func (tx *Tx) StartCommit() { tx.phase = lock.Committing }

// MustRestart reports whether the deadlock that the connection has just lost was one for its statement to start again.
func (tx *Tx) MustRestart() bool { return tx.owner.MustRestart() }

// ReleaseReadLocks follows the undoing of a statement that is to start again. It frees
// the locks that a rollback to a savepoint keeps, all of which that statement took.
func (tx *Tx) ReleaseReadLocks() {
	tx.releaseRangeLocks()
	tx.owner.ReleaseTo(lock.Transaction, 0)
}
