// Package auth logs users in, and carries out the statements that change users, roles and
// privileges. What a user may do is worked out by catalog.Rights and checked by the binder.
//
// Every grant in the catalog is supported: its grantor owns the object, or holds the grant
// option through a chain of grants and roles that starts at the owner. Since that rests on
// who has which role, a statement that changes membership excludes all the others of this
// package until its transaction ends. The rest exclude each other only object by object.
package auth

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement/ddl"
)

// statement is the running of one statement of this package.
type statement struct {
	*ddl.Statement
	role catalog.ID // chosen by SET ROLE, if any
}

// Handles reports whether a statement is one for Run.
func Handles(node ast.Statement) bool {
	switch node := node.(type) {
	case *ast.CreateRole, *ast.AlterRole, *ast.Grant, *ast.GrantRole:
		return true
	case *ast.Drop:
		return node.Kind == ast.ObjectUser || node.Kind == ast.ObjectRole
	}
	return false
}

// Run carries out a statement inside the connection's transaction. role is the one set by SET ROLE, if any.
func Run(change *ddl.Statement, role catalog.ID, node ast.Statement) error {
	s := statement{change, role}
	return s.Edit(func() error {
		switch node := node.(type) {
		case *ast.CreateRole:
			return s.createRole(node)
		case *ast.AlterRole:
			return s.alterRole(node)
		case *ast.Grant:
			return s.changePrivileges(node)
		case *ast.GrantRole:
			return s.changeMembers(node)
		}
		return s.dropRoles(node.(*ast.Drop))
	})
}

// lockMembership locks who has which role. The lock on PUBLIC, which itself never changes, stands for that.
func (s statement) lockMembership() error { return s.Editor.Lock(s.Context, catalog.Public) }
func (s statement) holdMembership() error { return s.Editor.Hold(s.Context, catalog.Public) }

func (s statement) requireAdmin(what string) error {
	if s.Rights().IsAdmin() {
		return nil
	}
	return sqlerr.New(sqlerr.InsufficientPrivilege, "permission denied: only an administrator may %s", what)
}

func (s statement) findRole(spec ast.RoleSpec) (*catalog.Role, error) {
	o, err := s.FindRole(spec)
	if err != nil {
		return nil, err
	}
	return o.(*catalog.Role), nil
}

func named(name ast.Ident) ast.RoleSpec { return ast.RoleSpec{Pos: name.Pos, Name: name} }
