package databases

import (
	"fmt"
	"slices"
	"strings"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
)

// The roles of the first database are the server's. Each other database has copies of them without
// passwords, so one that is dropped from the first can no longer log in to any.

const copyMarkPrefix = "copy of server role "

// copyMark is the comment of a role's copies. It tells them from a database's own roles, and from
// the copies of an earlier role of the same name.
func copyMark(original *catalog.Role) string {
	return fmt.Sprintf("%s%d, created at %d", copyMarkPrefix, original.ID, original.Created)
}

func isCopy(role *catalog.Role) bool { return strings.HasPrefix(role.Comment, copyMarkPrefix) }

func rolesOf(schema *catalog.Snapshot) (list []*catalog.Role) {
	for object := range schema.Children(catalog.NoID, catalog.Roles) {
		list = append(list, object.(*catalog.Role))
	}
	return list
}

// copies pairs the roles of the server with those of another database.
type copies struct {
	server, local *catalog.Snapshot
	// These two go from the id of a role to its counterpart.
	copyOf, originalOf map[catalog.ID]*catalog.Role
	// orphans are the copies whose originals are gone.
	orphans []*catalog.Role
}

// pairRoles takes a database's own role for the copy of one that has its name and no other copy.
func pairRoles(server, local *catalog.Snapshot) *copies {
	c := &copies{server: server, local: local, copyOf: map[catalog.ID]*catalog.Role{}, originalOf: map[catalog.ID]*catalog.Role{}}
	marked := make(map[string]*catalog.Role)
	for _, role := range rolesOf(local) {
		if isCopy(role) {
			marked[role.Comment] = role
		}
	}
	for _, original := range rolesOf(server) {
		copied := marked[copyMark(original)]
		if namesake := findRole(local, original.Name); copied == nil && namesake != nil && !isCopy(namesake) {
			copied = namesake
		}
		if copied != nil {
			c.copyOf[original.ID], c.originalOf[copied.ID] = copied, original
		}
	}
	for _, role := range rolesOf(local) {
		if isCopy(role) && c.originalOf[role.ID] == nil {
			c.orphans = append(c.orphans, role)
		}
	}
	return c
}

// withdrawals returns the statements that end the memberships which the server no longer has, and disable the orphans.
func (c *copies) withdrawals() (statements []string) {
	for _, role := range rolesOf(c.local) {
		for _, grant := range role.Grants {
			if member := c.local.Get(grant.Grantee).(*catalog.Role); c.isWithdrawn(role, member) {
				statements = append(statements, fmt.Sprintf("REVOKE %s FROM %s CASCADE", ast.QuoteIdent(role.Name), ast.QuoteIdent(member.Name)))
			}
		}
	}
	for _, orphan := range c.orphans {
		if orphan.User {
			statements = append(statements, "ALTER ROLE "+ast.QuoteIdent(orphan.Name)+" NOLOGIN")
		}
	}
	return statements
}

func (c *copies) isWithdrawn(role, member *catalog.Role) bool {
	if slices.Contains(c.orphans, role) || slices.Contains(c.orphans, member) {
		return true
	}
	original, originalMember := c.originalOf[role.ID], c.originalOf[member.ID]
	return original != nil && originalMember != nil && !hasMember(original, originalMember)
}

func hasMember(role, member *catalog.Role) bool {
	return slices.ContainsFunc(role.Grants, func(g catalog.Grant) bool { return g.Grantee == member.ID })
}

// renames returns the statements that give each copy the name of its original, and move orphans out of the way.
// A copy goes by way of a spare name, since two may have swapped theirs.
func (c *copies) renames() []string {
	rename := func(from, to string) string {
		return "ALTER ROLE " + ast.QuoteIdent(from) + " RENAME TO " + ast.QuoteIdent(to)
	}
	var away, back []string
	for _, role := range rolesOf(c.local) {
		spare := fmt.Sprintf("former role %d", role.ID)
		switch original := c.originalOf[role.ID]; {
		case original == nil && isCopy(role) && findRole(c.server, role.Name) != nil:
			away = append(away, rename(role.Name, spare))
		case original == nil || original.Name == role.Name:
		case role.Name == spare:
			back = append(back, rename(spare, original.Name))
		default:
			away, back = append(away, rename(role.Name, spare)), append(back, rename(spare, original.Name))
		}
	}
	return append(away, back...)
}

// definitions returns the statements that make the missing copies, and let the same ones log in.
func (c *copies) definitions() (statements []string) {
	for _, original := range rolesOf(c.server) {
		copied, login := c.copyOf[original.ID], map[bool]string{true: "LOGIN", false: "NOLOGIN"}[original.User]
		name, text := ast.QuoteIdent(original.Name), ""
		switch {
		case copied == nil:
			text = fmt.Sprintf("CREATE ROLE %s %s;", name, login)
		case copied.Name != original.Name:
			continue
		case copied.User != original.User || copied.Verifier != "":
			text = fmt.Sprintf("ALTER ROLE %s %s PASSWORD NULL;", name, login)
		}
		if mark := copyMark(original); original.ID >= catalog.FirstUserObjectID && (copied == nil || copied.Comment != mark) {
			text += fmt.Sprintf("COMMENT ON ROLE %s IS '%s'", name, mark)
		}
		if text != "" {
			statements = append(statements, text)
		}
	}
	return statements
}

// grants returns the statements that give the copies the memberships of their originals.
func (c *copies) grants() (statements []string) {
	for _, original := range rolesOf(c.server) {
		for _, grant := range original.Grants {
			if role, member := c.copyOf[original.ID], c.copyOf[grant.Grantee]; role != nil && member != nil && !hasMember(role, member) {
				statements = append(statements, fmt.Sprintf("GRANT %s TO %s", ast.QuoteIdent(role.Name), ast.QuoteIdent(member.Name)))
			}
		}
	}
	return statements
}

// keepsWithdrawn reports whether a role of the database still has another through a membership that is to end.
func (c *copies) keepsWithdrawn(id catalog.ID) bool {
	held := []catalog.ID{id, catalog.Public}
	for i := 0; i < len(held); i++ {
		member := c.local.Get(held[i]).(*catalog.Role)
		for object := range c.local.Dependents(member.ID) {
			if role, ok := object.(*catalog.Role); ok {
				if c.isWithdrawn(role, member) {
					return true
				}
				if !slices.Contains(held, role.ID) {
					held = append(held, role.ID)
				}
			}
		}
	}
	return false
}
