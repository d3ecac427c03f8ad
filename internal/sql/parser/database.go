package parser

import (
	"slices"
	"strings"

	"github.com/solidgo/solidgo/internal/sql/ast"
)

// databaseOptions has the options of CREATE DATABASE that change nothing, each with the values that describe every database.
var databaseOptions = map[string][]string{
	"encoding":          {"utf8", "utf-8", "unicode"},
	"locale":            plainLocales,
	"lc_collate":        plainLocales,
	"lc_ctype":          plainLocales,
	"locale_provider":   {"libc"},
	"strategy":          {"wal_log", "file_copy"},
	"tablespace":        {"pg_default"},
	"allow_connections": {"true", "on"},
	"is_template":       {"true", "on", "false", "off"}, // any database can be one
	"connection":        {"-1"},
}

var plainLocales = []string{"c", "posix", "c.utf-8", "c.utf8"}

// createCatalog parses CREATE CATALOG and CREATE DATABASE.
func (p *parser) createCatalog(pos ast.Pos) ast.Statement {
	s := &ast.CreateCatalog{Pos: pos, Database: p.choose("catalog", "database") == "database", IfNotExists: p.ifNotExists(), Name: p.ident()}
	if !s.Database {
		return s
	}
	for p.accept("with"); p.tok.Kind == Word && !p.atEnd(); {
		at, option := p.pos(), p.label().Key
		if option == "connection" {
			p.expect("limit")
		}
		p.accept("=")
		given := p.databaseOptionValue()
		switch accepted, known := databaseOptions[option]; {
		case option == "owner":
			s.Owner = given
		case option == "template":
			if !ast.IsEmptyTemplate(given.Name) {
				s.Template = given
			}
		case !known || !given.IsZero() && !slices.Contains(accepted, strings.ToLower(given.Name)):
			p.unsupportedAt(at, "CREATE DATABASE with "+spell(option)+" = "+quote(given.Name))
		}
	}
	return s
}

// databaseOptionValue parses a name, a string or an integer. It gives the zero Ident for DEFAULT.
func (p *parser) databaseOptionValue() ast.Ident {
	pos, sign := p.pos(), ""
	if p.accept("-") {
		sign = "-"
	}
	switch text := p.tok.Text; {
	case p.accept("default"):
		return ast.Ident{}
	case p.tok.Kind == String || p.tok.Kind == Integer:
		p.advance()
		return ast.NewIdent(pos, sign+text)
	}
	return p.label()
}

// dropForce parses the [WITH] (FORCE) of DROP DATABASE.
func (p *parser) dropForce() bool {
	if !p.accept("with") && p.sym != "(" {
		return false
	}
	p.expect("(", "force", ")")
	return true
}
