package catalog

import (
	"slices"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

// Role is a user, or a role that users and other roles are granted. Its Grants,
// of the privilege Member, say who has it.
type Role struct {
	Header
	User     bool   `json:"user,omitempty"`
	Verifier string `json:"verifier,omitempty"` // SCRAM-SHA-256; empty for no password
}

func (r *Role) Kind() string {
	if r.User {
		return "user"
	}
	return "role"
}

func (*Role) Namespace() Namespace { return Roles }

// Dependencies are the members, so that Dependents leads from a member to its roles.
func (r *Role) Dependencies() []Dependency {
	all := make([]Dependency, len(r.Grants))
	for i, g := range r.Grants {
		all[i].Object = g.Grantee
	}
	return all
}

func (r *Role) Copy() Object { return copyOf(r) }

// Privilege is the right to do one thing with an object, named as in GRANT.
type Privilege string

// The privileges.
const (
	Select     Privilege = "SELECT"
	Insert     Privilege = "INSERT"
	Update     Privilege = "UPDATE"
	Delete     Privilege = "DELETE"
	References Privilege = "REFERENCES"
	Execute    Privilege = "EXECUTE"
	Usage      Privilege = "USAGE"
	Create     Privilege = "CREATE"
	Truncate   Privilege = "TRUNCATE"
	AddTrigger Privilege = "TRIGGER"
	Member     Privilege = "MEMBER"
)

// PrivilegesOn lists what GRANT ALL gives on an object.
func PrivilegesOn(o Object) []Privilege {
	switch o := o.(type) {
	case *Table:
		if o.Query != nil {
			return []Privilege{Select, References}
		}
		return []Privilege{Select, Insert, Update, Delete, Truncate, References, AddTrigger}
	case *View:
		return []Privilege{Select, Insert, Update, Delete, References}
	case *Sequence:
		return []Privilege{Select, Update, Usage}
	case *Routine:
		return []Privilege{Execute}
	case *Event:
		return []Privilege{Select, Insert}
	case *Schema:
		return []Privilege{Usage, Create}
	}
	return nil
}

// OnColumns reports whether the privilege may be granted on single columns.
func (p Privilege) OnColumns() bool {
	return p == Select || p == Insert || p == Update || p == References
}

// Grant is one privilege that one grantor gave to one grantee.
type Grant struct {
	Privilege Privilege `json:"privilege"`
	Column    ColumnID  `json:"column,omitempty"` // 0 for the whole object
	Grantee   ID        `json:"grantee"`
	Grantor   ID        `json:"grantor"`
	Grantable bool      `json:"grantable,omitempty"`
	Granted   int64     `json:"granted,omitempty"` // Unix seconds
}

// AnyColumn asks Allows for a privilege on at least one column.
const AnyColumn = ^ColumnID(0)

// Rights are what a user or role may do, by itself and through the roles that it has.
type Rights struct {
	roles []ID
	admin bool
}

var administratorRights = Rights{roles: []ID{Administrator, Public, AdminRole}, admin: true}

// RightsOf returns the rights of a user or role.
func (s *Snapshot) RightsOf(role ID) Rights {
	if role == Administrator {
		return administratorRights
	}
	roles := []ID{role, Public}
	for i := 0; i < len(roles); i++ {
		for granted := range s.Dependents(roles[i]) {
			if r, ok := granted.(*Role); ok && !slices.Contains(roles, r.ID) {
				roles = append(roles, r.ID)
			}
		}
	}
	return Rights{roles, slices.Contains(roles, AdminRole) || slices.Contains(roles, Administrator)}
}

// IsAdmin reports whether everything is allowed.
func (r Rights) IsAdmin() bool { return r.admin }

// Has reports whether the rights include those of a role.
func (r Rights) Has(role ID) bool { return r.admin || slices.Contains(r.roles, role) }

// Owns reports whether the object may be altered and dropped.
func (r Rights) Owns(o Object) bool { return r.Has(o.Head().Owner) }

// Allows reports whether a privilege is held on a column of the object, or with column 0 on all of it.
func (r Rights) Allows(o Object, p Privilege, column ColumnID) bool {
	return r.Owns(o) || slices.ContainsFunc(o.Head().Grants, func(g Grant) bool {
		return g.Privilege == p && (g.Column == 0 || g.Column == column || column == AnyColumn) && r.Has(g.Grantee)
	})
}

// Sees reports whether any privilege at all is held on the object.
func (r Rights) Sees(o Object) bool {
	return r.Owns(o) || slices.ContainsFunc(o.Head().Grants, func(g Grant) bool { return r.Has(g.Grantee) })
}

// SeesColumn reports whether any privilege is held on a column, or on its whole table.
func (r Rights) SeesColumn(o Object, column ColumnID) bool {
	return r.Owns(o) || slices.ContainsFunc(o.Head().Grants, func(g Grant) bool {
		return (g.Column == 0 || g.Column == column) && r.Has(g.Grantee)
	})
}

// Denied is the error for a missing privilege on an object.
func Denied(o Object) *sqlerr.Error {
	return sqlerr.New(sqlerr.InsufficientPrivilege, "permission denied for %s %q", o.Kind(), o.Head().Name)
}
