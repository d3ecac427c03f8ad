package table

import (
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/store/mvcc"
)

// Horizon returns a commit that every present and future snapshot sees.
func (s *Store) Horizon() Timestamp { return s.clock.Horizon() }

// KeptSnapshot returns the time of the transaction's snapshot, if it keeps one for all its statements.
func (tx *Tx) KeptSnapshot() (at Timestamp, kept bool) { return tx.at, tx.hasSnapshot() }

// MayRepeatKeys reports whether the transaction may see a row of its own share a unique key with an old row.
func (tx *Tx) MayRepeatKeys() bool { return tx.MayHaveDuplicates() || tx.wroteNewerRow }

// maxSearchedChanges bounds the work of MaySeeOldRows.
const maxSearchedChanges = 1 << 14

// MaySeeOldRows reports whether a commit since the transaction's snapshot may have updated or deleted a row of t.
func (tx *Tx) MaySeeOldRows(t *Table) bool {
	if t.chains.Empty() {
		return false
	}
	s := tx.store
	s.commitMu.Lock()
	since := s.commits[s.commitsUpTo(tx.at):]
	s.commitMu.Unlock()
	searched := 0
	for _, r := range since {
		for _, c := range r.changes {
			if searched++; searched > maxSearchedChanges || c.table == t && c.version.Kind >= mvcc.Update {
				return true
			}
		}
	}
	return false
}

// omittedKeys says which snapshots an index cannot serve, because it was built without
// the keys of some old row versions, which were too long. It is set before the index is used.
type omittedKeys struct {
	until       Timestamp // the last commit that replaced such a version
	uncommitted bool      // the transaction that built the index replaced one
}

func (o *omittedKeys) add(v *mvcc.Version) {
	at := v.Txn.Timestamp()
	o.until, o.uncommitted = max(o.until, at), o.uncommitted || at == 0
}

// checkServes fails if a snapshot at ts may see a row version that x has no entry for.
func (x *Index) checkServes(ts Timestamp) error {
	if ts >= x.omitted.until && (!x.omitted.uncommitted || ts >= Timestamp(x.createdAt.Load())) {
		return nil
	}
	return sqlerr.Hinted(sqlerr.New(sqlerr.SerializationFailure, "could not serialize access: an index made after this transaction began cannot hold the rows that it sees"),
		"retry the transaction")
}
