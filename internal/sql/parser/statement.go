package parser

import (
	"slices"

	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// synchronization names the whole family of master and replica statements.
const synchronization = "synchronization of a master and its replicas"

// commonStatements are offered as corrections of a misspelled first word.
var commonStatements = []string{"SELECT", "INSERT", "UPDATE", "DELETE", "MERGE", "WITH", "CREATE", "ALTER", "DROP",
	"TRUNCATE", "BEGIN", "COMMIT", "ROLLBACK", "SAVEPOINT", "GRANT", "REVOKE", "EXPLAIN", "ANALYZE", "CALL", "SHOW"}

func (p *parser) statement() ast.Statement {
	outer := p.enter()
	s := p.anyStatement()
	p.leave(outer)
	return s
}

func (p *parser) anyStatement() ast.Statement {
	switch p.sym {
	case "select", "insert", "update", "delete", "merge", "with", "values", "table", "(":
		return asTableDefinition(p.dataStatement())
	case "truncate":
		return p.truncate()
	case "copy":
		return p.copyStatement()
	case "prepare":
		return p.prepareStatement()
	case "deallocate":
		return p.deallocate()
	case "declare":
		return p.declareCursor()
	case "fetch", "move":
		return p.fetch()
	case "close":
		return &ast.Close{Pos: p.skip(), Cursor: p.identOr("all")}
	case "listen", "unlisten":
		return p.listen()
	case "notify":
		return p.notify()
	case "explain":
		return p.explain()
	case "create":
		return p.create()
	case "alter":
		return p.alter()
	case "reindex":
		return p.reindex()
	case "drop":
		return p.drop()
	case "comment":
		return p.comment()
	case "refresh":
		return p.refresh()
	case "grant", "revoke":
		return p.grant()
	case "begin":
		return p.begin()
	case "start":
		return p.start()
	case "commit", "end":
		return p.commit()
	case "rollback", "abort":
		return p.rollback()
	case "savepoint", "save":
		return p.savepoint()
	case "release":
		return p.release()
	case "lock":
		return p.lockTables()
	case "unlock":
		return p.unlockTables()
	case "set":
		return p.set()
	case "reset":
		return &ast.Set{Pos: p.skip(), Name: p.settingName()}
	case "show":
		return &ast.Show{Pos: p.skip(), Name: p.settingName()}
	case "use":
		return &ast.Set{Pos: p.skip(), Name: "catalog", Use: true, Values: p.oneValue()}
	case "discard":
		return p.discard()
	case "analyze", "analyse":
		return p.analyze()
	case "vacuum":
		return p.vacuum()
	case "checkpoint":
		return &ast.Checkpoint{Pos: p.skip()}
	case "admin":
		return p.admin()
	case "call":
		return p.callStatement()
	case "exec", "execute":
		return p.execStatement()
	case "{":
		return p.callEscape()
	case "post":
		return p.postEvent()
	case "register", "unregister":
		return p.registerEvent()
	case "if":
		return p.conditional()
	}
	p.refuseStatement()
	return nil
}

func (p *parser) refuseStatement() {
	switch p.sym {
	case "message", "export", "import":
		p.unsupported(synchronization)
	case "do", "cluster", "load", "reassign", "security":
		p.unsupported("the " + spell(p.sym) + " statement")
	case "wait":
		p.failAt(p.pos(), "WAIT EVENT belongs in a procedure; outside one, use ADMIN EVENT")
	}
	if p.tok.Kind == Word {
		panic(sqlerr.Suggest(p.unexpected("a statement"), p.sym, slices.Values(commonStatements)))
	}
	p.expected("a statement")
}

// conditional parses IF cond statement [; ELSE statement].
func (p *parser) conditional() ast.Statement {
	s := &ast.Conditional{Pos: p.skip(), Cond: p.expr(), Then: p.statement()}
	if p.acceptPhrase(";", "else") || p.accept("else") {
		s.Else = p.statement()
	}
	return s
}
