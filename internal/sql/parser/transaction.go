package parser

import (
	"time"

	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

func (p *parser) acceptTran() bool {
	return p.accept("transaction") || p.extensionIf(p.accept("tran"), "TRAN")
}

func (p *parser) begin() ast.Statement {
	pos := p.skip()
	if p.accept("atomic") {
		return p.atomic(pos)
	}
	s := &ast.Begin{Pos: pos, Counted: !p.accept("work") && p.acceptTran()}
	s.Counted = s.Counted && !p.follows(dialect.FlatTransactions)
	if s.Counted && p.tok.isIdent() && !p.atTransactionMode() {
		s.Name = p.ident()
	}
	s.Modes = p.transactionModes()
	return s
}

func (p *parser) atomic(pos ast.Pos) ast.Statement {
	block := &ast.Atomic{Pos: pos}
	for !p.accept("end") {
		if p.accept(";") {
			continue
		}
		if p.tok.Kind == EOF {
			p.expected("END")
		}
		s := p.statement()
		if controlsTransaction(s) {
			panic(sqlerr.At(s.Offset(), sqlerr.InvalidTransactionTermination, "BEGIN ATOMIC cannot hold a statement that controls transactions"))
		}
		if block.Statements = append(block.Statements, s); p.sym != "end" {
			p.expect(";")
		}
	}
	return block
}

func controlsTransaction(s ast.Statement) bool {
	switch s := s.(type) {
	case *ast.Begin, *ast.Commit, *ast.Rollback, *ast.Savepoint, *ast.Release:
		return true
	case *ast.Conditional:
		return controlsTransaction(s.Then) || controlsTransaction(s.Else)
	}
	return false
}

func (p *parser) start() ast.Statement {
	pos := p.skip()
	if p.sym == "unique" || p.sym == "nonunique" || p.sym == "call" {
		return p.backgroundStatement(pos)
	}
	if p.choose("transaction", "after") == "after" {
		return p.startAfterCommit(pos)
	}
	return &ast.Begin{Pos: pos, Modes: p.transactionModes()}
}

func (p *parser) atTransactionMode() bool {
	switch p.sym {
	case "isolation", "read", "write", "durability", "safeness", "deferrable":
		return true
	}
	return p.at("not", "deferrable")
}

func (p *parser) transactionModes() ast.TransactionModes {
	var modes ast.TransactionModes
	if p.atTransactionMode() {
		modes = p.requiredTransactionModes()
	}
	return modes
}

func (p *parser) requiredTransactionModes() ast.TransactionModes {
	var modes ast.TransactionModes
	for more := true; more; more = p.accept(",") || p.atTransactionMode() {
		switch {
		case p.accept("isolation"):
			p.accept("level")
			modes.Isolation = p.isolation()
		case p.acceptPhrase("read", "only"):
			modes.Access = ast.ReadOnly
		case p.acceptPhrase("read", "write"), p.accept("write"):
			modes.Access = ast.ReadWrite
		case p.accept("durability"):
			modes.Durability = p.durability()
		case p.sym == "safeness":
			p.unsupported("the SAFENESS of a hot standby")
		case p.accept("deferrable"):
			modes.Deferral = ast.DeferrableTransaction
		case p.acceptPhrase("not", "deferrable"):
			modes.Deferral = ast.NotDeferrableTransaction
		default:
			p.expected("ISOLATION LEVEL, READ ONLY, READ WRITE or DURABILITY")
		}
	}
	return modes
}

func (p *parser) isolation() ast.Isolation {
	switch p.choose("read", "repeatable", "snapshot", "serializable") {
	case "read":
		if p.choose("committed", "uncommitted") == "committed" {
			return ast.ReadCommitted
		}
		return ast.ReadUncommitted
	case "repeatable":
		p.expect("read")
	case "serializable":
		return ast.Serializable
	default:
		p.extension("isolation level SNAPSHOT")
	}
	return ast.RepeatableRead
}

func (p *parser) durability() ast.Durability {
	switch p.choose("strict", "relaxed", "default") {
	case "strict":
		return ast.DurabilityStrict
	case "relaxed":
		return ast.DurabilityRelaxed
	}
	return ast.DurabilityDefault
}

// chain parses an optional AND [NO] CHAIN.
func (p *parser) chain() bool {
	return !p.acceptPhrase("and", "no", "chain") && p.acceptPhrase("and", "chain")
}

func (p *parser) refuseTwoPhase() {
	if p.sym == "prepared" {
		p.unsupported("two-phase commit")
	}
}

func (p *parser) commit() ast.Statement {
	pos := p.skip()
	p.refuseTwoPhase()
	// A name here is only for the reader: COMMIT always ends the innermost BEGIN TRAN.
	if !p.accept("work") && p.acceptTran() && p.extensionIf(p.tok.isIdent(), "name for a transaction") {
		p.advance()
	}
	return &ast.Commit{Pos: pos, Chain: p.chain()}
}

func (p *parser) rollback() ast.Statement {
	s := &ast.Rollback{Pos: p.skip()}
	p.refuseTwoPhase()
	worded := p.accept("work") || p.acceptTran()
	switch {
	case p.accept("to"):
		s.Savepoint = p.savepointName()
	case worded && p.extensionIf(p.tok.isIdent(), "name for a transaction"):
		s.Savepoint, s.ByName = p.ident(), true
	default:
		s.Chain = p.chain()
	}
	return s
}

func (p *parser) savepointName() ast.Ident {
	if p.next.isIdent() {
		p.accept("savepoint")
	}
	return p.ident()
}

func (p *parser) savepoint() ast.Statement {
	pos := p.pos()
	if p.choose("savepoint", "save") == "save" && !p.acceptTran() && !p.accept("work") {
		p.unsupportedAt(pos, synchronization)
	}
	return &ast.Savepoint{Pos: pos, Name: p.ident()}
}

func (p *parser) release() ast.Statement {
	return &ast.Release{Pos: p.skip(), Name: p.savepointName()}
}

func (p *parser) lockTables() ast.Statement {
	s := &ast.LockTables{Pos: p.skip()}
	p.accept("table")
	for more := true; more; more = p.accept("table") {
		tables := list(p, (*parser).tableName)
		lock := ast.TableLock{Mode: ast.LockAccessExclusive}
		if p.accept("in") {
			lock.Long, lock.Mode = p.accept("long"), p.tableLockMode()
			p.expect("mode")
		}
		for _, lock.Table = range tables {
			s.Locks = append(s.Locks, lock)
		}
	}
	if p.accept("nowait") {
		s.Wait = new(time.Duration)
	} else if p.accept("wait") {
		s.Wait = new(p.duration(time.Second))
	}
	return s
}

func (p *parser) tableLockMode() ast.TableLockMode {
	switch {
	case p.accept("shared"):
		return ast.LockShared
	case p.accept("exclusive"):
		return ast.LockExclusive
	case p.acceptPhrase("access", "share"):
		return ast.LockAccessShare
	case p.acceptPhrase("access", "exclusive"):
		return ast.LockAccessExclusive
	case p.acceptPhrase("row", "share"):
		return ast.LockRowShare
	case p.acceptPhrase("row", "exclusive"):
		return ast.LockRowExclusive
	case p.acceptPhrase("share", "update", "exclusive"):
		return ast.LockShareUpdateExclusive
	case p.acceptPhrase("share", "row", "exclusive"):
		return ast.LockShareRowExclusive
	case !p.accept("share"):
		p.expected("a lock mode, such as SHARED or EXCLUSIVE")
	}
	return ast.LockShare
}

func (p *parser) unlockTables() ast.Statement {
	s := &ast.UnlockTables{Pos: p.skip()}
	if p.expect("table"); !p.accept("all") {
		s.Tables = list(p, (*parser).objectName)
	}
	return s
}
