package ast

import "time"

// Isolation is an isolation level.
type Isolation uint8

// The isolation levels.
const (
	IsolationUnset Isolation = iota
	ReadUncommitted
	ReadCommitted
	RepeatableRead // also SNAPSHOT
	Serializable
)

// Access tells whether a transaction may write.
type Access uint8

// The access modes.
const (
	AccessUnset Access = iota
	ReadOnly
	ReadWrite // also WRITE
)

// Durability tells when a commit reaches the disk.
type Durability uint8

// The durabilities.
const (
	DurabilityUnset Durability = iota
	DurabilityStrict
	DurabilityRelaxed
	DurabilityDefault
)

// Deferral tells whether a transaction is DEFERRABLE.
type Deferral uint8

// The deferrals.
const (
	DeferralUnset Deferral = iota
	DeferrableTransaction
	NotDeferrableTransaction
)

// TransactionModes are the modes that a statement sets.
type TransactionModes struct {
	Isolation  Isolation
	Access     Access
	Durability Durability
	Deferral   Deferral
}

// Begin is BEGIN [WORK | TRAN | TRANSACTION] or START TRANSACTION.
type Begin struct {
	Pos
	Counted bool  // BEGIN TRAN or BEGIN TRANSACTION, which nest
	Name    Ident // BEGIN TRAN name
	Modes   TransactionModes
}

// Commit is COMMIT or END.
type Commit struct {
	Pos
	Chain bool // AND CHAIN
}

// Rollback is ROLLBACK or ABORT, or with Savepoint set, ROLLBACK TO or ROLLBACK TRAN name.
type Rollback struct {
	Pos
	Savepoint Ident
	ByName    bool // ROLLBACK TRAN name, which may also be the name of the transaction
	Chain     bool
}

// Savepoint is SAVEPOINT name or SAVE TRAN name.
type Savepoint struct {
	Pos
	Name Ident
}

// Release is RELEASE [SAVEPOINT] name.
type Release struct {
	Pos
	Name Ident
}

// Atomic is BEGIN ATOMIC ... END. Its statements are plain SQL, none of which controls transactions.
type Atomic struct {
	Pos
	Statements []Statement
}

// SetTransaction is SET TRANSACTION. With Session it is SET ISOLATION LEVEL, SET READ ONLY,
// SET DURABILITY or SET SESSION CHARACTERISTICS AS TRANSACTION.
type SetTransaction struct {
	Pos
	Session bool
	// Characteristics marks the last of those spellings, which a rollback undoes.
	Characteristics bool
	Modes           TransactionModes
}

// SetConstraints is SET CONSTRAINTS.
type SetConstraints struct {
	Pos
	Names    []Name // empty for ALL
	Deferred bool
}

// TableLockMode is the mode of a TableLock.
type TableLockMode uint8

// The modes of LOCK TABLE: solidDB's SHARED, then PostgreSQL's from weakest to
// strongest. EXCLUSIVE belongs to both.
const (
	LockShared TableLockMode = iota
	LockAccessShare
	LockRowShare
	LockRowExclusive
	LockShareUpdateExclusive
	LockShare
	LockShareRowExclusive
	LockExclusive
	LockAccessExclusive // also when no mode is given
)

// TableLock is one table of a LockTables.
type TableLock struct {
	Table Name
	Mode  TableLockMode
	Long  bool
}

// LockTables is LOCK TABLE.
type LockTables struct {
	Pos
	Locks []TableLock
	Wait  *time.Duration // WAIT n, or zero for NOWAIT
}

// UnlockTables is UNLOCK TABLE.
type UnlockTables struct {
	Pos
	Tables []Name // empty for ALL
}

func (*Begin) statement()          {}
func (*Commit) statement()         {}
func (*Rollback) statement()       {}
func (*Savepoint) statement()      {}
func (*Release) statement()        {}
func (*Atomic) statement()         {}
func (*SetTransaction) statement() {}
func (*SetConstraints) statement() {}
func (*LockTables) statement()     {}
func (*UnlockTables) statement()   {}
