package ast

// ObjectKind is a kind of named object.
type ObjectKind uint8

// The kinds of object.
const (
	ObjectUnspecified ObjectKind = iota // only in GRANT and REVOKE
	ObjectTable
	ObjectView
	ObjectMaterializedView
	ObjectIndex
	ObjectSequence
	ObjectDomain
	ObjectType
	ObjectSchema
	ObjectCatalog // also DATABASE
	ObjectAssertion
	ObjectProcedure
	ObjectFunction
	ObjectTrigger
	ObjectEvent
	ObjectUser
	ObjectRole
	ObjectColumn     // only in COMMENT ON
	ObjectConstraint // only in COMMENT ON
	ObjectExtension  // only in DROP and COMMENT
)

// String returns the kind as messages name it.
func (k ObjectKind) String() string {
	return [...]string{"object", "table", "view", "materialized view", "index", "sequence", "domain", "type",
		"schema", "catalog", "assertion", "procedure", "function", "trigger", "event", "user", "role",
		"column", "constraint", "extension"}[k]
}

// Drop is DROP of any kind of object. Routines are not overloaded, so a list of
// argument types after a name is read and left out.
type Drop struct {
	Pos
	Kind         ObjectKind
	IfExists     bool
	Names        []Name
	Table        Name // DROP TRIGGER or INDEX name ON table
	Cascade      bool // CASCADE [CONSTRAINTS]
	Database     bool // the catalog was called a DATABASE
	Force        bool // DROP DATABASE ... WITH (FORCE)
	Concurrently bool
}

// Comment is COMMENT ON. The Name of a column is qualified by its table.
type Comment struct {
	Pos
	Kind  ObjectKind
	Name  Name
	Table Name // of a constraint or a trigger
	Text  Expr // a string or NULL *Literal, or a *Param
}

// CheckOption is the WITH CHECK OPTION of a view.
type CheckOption uint8

// The check options.
const (
	CheckNone CheckOption = iota
	CheckLocal
	CheckCascaded
)

// CreateView is CREATE [MATERIALIZED] VIEW.
type CreateView struct {
	Pos
	Name         Name
	OrReplace    bool
	IfNotExists  bool
	Temporary    bool
	Materialized bool
	Columns      []Ident
	Query        StoredQuery
	Check        CheckOption
	NoData       bool     // WITH NO DATA
	Options      []Option // all but check_option
}

// RefreshView is REFRESH MATERIALIZED VIEW.
type RefreshView struct {
	Pos
	Name         Name
	NoData       bool
	Concurrently bool
}

// SequenceOptions are the options of a sequence or an identity column; nil means not given.
type SequenceOptions struct {
	Type                              *TypeName
	Increment, Min, Max, Start, Cache *int64
	NoMin, NoMax                      bool
	Cycle                             *bool
	Restart                           bool
	RestartWith                       *int64
	OwnedBy                           Name // a column, qualified by its table
	OwnedByNone                       bool
	SequenceName                      Name // of an identity column
}

// CreateSequence is CREATE [DENSE] SEQUENCE.
type CreateSequence struct {
	Pos
	Name        Name
	IfNotExists bool
	Temporary   bool
	Dense       bool
	Options     SequenceOptions
}

// CreateDomain is CREATE DOMAIN.
type CreateDomain struct {
	Pos
	Name      Name
	Type      *TypeName
	NotNull   bool
	Default   *StoredExpr
	Collation Name
	Checks    []*Constraint
}

// CreateType is CREATE [DISTINCT] TYPE name AS Base [FINAL], or AS ENUM if Base is nil.
type CreateType struct {
	Pos
	Name   Name
	Base   *TypeName
	Labels []string
}

// CreateSchema is CREATE SCHEMA. Name is the owner's if only AUTHORIZATION was given.
type CreateSchema struct {
	Pos
	Name        Name // [catalog.]schema
	IfNotExists bool
	Owner       *RoleSpec
}

// CreateExtension is CREATE EXTENSION.
type CreateExtension struct {
	Pos
	Name        Ident
	IfNotExists bool
	Schema      Ident // zero if none is named
}

// CreateCatalog is CREATE CATALOG or CREATE DATABASE.
type CreateCatalog struct {
	Pos
	Name        Ident
	IfNotExists bool
	Database    bool  // it says DATABASE, and so may have the options below
	Template    Ident // zero for an empty one
	Owner       Ident
}

// IsEmptyTemplate recognizes the names of the empty databases that PostgreSQL starts with.
func IsEmptyTemplate(name string) bool { return name == "template0" || name == "template1" }

// CreateAssertion is CREATE ASSERTION.
type CreateAssertion struct {
	Pos
	Name                          Name
	Check                         *StoredExpr
	Deferrable, InitiallyDeferred bool
	MayBeViolated                 bool // NOT VALID IF VIOLATED
}

func (*Drop) statement()            {}
func (*Comment) statement()         {}
func (*CreateView) statement()      {}
func (*RefreshView) statement()     {}
func (*CreateSequence) statement()  {}
func (*CreateDomain) statement()    {}
func (*CreateType) statement()      {}
func (*CreateSchema) statement()    {}
func (*CreateExtension) statement() {}
func (*CreateCatalog) statement()   {}
func (*CreateAssertion) statement() {}
