package ast

// Alter is ALTER of any object but a role or a database. The parser admits only
// actions that suit Kind, and all but a table take just one:
//
//	any kind     Rename, SetSchema, SetOwner
//	view         RenameColumn, ReplaceView
//	index        RebuildIndex
//	sequence     AlterSequence
//	type         AddEnumValue, RenameEnumValue
//	domain       SetColumnDefault and SetNotNull with no Column; Add-, Drop-, Rename- and ValidateConstraint
//	trigger      EnableTrigger with no Trigger
//	table        the rest, and all those of a view, a domain and a trigger
//
// As in PostgreSQL, ALTER TABLE may name a view or a sequence to rename it or change its owner.
type Alter struct {
	Pos
	Kind     ObjectKind
	IfExists bool
	Name     Name
	Table    Name // ALTER TRIGGER name ON table
	Actions  []AlterAction
}

// AlterAction is one change of an Alter.
type AlterAction interface {
	Node
	alterAction()
}

// AddColumn is ADD [COLUMN].
type AddColumn struct {
	Pos
	IfNotExists bool
	Column      *ColumnDef
	Constraints []*Constraint
}

// DropColumn is DROP [COLUMN].
type DropColumn struct {
	Pos
	IfExists bool
	Column   Ident
	Cascade  bool
}

// RenameColumn is RENAME [COLUMN] old [TO] new.
type RenameColumn struct {
	Pos
	Column, To Ident
}

// SetColumnType is ALTER [COLUMN] ... [SET DATA] TYPE, or MODIFY [COLUMN].
type SetColumnType struct {
	Pos
	Column    Ident
	Type      *TypeName
	Collation Name
	Using     *StoredExpr
}

// SetColumnDefault is SET DEFAULT, or DROP DEFAULT if Default is nil.
type SetColumnDefault struct {
	Pos
	Column  Ident
	Default *StoredExpr
}

// SetNotNull is {SET | ADD} NOT NULL, or DROP NOT NULL.
type SetNotNull struct {
	Pos
	Column  Ident
	NotNull bool
}

// AddIdentity is ALTER [COLUMN] ... ADD GENERATED ... AS IDENTITY.
type AddIdentity struct {
	Pos
	Column   Ident
	Identity *Identity
}

// AlterIdentity is ALTER [COLUMN] with SET GENERATED, SET sequence options and RESTART.
type AlterIdentity struct {
	Pos
	Column  Ident
	Always  *bool
	Options SequenceOptions
}

// DropIdentity is ALTER [COLUMN] ... DROP IDENTITY.
type DropIdentity struct {
	Pos
	Column   Ident
	IfExists bool
}

// DropExpression is ALTER [COLUMN] ... DROP EXPRESSION, which makes a generated column plain.
type DropExpression struct {
	Pos
	Column   Ident
	IfExists bool
}

// SetExpression is ALTER [COLUMN] ... SET EXPRESSION AS (...) NOT VALID, which makes a column generated and keeps its values.
type SetExpression struct {
	Pos
	Column Ident
	Expr   *StoredExpr
}

// AddConstraint is ADD [CONSTRAINT name] ....
type AddConstraint struct {
	Pos
	Constraint *Constraint
}

// DropConstraint is DROP CONSTRAINT, or DROP PRIMARY KEY if Name is zero.
type DropConstraint struct {
	Pos
	IfExists bool
	Name     Ident
	Cascade  bool
}

// RenameConstraint is RENAME CONSTRAINT.
type RenameConstraint struct {
	Pos
	Name, To Ident
}

// AlterConstraint is ALTER CONSTRAINT, which changes when it is checked.
type AlterConstraint struct {
	Pos
	Name                          Ident
	Deferrable, InitiallyDeferred bool
}

// ValidateConstraint is VALIDATE CONSTRAINT.
type ValidateConstraint struct {
	Pos
	Name Ident
}

// Rename is RENAME TO or SET TABLE NAME.
type Rename struct {
	Pos
	To Ident
}

// SetSchema is SET SCHEMA, or with Modify solidDB's MODIFY SCHEMA, which also
// hands the table to the owner of the schema.
type SetSchema struct {
	Pos
	Schema Ident
	Modify bool
}

// SetOwner is OWNER TO.
type SetOwner struct {
	Pos
	Owner RoleSpec
}

// SetLocking is SET OPTIMISTIC or SET PESSIMISTIC.
type SetLocking struct {
	Pos
	Pessimistic bool
}

// SetStore is SET STORE.
type SetStore struct {
	Pos
	Store Store
}

// EnableTrigger is {ENABLE | DISABLE} TRIGGER of a table, with a zero Trigger for
// ALL or USER, or SET {ENABLED | DISABLED} of a trigger.
type EnableTrigger struct {
	Pos
	Trigger Ident
	Enable  bool
	All     bool // ALL, and not USER
}

// AlterSequence changes the options of a sequence.
type AlterSequence struct {
	Pos
	Options SequenceOptions
}

// AddEnumValue is ADD VALUE. It goes last unless Neighbor is set.
type AddEnumValue struct {
	Pos
	IfNotExists bool
	Value       string
	Neighbor    *string
	Before      bool
}

// RenameEnumValue is RENAME VALUE.
type RenameEnumValue struct {
	Pos
	Value, To string
}

// ReplaceView is ALTER VIEW name [(columns)] AS query.
type ReplaceView struct {
	Pos
	Definition *CreateView
}

// RebuildIndex is ALTER INDEX ... {REBUILD | REORGANIZE} or REINDEX. On a table it stands for all its indexes.
type RebuildIndex struct{ Pos }

// AlterDatabase is ALTER DATABASE name SET READ_COMMITTED_SNAPSHOT {ON | OFF}.
type AlterDatabase struct {
	Pos
	Name                  Ident // zero for CURRENT
	ReadCommittedSnapshot bool
	RollbackImmediate     bool // WITH ROLLBACK IMMEDIATE
}

func (*Alter) statement()         {}
func (*AlterDatabase) statement() {}

func (*AddColumn) alterAction()          {}
func (*DropColumn) alterAction()         {}
func (*RenameColumn) alterAction()       {}
func (*SetColumnType) alterAction()      {}
func (*SetColumnDefault) alterAction()   {}
func (*SetNotNull) alterAction()         {}
func (*AddIdentity) alterAction()        {}
func (*AlterIdentity) alterAction()      {}
func (*DropIdentity) alterAction()       {}
func (*DropExpression) alterAction()     {}
func (*SetExpression) alterAction()      {}
func (*AddConstraint) alterAction()      {}
func (*DropConstraint) alterAction()     {}
func (*RenameConstraint) alterAction()   {}
func (*AlterConstraint) alterAction()    {}
func (*ValidateConstraint) alterAction() {}
func (*Rename) alterAction()             {}
func (*SetSchema) alterAction()          {}
func (*SetOwner) alterAction()           {}
func (*SetLocking) alterAction()         {}
func (*SetStore) alterAction()           {}
func (*EnableTrigger) alterAction()      {}
func (*AlterSequence) alterAction()      {}
func (*AddEnumValue) alterAction()       {}
func (*RenameEnumValue) alterAction()    {}
func (*ReplaceView) alterAction()        {}
func (*RebuildIndex) alterAction()       {}
