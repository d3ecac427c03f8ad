package ast

// RoleKind is the kind of a RoleSpec.
type RoleKind uint8

// The ways to name a user or a role.
const (
	RoleNamed RoleKind = iota
	RolePublic
	RoleCurrentUser
	RoleCurrentRole
	RoleSessionUser
)

// RoleSpec names a user or a role.
type RoleSpec struct {
	Pos
	Kind RoleKind
	Name Ident // for RoleNamed
}

// RoleOptions are the options of a user or a role; nil means not given.
type RoleOptions struct {
	Password   *string // IDENTIFIED BY or PASSWORD, with its case kept
	NoPassword bool    // PASSWORD NULL
	Login      *bool
	Superuser  *bool
	InRoles    []Ident // IN ROLE
}

// CreateRole is CREATE ROLE or CREATE USER.
type CreateRole struct {
	Pos
	User        bool
	IfNotExists bool
	Name        Ident
	Options     RoleOptions
}

// AlterRole is ALTER ROLE or ALTER USER, with either options or a new name.
type AlterRole struct {
	Pos
	Role     RoleSpec
	Options  RoleOptions
	RenameTo Ident
}

// PrivilegeKind is a privilege, named as in SQL.
type PrivilegeKind string

// The privileges.
const (
	PrivilegeAll        PrivilegeKind = "ALL"
	PrivilegeSelect     PrivilegeKind = "SELECT"
	PrivilegeInsert     PrivilegeKind = "INSERT"
	PrivilegeUpdate     PrivilegeKind = "UPDATE"
	PrivilegeDelete     PrivilegeKind = "DELETE"
	PrivilegeTruncate   PrivilegeKind = "TRUNCATE"
	PrivilegeReferences PrivilegeKind = "REFERENCES"
	PrivilegeTrigger    PrivilegeKind = "TRIGGER"
	PrivilegeExecute    PrivilegeKind = "EXECUTE"
	PrivilegeUsage      PrivilegeKind = "USAGE"
	PrivilegeCreate     PrivilegeKind = "CREATE"
	PrivilegeConnect    PrivilegeKind = "CONNECT"
	PrivilegeTemporary  PrivilegeKind = "TEMPORARY"
)

// Privilege is a privilege on an object or on some of its columns.
type Privilege struct {
	Pos
	Kind    PrivilegeKind
	Columns []Ident
}

// Grant is GRANT or REVOKE of privileges.
type Grant struct {
	Pos
	Revoke      bool
	Privileges  []Privilege
	Kind        ObjectKind // ObjectUnspecified if the text gives none, or says ROUTINE
	AllInSchema bool       // ON ALL TABLES IN SCHEMA and the like: Objects are schemas
	Objects     []Name
	Grantees    []RoleSpec
	GrantOption bool // WITH GRANT OPTION, or GRANT OPTION FOR
	GrantedBy   *RoleSpec
	Cascade     bool
	Restrict    bool
}

// GrantRole is GRANT or REVOKE of roles.
type GrantRole struct {
	Pos
	Revoke      bool
	Roles       []Ident
	Grantees    []RoleSpec
	AdminOption bool // WITH ADMIN OPTION, or ADMIN OPTION FOR
	GrantedBy   *RoleSpec
	Cascade     bool
	Restrict    bool
}

func (*CreateRole) statement() {}
func (*AlterRole) statement()  {}
func (*Grant) statement()      {}
func (*GrantRole) statement()  {}
