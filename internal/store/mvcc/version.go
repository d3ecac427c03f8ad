package mvcc

import "sync/atomic"

// Kind is the change that a version stands for.
type Kind uint8

const (
	Lock   Kind = iota // no change: the version only locks the row
	Insert             // of Count rows with consecutive ids, each of whose chains ends in this version
	Update
	Delete
)

// Version is one change to a row. While its transaction is in flight, that
// transaction may turn a Lock into an Update or Delete under the row's page
// latch, and may change Count, which only it reads.
type Version struct {
	Txn    *Txn
	Before []byte // the row before the change; nil for Insert; never modified
	Row    uint64
	Seq    uint64 // numbers the writes of one connection; each row of an Insert takes one
	Count  uint32
	Kind   Kind

	Rekeyed   bool // Before has an index entry that the image after the change may lack
	KeyLocked bool // Txn has the row's unique keys to itself, by this version or an earlier one
	Purged    bool // cut off already; for the purger alone

	older atomic.Pointer[Version]
}

// Older returns the next version of the chain.
func (v *Version) Older() *Version { return v.older.Load() }

// View is what a snapshot sees: the commits up to At, and the writes of its own
// connection before Seq, whether or not they have committed since.
type View struct {
	At         Timestamp
	Connection uint64
	Seq        uint64
	Dirty      bool // it also sees every write of other connections
}

// Sees reports whether the view includes v's change to row.
func (w *View) Sees(v *Version, row uint64) bool {
	if v.Txn.Connection == w.Connection {
		return v.Seq+(row-v.Row) < w.Seq
	}
	return w.Dirty || v.Txn.CommittedBy(w.At)
}

// Hidden returns the oldest change to row that the view does not see, or nil if
// it sees the newest image. The view's image is that version's Before.
func (w *View) Hidden(head *Version, row uint64) *Version {
	var hidden *Version
	for v := head; v != nil; v = v.Older() {
		if v.Kind == Lock {
			continue
		}
		if w.Sees(v, row) {
			break
		}
		hidden = v
	}
	return hidden
}
