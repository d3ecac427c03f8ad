package parser

import (
	"math"
	"strings"
	"time"

	"github.com/solidgo/solidgo/internal/sql/ast"
)

func (p *parser) set() ast.Statement {
	pos := p.skip()
	if p.acceptPhrase("session", "characteristics", "as", "transaction") {
		return &ast.SetTransaction{Pos: pos, Session: true, Characteristics: true, Modes: p.requiredTransactionModes()}
	}
	s := &ast.Set{Pos: pos}
	if p.next.Kind != Symbol && !p.atAssignment() && !p.at("session", "authorization") {
		s.Local = !p.accept("session") && p.accept("local")
	}
	if !p.atAssignment() {
		if special := p.specialSet(s); special != nil {
			return special
		}
	}
	s.Name = p.settingName()
	if !p.acceptAny("to", "=") && !takesBareValue(s.Name) {
		p.expected(`TO or "="`)
	}
	switch {
	case p.accept("default"):
	case s.Name == "timezone" && p.accept("local"):
	case s.Name == "schema" && p.accept("user"):
	case s.Name == "role" && p.accept("none"):
	case s.Name == "timezone" && p.accept("interval"):
		p.unsupported("a time zone given as an interval")
	default:
		s.Values = list(p, (*parser).settingValue)
	}
	return s
}

// atAssignment reports whether the current word is the name in name = value.
func (p *parser) atAssignment() bool {
	after := p.next.sym()
	return after == "=" || after == "to" || after == "."
}

// takesBareValue reports whether a setting's value may follow its name directly.
func takesBareValue(name string) bool {
	switch name {
	case "timezone", "client_encoding", "catalog", "schema", "role", "session_authorization",
		"implicit_transactions", "deadlock_priority":
		return true
	}
	return false
}

// specialSet parses the forms of SET that have a syntax of their own, or returns nil.
func (p *parser) specialSet(s *ast.Set) ast.Statement {
	switch {
	case p.accept("transaction"):
		if p.sym == "snapshot" {
			p.unsupported("SET TRANSACTION SNAPSHOT")
		}
		return &ast.SetTransaction{Pos: s.Pos, Modes: p.requiredTransactionModes()}
	case p.atTransactionMode():
		return &ast.SetTransaction{Pos: s.Pos, Session: !s.Local, Modes: p.requiredTransactionModes()}
	case p.accept("constraints"):
		constraints := &ast.SetConstraints{Pos: s.Pos}
		if !p.accept("all") {
			constraints.Names = list(p, (*parser).objectName)
		}
		constraints.Deferred = p.choose("deferred", "immediate") == "deferred"
		return constraints
	case p.acceptPhrase("lock", "timeout"):
		return p.setTimeout(s, ast.LockTimeout, time.Second)
	case p.acceptPhrase("optimistic", "lock", "timeout"):
		return p.setTimeout(s, ast.OptimisticLockTimeout, time.Second)
	case p.acceptPhrase("idle", "timeout"):
		return p.setTimeout(s, ast.IdleTimeout, time.Second)
	case p.acceptPhrase("statement", "maxtime"):
		return p.setTimeout(s, ast.StatementMaxTime, time.Minute)
	case p.acceptPhrase("sql", "info"):
		return p.setSQLInfo(s.Pos)
	case p.accept("sql"):
		s.Name = p.choose("sortarraysize", "joinpathspan", "convertorstounions")
		if !p.accept("default") {
			if s.Values = p.oneValue(); p.accept("count") {
				s.Values = append(s.Values, p.signedNumber())
			}
		}
		return s
	case p.sym == "sync":
		p.unsupported(synchronization)
	}
	return nil
}

// settingName parses the name of a setting in SET, RESET or SHOW.
func (p *parser) settingName() string {
	switch {
	case p.acceptPhrase("time", "zone"):
		return "timezone"
	case p.acceptPhrase("session", "authorization"):
		return "session_authorization"
	case p.acceptPhrase("transaction", "isolation", "level"):
		return "transaction_isolation"
	case p.accept("names"):
		return "client_encoding"
	}
	return ast.Fold(p.nameFrom(p.label(), maxObjectParts).String())
}

func (p *parser) settingValue() string {
	switch p.tok.Kind {
	case String:
		return p.stringValue()
	case Word, QuotedName:
		return p.label().Name
	case Integer, Decimal:
	default:
		if p.sym != "-" && p.sym != "+" {
			p.expected("a word, a string or a number")
		}
	}
	return p.signedNumber()
}

func (p *parser) oneValue() []string { return []string{p.settingValue()} }

func (p *parser) setTimeout(set *ast.Set, timeout ast.Timeout, unit time.Duration) ast.Statement {
	if set.Local {
		p.unsupportedAt(set.Pos, "SET LOCAL with this spelling of a timeout")
	}
	s := &ast.SetTimeout{Pos: set.Pos, Timeout: timeout, Default: p.accept("default")}
	if !s.Default {
		s.Value = p.duration(unit)
	}
	return s
}

// duration parses a count of unit, or of milliseconds if MS follows.
func (p *parser) duration(unit time.Duration) time.Duration {
	if p.next.sym() == "ms" {
		unit = time.Millisecond
	}
	n := p.integer(0, int64(math.MaxInt64/unit))
	p.accept("ms")
	return time.Duration(n) * unit
}

func (p *parser) setSQLInfo(pos ast.Pos) ast.Statement {
	s := &ast.SetSQLInfo{Pos: pos, On: p.choose("on", "off") == "on"}
	level := func() {
		if s.Level == nil && p.accept("level") {
			s.Level = new(int(p.integer(0, 8)))
		}
	}
	if level(); p.accept("file") {
		if p.tok.Kind == String {
			s.File = p.stringValue()
		} else {
			s.File = p.nameFrom(p.label(), maxColumnParts).String()
		}
	}
	level()
	return s
}

func (p *parser) discard() ast.Statement {
	pos := p.skip()
	what := p.choose("all", "plans", "sequences", "temp", "temporary")
	return &ast.Discard{Pos: pos, What: strings.TrimSuffix(what, "orary")}
}
