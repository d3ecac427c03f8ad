package ast

import "github.com/solidgo/solidgo/internal/sql/dialect"

// Persistence is how long the rows of a table last.
type Persistence uint8

// The kinds of table.
const (
	Permanent       Persistence = iota
	Temporary                   // [LOCAL] TEMP[ORARY]
	GlobalTemporary             // GLOBAL TEMP[ORARY]
	Transient                   // TRANSIENT or UNLOGGED
)

// Store is the STORE clause of a table.
type Store uint8

// The stores of a table.
const (
	StoreDefault Store = iota
	StoreDisk
	StoreMemory
)

// OnCommit is the ON COMMIT clause of a temporary table.
type OnCommit uint8

// The ON COMMIT actions.
const (
	PreserveRows OnCommit = iota
	DeleteRows
	DropOnCommit
)

// CreateTable is CREATE TABLE, with a list of elements, LIKE or AS.
type CreateTable struct {
	Pos
	Name        Name
	IfNotExists bool
	Persistence Persistence
	Store       Store
	OnCommit    OnCommit
	Columns     []*ColumnDef
	Constraints []*Constraint // of the table and of its columns, in the order of the text
	Likes       []TableLike
	Options     []Option

	As        *Query
	AsColumns []Ident
	NoData    bool // AS ... WITH NO DATA
}

// LikeOptions is a set of INCLUDING options.
type LikeOptions uint8

// What CREATE TABLE LIKE may copy besides names, types and NOT NULL.
const (
	IncludeDefaults LikeOptions = 1 << iota
	IncludeConstraints
	IncludeIndexes
	IncludeIdentity
	IncludeGenerated
	IncludeComments

	IncludeAll = IncludeComments<<1 - 1
)

// TableLike is LIKE table, inside or instead of the parentheses.
type TableLike struct {
	Table     Name
	Including LikeOptions
	At        int // how many of the table's own columns come before the copied ones
}

// ColumnDef defines a column. The parser has refused clauses that conflict,
// and moved CHECK, UNIQUE, PRIMARY KEY and REFERENCES to the enclosing node.
type ColumnDef struct {
	Name      Ident
	Type      *TypeName // may be one of the serial types
	NotNull   bool
	Default   *StoredExpr
	Generated *StoredExpr // GENERATED ALWAYS AS (...) STORED
	Identity  *Identity
	Collation Name
	// Dialect, unless nil, is the one that IN DIALECT gives the column in place of its statement's.
	Dialect *dialect.Dialect
	Tuning  *TuneColumn // STORAGE and COMPRESSION
}

// Identity is GENERATED {ALWAYS | BY DEFAULT} AS IDENTITY [(options)].
type Identity struct {
	Pos
	Always  bool
	Options SequenceOptions
}

// ConstraintKind is the kind of a Constraint.
type ConstraintKind uint8

// The kinds of constraint.
const (
	PrimaryKey ConstraintKind = iota
	Unique
	ForeignKey
	Check
)

// Constraint is a constraint of a table, a column or a domain.
type Constraint struct {
	Pos
	Name              Ident
	Kind              ConstraintKind
	Columns           []Ident // for a CHECK written on a column, that column
	NullsNotDistinct  bool
	Check             *StoredExpr
	References        *References
	Deferrable        bool // also set by INITIALLY DEFERRED
	InitiallyDeferred bool
	NotValid          bool
	MayBeViolated     bool     // NOT VALID IF VIOLATED
	Options           []Option // of a key's index
}

// RefAction is what a foreign key does when its parent changes.
type RefAction uint8

// The referential actions.
const (
	NoAction RefAction = iota
	Restrict
	Cascade
	SetNull
	SetDefault
)

// References is the parent side of a foreign key.
type References struct {
	Table              Name
	Columns            []Ident // empty for the primary key
	MatchFull          bool
	OnDelete, OnUpdate RefAction
}

// CreateIndex is CREATE INDEX. ONLY and USING btree leave no trace;
// the parser refuses other methods.
type CreateIndex struct {
	Pos
	Name             Ident // zero if the engine is to choose
	Table            Name
	IfNotExists      bool
	Unique           bool
	NullsNotDistinct bool
	Keys             []IndexKey
	Include          []Ident
	Where            *StoredExpr
	Options          []Option
	Concurrently     bool
}

// IndexKey is a key of an index: a column, or else an expression.
type IndexKey struct {
	Column    Ident
	Expr      *StoredExpr
	Collation Name
	Desc      bool
	Nulls     NullsOrder
}

func (*CreateTable) statement() {}
func (*CreateIndex) statement() {}
