package parser

import (
	"strings"

	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
)

func (p *parser) roleSpec() ast.RoleSpec {
	role := ast.RoleSpec{Pos: p.pos()}
	switch {
	case p.accept("current_user"):
		role.Kind = ast.RoleCurrentUser
	case p.accept("current_role"):
		role.Kind = ast.RoleCurrentRole
	case p.accept("session_user"):
		role.Kind = ast.RoleSessionUser
	default:
		p.accept("group")
		if role.Name = p.ident(); role.Name.Word() == "public" {
			role.Kind, role.Name = ast.RolePublic, ast.Ident{}
		}
	}
	return role
}

func (p *parser) createRole(pos ast.Pos) ast.Statement {
	user := p.choose("user", "role") == "user"
	p.extensionIf(p.at("if", "not"), "IF NOT EXISTS for a role")
	if p.isStrict() && p.at("mapping", "for") {
		p.unsupported("a user mapping")
	}
	return &ast.CreateRole{Pos: pos, User: user, IfNotExists: p.ifNotExists(), Name: p.ident(), Options: p.roleOptions()}
}

func (p *parser) alterRole(pos ast.Pos) ast.Statement {
	s := &ast.AlterRole{Pos: pos, Role: p.roleSpec()}
	switch {
	case p.acceptPhrase("rename", "to"):
		s.RenameTo = p.ident()
	case p.at("set", "master"), p.at("set", "public"), p.at("set", "private"):
		p.unsupported(synchronization)
	case p.sym == "set", p.sym == "reset":
		p.unsupported("a setting stored with a role")
	case p.atEnd():
		p.expected("IDENTIFIED BY, RENAME TO or an option")
	default:
		s.Options = p.roleOptions()
	}
	return s
}

func (p *parser) roleOptions() ast.RoleOptions {
	var o ast.RoleOptions
	p.secret = true
	for p.accept("with"); ; {
		switch word := p.sym; {
		case p.acceptPhrase("password", "null"):
			o.Password, o.NoPassword = nil, true
		case p.extensionIf(p.acceptPhrase("identified", "by"), "IDENTIFIED BY"), p.acceptPhrase("encrypted", "password"), p.accept("password"):
			o.Password, o.NoPassword = new(p.password()), false
		case p.acceptAny("login", "nologin"):
			o.Login = new(word == "login")
		case p.acceptAny("superuser", "nosuperuser"):
			o.Superuser = new(word == "superuser")
		case p.acceptPhrase("in", "role"), p.acceptPhrase("in", "group"):
			o.InRoles = append(o.InRoles, list(p, (*parser).ident)...)
		case p.acceptAny("inherit", "nocreatedb", "nocreaterole", "noreplication", "nobypassrls"):
			// These options describe every role, so there is nothing to record.
		default:
			switch word {
			case "noinherit", "createdb", "createrole", "replication", "bypassrls", "connection", "valid", "role", "admin":
				p.unsupported("the role option " + spell(word))
			}
			p.secret = p.sym != ";"
			return o
		}
	}
}

// password parses a password in quotes, or a bare one that runs to the next
// blank or semicolon. Both keep their case.
func (p *parser) password() string {
	p.extensionIf(p.tok.Kind != String, "password other than a string")
	switch {
	case p.tok.Kind == String:
		return p.stringValue()
	case p.tok.Kind == QuotedName:
		return p.label().Name
	case p.atPlaceholder():
		p.unsupported("a parameter as a password")
	case p.tok.Kind == EOF, p.tok.Kind == Unterminated, p.sym == ";", p.sym == `"`:
		p.expected("a password")
	}
	rest := p.text[p.tok.Pos:]
	if n := strings.IndexAny(rest, " \t\r\n\f\v;\"'"); n > 0 {
		rest = rest[:n]
	}
	// The tokens read ahead may have included the quote that closes the statement.
	p.scanner.wrapped = p.scanner.wrapped || p.next.sym() == `"`
	p.scanner.seek(p.tok.Pos + len(rest))
	p.refill()
	return rest
}

