// Package table is the transactional store: heaps, their indexes and their row
// versions, as one transaction sees them. It knows no SQL names and evaluates
// no expressions.
//
// # Invariants
//
// A row's page and its version chain (see package mvcc) change together, under
// the page's latch. A deleted row stays as a tombstone until it is purged.
//
// An index has an entry for every image of a row, in the heap or in its chain,
// and no other. An entry is added after the version that needs it, and removed
// before the version that kept it, with Index.removals raised in between. So a
// reader may trust an entry whose row has no chain if that count has not moved
// since before it read the entry. The entry of a row that is not committed may
// still be in the index's insert buffer, and a new index leaves out the old images
// whose keys are too long for it.
//
// The head of a chain is the row's write lock. A writer consults the lock
// manager under the page latch; everyone else locks in the manager first and
// then looks at the head under the latch. One of the two sees the other.
//
// Commits get their timestamps in log order and become visible in that order,
// which is also the order in which SERIALIZABLE transactions serialise. Row
// locks are held until the commit is visible.
//
// A checkpoint sees no write half done. It treats a transaction with a
// timestamp as committed, and syncs the log that far before it finishes. With
// the pages it records what recovery must clean up: the undo of transactions in
// flight, the tombstones and index entries not yet purged, and the storage of
// objects that are dropped or not yet committed.
//
// # Lock order
//
//	Store.checkpointMu
//	Store.sealMu
//	Store.purgeMu or insertBuffer.addMu
//	rangeLocks.mu
//	Store.gate (shared for one row's write, exclusive for a checkpoint's pause)
//	pieceList.mu
//	Store.commitMu, Index.settleMu or Store.keyLatches
//	Store.directoryMu, Counter.mu or a page latch
//	Store.counterMu, rangeLocks.waitingMu, insertBuffer.mu, keyShares.mu, a shard of mvcc.Chains or the lock manager
//
// None is held during a lock wait or a return to the caller, and only
// checkpointMu and sealMu across a sync, except while the log's files are being made.
package table
