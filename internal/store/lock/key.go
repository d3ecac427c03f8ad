// Package lock is the lock manager: fair queues on keys, waits for another
// owner's progress, and deadlock detection across both.
//
// An owner is a connection, so a lock can last for a statement, a transaction
// or longer. Manager.mu guards every queue and the whole waits-for graph, which
// is searched when a wait begins. An edge that appears later always points at
// an owner that is running, so no cycle forms unseen.
//
// Intention locks on tables and catalog objects are recorded in their owner
// alone until someone asks for a stronger mode, who first moves them to the
// shared table. Manager.mu is taken before Owner.privateMu.
package lock

import (
	"math"
	"time"
)

// Class is the kind of thing that a key names.
type Class uint8

const (
	Table        Class = iota // A is the table
	Catalog                   // names and objects of the schema
	Row                       // A is the table, B the row
	RowKey                    // the unique keys of a row, which foreign keys rely on
	Advisory                  // one 64-bit number
	AdvisoryPair              // two 32-bit numbers
	numClasses
)

func (c Class) String() string {
	return [...]string{"table", "schema object", "row", "row key", "advisory key", "advisory key"}[c]
}

// Key names something that can be locked.
type Key struct {
	Class Class
	A, B  uint64
}

const partitionBits = 7

// hash mixes best into its high bits.
func (k Key) hash() uint64 {
	const golden = 0x9E3779B97F4A7C15
	mixed := k.A*golden + k.B
	return (mixed ^ mixed>>32) * golden
}

func (k Key) partition() uint64 { return k.hash() >> (64 - partitionBits) }

// allowsPrivate reports whether intention locks on k may bypass the shared table.
func (k Key) allowsPrivate() bool { return k.Class <= Catalog }

func (k Key) isOfRow() bool { return k.Class == Row || k.Class == RowKey }

// Mode is the strength of a lock.
type Mode uint8

const (
	IntentShared Mode = iota
	IntentExclusive
	Shared
	Update // joins Shared holders but admits no new one, on the way to Exclusive
	SharedIntentExclusive
	Exclusive
	numModes
)

func (m Mode) String() string {
	return [...]string{"intent shared", "intent exclusive", "shared", "update", "shared intent exclusive", "exclusive"}[m]
}

func (m Mode) intention() bool { return m <= IntentExclusive }

type modeSet uint8

const allModes modeSet = 1<<numModes - 1

// conflicts gives, for a request, the modes that it must wait for.
var conflicts = [numModes]modeSet{
	IntentShared:          1 << Exclusive,
	IntentExclusive:       allModes &^ (1<<IntentShared | 1<<IntentExclusive),
	Shared:                allModes &^ (1<<IntentShared | 1<<Shared),
	Update:                allModes &^ (1<<IntentShared | 1<<Shared),
	SharedIntentExclusive: allModes &^ (1 << IntentShared),
	Exclusive:             allModes,
}

// Duration says when a lock is released.
type Duration uint8

const (
	Statement   Duration = iota
	Savepoint            // with the transaction, or a rollback to an earlier savepoint
	Transaction          // with the transaction
	Session              // by as many calls of Unlock as there were of Acquire
)

// Forever is the timeout of a wait that has none.
const Forever time.Duration = math.MaxInt64

// termSet is a set of pairs of a mode and a duration short of Session.
type termSet uint32

func term(mode Mode, d Duration) termSet { return 1 << (uint(mode)*4 + uint(d)) }

// covers reports whether s has mode for d or longer. Session locks are counted,
// so nothing covers one.
func (s termSet) covers(mode Mode, d Duration) bool {
	return s&(term(mode, Session)-term(mode, d)) != 0
}
