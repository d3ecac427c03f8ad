package auth

import (
	"fmt"
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// right is a privilege on a column, or with 0 on a whole object.
type right struct {
	privilege catalog.Privilege
	column    catalog.ColumnID
	implied   bool // by ALL, which asks only for what the grantor can give
}

// changePrivileges grants or revokes privileges on objects.
func (s statement) changePrivileges(node *ast.Grant) error {
	if err := s.holdMembership(); err != nil {
		return err
	}
	before := s.Schema()
	by, err := s.findGrantor(node.GrantedBy)
	if err != nil {
		return err
	}
	grantees, err := s.findGrantees(node.Grantees, node.GrantOption && !node.Revoke)
	if err != nil {
		return err
	}
	objects, err := s.findObjects(node)
	if err != nil {
		return err
	}
	allowed := cascadeScope{grants: !node.Restrict, constraints: node.Cascade}
	for _, o := range objects {
		if !by.rights.Sees(o) && catalog.PrivilegesOn(o) != nil {
			return catalog.Denied(o)
		}
		if err := s.changeOn(o.Head().ID, node, by, grantees); err != nil {
			return err
		}
		if node.Revoke {
			if err := s.cascadeToGrants([]catalog.Object{s.Schema().Get(o.Head().ID)}, allowed); err != nil {
				return err
			}
		}
	}
	if !node.Revoke {
		return nil
	}
	return s.cascadeToConstraints(before, allowed)
}

func (s statement) changeOn(id catalog.ID, node *ast.Grant, by grantor, grantees []catalog.ID) error {
	o := s.Schema().Get(id)
	if catalog.PrivilegesOn(o) == nil {
		return checkUnrestricted(o, node, by)
	}
	asked, err := rightsNamed(o, node.Privileges)
	if err != nil {
		return err
	}
	if asked, err = grantable(o, asked, by, node.Revoke); err != nil {
		return err
	}
	// Even a statement that finds nothing to change must not overtake another transaction's.
	if !s.Editor.IsTemporary(o) {
		if err := s.Editor.Lock(s.Context, id); err != nil {
			return err
		}
	}
	grants := slices.Clone(o.Head().Grants)
	for _, r := range asked {
		if node.Revoke {
			grants = withoutGrants(grants, node.GrantOption, func(g catalog.Grant) bool {
				return g.Privilege == r.privilege && (r.column == 0 || r.column == g.Column) && slices.Contains(grantees, g.Grantee) && by.made(o, g)
			})
			continue
		}
		for _, grantee := range grantees {
			if grantee != o.Head().Owner {
				grants = withGrant(grants, catalog.Grant{Privilege: r.privilege, Column: r.column, Grantee: grantee, Grantor: by.on(o), Grantable: node.GrantOption})
			}
		}
	}
	concernsUsage := func(r right) bool { return r.privilege == catalog.Usage }
	if schema, ok := o.(*catalog.Schema); ok && node.Revoke && !node.GrantOption && schema.IsOpen() && by.rights.Owns(o) &&
		slices.Contains(grantees, catalog.Public) && slices.ContainsFunc(asked, concernsUsage) {
		closed := *schema
		if closed.Closed, closed.Grants = true, grants; s.Follows(dialect.SchemaUsage) {
			closed.Dialect = s.Scope.Dialect
		}
		return s.Put(&closed)
	}
	return s.setGrants(o, grants)
}

// grantable returns the rights that the grantor has the grant option for. It fails for any other that was asked for by name.
func grantable(o catalog.Object, asked []right, by grantor, revoke bool) (held []right, err error) {
	denied := catalog.Denied(o)
	for _, r := range asked {
		// Revoking from a whole table also takes back what was given on its columns.
		takesBack := revoke && r.column == 0 && slices.ContainsFunc(o.Head().Grants, func(g catalog.Grant) bool {
			return g.Privilege == r.privilege && by.made(o, g)
		})
		if takesBack || mayGrant(by.rights, o, r.privilege, r.column) {
			held = append(held, r)
		} else if !r.implied {
			denied.Detail = fmt.Sprintf("the grant option for %s is needed", r.privilege)
			return nil, sqlerr.Numbered(denied, sqlerr.NumberNoGrantOption)
		}
	}
	if held == nil {
		denied.Detail = "a grant option is needed"
		return nil, denied
	}
	return held, nil
}

// rightsNamed spells out a list of privileges for one object.
func rightsNamed(o catalog.Object, list []ast.Privilege) (all []right, err error) {
	for _, p := range list {
		privileges, implied := catalog.PrivilegesOn(o), p.Kind == ast.PrivilegeAll
		if !implied {
			privilege := catalog.Privilege(p.Kind)
			if _, isSequence := o.(*catalog.Sequence); isSequence && privilege == catalog.Insert {
				privilege = catalog.Update // solidDB revokes it by this name
			}
			if !slices.Contains(privileges, privilege) && !isInert(o, privilege) {
				return nil, sqlerr.At(p.Offset(), sqlerr.InvalidGrantOperation, "the privilege %s does not apply to %s", p.Kind, describe(o))
			}
			if p.Columns != nil && !privilege.OnColumns() {
				return nil, sqlerr.At(p.Offset(), sqlerr.InvalidGrantOperation, "the privilege %s does not apply to columns", p.Kind)
			}
			privileges = []catalog.Privilege{privilege}
		}
		columns, err := findColumns(o, p.Columns)
		if err != nil {
			return nil, err
		}
		for _, privilege := range privileges {
			for _, column := range columns {
				if column == 0 || privilege.OnColumns() {
					all = append(all, right{privilege, column, implied})
				}
			}
		}
	}
	return all, nil
}

// isInert reports whether a table's privilege is named on a view that has no use for it, as ON ALL TABLES does.
func isInert(o catalog.Object, p catalog.Privilege) bool {
	return isRelation(o) && slices.Contains(catalog.PrivilegesOn(&catalog.Table{}), p)
}

// findColumns returns the column 0, which is the whole object, for no names.
func findColumns(o catalog.Object, names []ast.Ident) ([]catalog.ColumnID, error) {
	if names == nil {
		return []catalog.ColumnID{0}, nil
	}
	t, _ := o.(*catalog.Table)
	if v, isView := o.(*catalog.View); isView {
		t = &catalog.Table{Columns: v.Columns}
	} else if t == nil {
		return nil, sqlerr.At(names[0].Offset(), sqlerr.InvalidGrantOperation, "%s has no columns", describe(o))
	}
	ids := make([]catalog.ColumnID, len(names))
	for i, name := range names {
		c := t.ColumnOf(name)
		if c == nil {
			return nil, sqlerr.At(name.Offset(), sqlerr.UndefinedColumn, "column %q does not exist in %s", name.Name, describe(o))
		}
		ids[i] = c.ID
	}
	return ids, nil
}

// checkUnrestricted answers for a catalog or a type, which every user may use: there is nothing to grant.
func checkUnrestricted(o catalog.Object, node *ast.Grant, by grantor) error {
	held := []ast.PrivilegeKind{ast.PrivilegeAll, ast.PrivilegeUsage}
	if _, isCatalog := o.(*catalog.Catalog); isCatalog {
		held = []ast.PrivilegeKind{ast.PrivilegeAll, ast.PrivilegeConnect, ast.PrivilegeCreate, ast.PrivilegeTemporary}
	}
	for _, p := range node.Privileges {
		if !slices.Contains(held, p.Kind) || p.Columns != nil {
			return sqlerr.At(p.Offset(), sqlerr.InvalidGrantOperation, "the privilege %s does not apply to %s", p.Kind, describe(o))
		}
	}
	switch {
	case !by.rights.Owns(o):
		return catalog.Denied(o)
	case node.Revoke, node.GrantOption:
		return sqlerr.Hinted(sqlerr.Unsupported("restricting the use of a %s", o.Kind()), "every user may use it")
	}
	return nil
}