var privileges = map[string]ast.PrivilegeKind{
	"all": ast.PrivilegeAll, "select": ast.PrivilegeSelect, "insert": ast.PrivilegeInsert,
	"update": ast.PrivilegeUpdate, "delete": ast.PrivilegeDelete, "truncate": ast.PrivilegeTruncate,
	"references": ast.PrivilegeReferences, "trigger": ast.PrivilegeTrigger, "execute": ast.PrivilegeExecute,
	"usage": ast.PrivilegeUsage, "create": ast.PrivilegeCreate, "connect": ast.PrivilegeConnect,
	"temporary": ast.PrivilegeTemporary, "temp": ast.PrivilegeTemporary,
}

// grantEntry is an entry of the list after GRANT: a privilege if ON follows the list, or else a role.
type grantEntry struct {
	name    ast.Ident
	columns []ast.Ident
}

func (p *parser) grantEntry() grantEntry {
	g := grantEntry{name: p.label()}
	if g.name.Key == "all" {
		p.accept("privileges")
	}
	g.columns = p.optionalIdentList()
	return g
}

func (p *parser) grant() ast.Statement {
	s := &ast.Grant{Pos: p.pos(), Revoke: p.choose("grant", "revoke") == "revoke"}
	s.GrantOption = s.Revoke && p.acceptPhrase("grant", "option", "for")
	adminOption := s.Revoke && !s.GrantOption && p.acceptPhrase("admin", "option", "for")
	entries := list(p, (*parser).grantEntry)
	if !adminOption && (s.GrantOption || p.sym == "on") {
		p.expect("on")
		s.Privileges = p.asPrivileges(entries)
		p.grantObjects(s)
		p.grantees(s, "grant")
		return s
	}
	roles := p.asRoles(entries)
	p.grantees(s, "admin")
	return &ast.GrantRole{Pos: s.Pos, Revoke: s.Revoke, Roles: roles, Grantees: s.Grantees,
		AdminOption: adminOption || s.GrantOption, GrantedBy: s.GrantedBy, Cascade: s.Cascade, Restrict: s.Restrict}
}

func (p *parser) asPrivileges(entries []grantEntry) []ast.Privilege {
	result := make([]ast.Privilege, len(entries))
	for i, g := range entries {
		kind, ok := privileges[g.name.Key]
		if g.name.Key == "refresh" || g.name.Key == "subscribe" {
			p.unsupportedAt(g.name.Pos, synchronization)
		} else if !ok {
			p.failAt(g.name.Pos, "unrecognized privilege %s", quote(g.name.Name))
		}
		result[i] = ast.Privilege{Pos: g.name.Pos, Kind: kind, Columns: g.columns}
	}
	return result
}

func (p *parser) asRoles(entries []grantEntry) []ast.Ident {
	roles := make([]ast.Ident, len(entries))
	for i, g := range entries {
		if g.columns != nil || isLetter(p.text[g.name.Pos]) && ast.IsReserved(g.name.Key) {
			p.expected("ON")
		}
		roles[i] = g.name
	}
	return roles
}

func (p *parser) grantObjects(s *ast.Grant) {
	if p.accept("all") {
		// ROUTINES is not a kind, and so gives ObjectUnspecified.
		s.Kind = objectKinds[strings.TrimSuffix(p.choose("tables", "sequences", "procedures", "functions", "routines"), "s")]
		p.expect("in", "schema")
		s.AllInSchema, s.Objects = true, list(p, func(p *parser) ast.Name { return p.nameOf(ast.ObjectSchema) })
		return
	}
	// A word such as EVENT is the kind only if a name follows it.
	if p.next.isIdent() && !p.accept("routine") {
		s.Kind = p.objectKind()
	}
	s.Objects = list(p, func(p *parser) ast.Name { return p.nameOf(s.Kind) })
}

// grantees parses the rest of GRANT or REVOKE from TO or FROM on. option is the word that
// WITH ... OPTION takes there: "grant" or "admin".
func (p *parser) grantees(s *ast.Grant, option string) {
	if s.Revoke {
		p.expect("from")
	} else {
		p.expect("to")
	}
	s.Grantees = list(p, (*parser).roleSpec)
	if !s.Revoke && p.accept("with") {
		p.expect(option, "option")
		s.GrantOption = true
	}
	if p.acceptPhrase("granted", "by") {
		s.GrantedBy = new(p.roleSpec())
	}
	if s.Revoke {
		s.Restrict = p.sym == "restrict"
		s.Cascade = p.cascade()
		s.Restrict = s.Restrict || !s.Cascade && p.follows(dialect.RestrictedRevoke)
	}
}
