package parser

import (
	"slices"
	"strings"

	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// isStrict reports whether syntax that PostgreSQL lacks is refused here. It is not in the body
// of a routine, whose language is solidDB's, nor in what IN DIALECT restores, outside stored text.
func (p *parser) isStrict() bool {
	return p.follows(dialect.StrictSyntax) && p.body == nil && !p.restoring
}

// extension marks, at the current token, syntax that PostgreSQL lacks.
func (p *parser) extension(what string) { p.extensionAt(p.pos(), what) }

func (p *parser) extensionAt(pos ast.Pos, what string) {
	if p.isStrict() {
		err := sqlerr.At(pos.Offset(), sqlerr.SyntaxError, "syntax error: PostgreSQL has no %s", what)
		panic(sqlerr.Hinted(err, "it belongs to the dialect %s", dialect.Solid))
	}
}

// extensionIf is extension for syntax that has just been tested for or taken. It returns found.
func (p *parser) extensionIf(found bool, what string) bool {
	if found {
		p.extension(what)
	}
	return found
}

// needsAS reports whether PostgreSQL takes a word that is not reserved as the name of a result column only after AS.
func needsAS(word string) bool {
	switch word {
	case "year", "month", "day", "hour", "minute", "second", "char", "character", "filter", "over", "precision", "varying", "within", "without":
		return true
	}
	return false
}

// missingOperators are those of PostgreSQL and its usual extensions that the scanner does not know.
var missingOperators = strings.Fields(`@ @@ @@@ @? @-@ |/ ||/ ^@ !! <-> <<-> <->> <% %> <<% %>> <<= >>= -|- &< &> &<| |&> <<| |>> <^ >^
	?# ?- ?-| ?|| ## ~= ~<~ ~<=~ ~>~ ~>=~ *= *<> *< *> *<= *>= #= %% %#`)

// missingSyntax names a feature of PostgreSQL by the words at which parsing it fails: the
// last that was taken, the one that could not be, and the next. An empty word stands for any.
var missingSyntax = []struct{ before, at, after, feature string }{
	{"", "partition", "of", "a partitioned table"},
	{"", "partition", "by", "a partitioned table"},
	{"", "tablesample", "", "TABLESAMPLE"},
	{"is", "document", "", "XML"},
	{"not", "document", "", "XML"},
	{"is", "json", "", "IS JSON"},
	{"not", "json", "", "IS JSON"},
	{"", "normalized", "", "IS NORMALIZED"},
	{"", "nfc", "normalized", "IS NORMALIZED"},
	{"", "nfd", "normalized", "IS NORMALIZED"},
	{"", "nfkc", "normalized", "IS NORMALIZED"},
	{"", "nfkd", "normalized", "IS NORMALIZED"},
	{"", "for", "row", "a trigger that executes a function"},
	{"", "for", "statement", "a trigger FOR EACH STATEMENT"},
	{"", "collation", "for", "COLLATION FOR"},
	{"", "uescape", "", "UESCAPE"},
	{"", "variadic", "", "VARIADIC"},
	{"", "%", "type", "%TYPE"},
	{"", "%", "rowtype", "%ROWTYPE"},
	{"]", ".", "", "a field of a composite value"},
	{"[", ":", "", "a slice of an array"},
	{"enable", "always", "", "ENABLE ALWAYS"},
	{"enable", "replica", "", "ENABLE REPLICA"},
	{"enable", "rule", "", "a rule"},
	{"disable", "rule", "", "a rule"},
	{"", "access", "method", "an access method"},
	{"", "transform", "for", "a transform"},
	{"", "procedural", "language", "a procedural language"},
	{"", "trusted", "", "a procedural language"},
	{"", "mapping", "for", "a user mapping"},
	{"", "depends", "on", "DEPENDS ON EXTENSION"},
	{"", "attribute", "", "a composite type"},
	{"", "attach", "partition", "a partitioned table"},
	{"", "using", "index", "a constraint USING INDEX"},
	{"", "tablespace", "", "a tablespace"},
	{"", "support", "", "a support function"},
	{"", "not", "of", "a typed table"},
	{"as", "execute", "", "CREATE TABLE AS EXECUTE"},
	{"collation", "for", "(", "COLLATION FOR"},
}

// refuseMissingSyntax fails with 0A000 if the current token, which cannot be parsed, is part of a feature of PostgreSQL.
func (p *parser) refuseMissingSyntax() {
	if !p.follows(dialect.StrictSyntax) || p.secret {
		return
	}
	const operatorCharacters = "+-*/<>=~!@#%^&|?"
	from := len(strings.TrimRight(p.text[:p.tok.Pos], operatorCharacters))
	to := len(p.text) - len(strings.TrimLeft(p.text[p.tok.Pos:], operatorCharacters))
	if operator := p.text[from:to]; slices.Contains(missingOperators, operator) {
		p.unsupportedAt(ast.Pos(from), "the operator "+operator)
	}
	fits := func(word, found string) bool { return word == "" || word == found }
	taken := strings.ToLower(p.text[max(p.prevEnd-16, 0):p.prevEnd])
	for _, m := range missingSyntax {
		if strings.HasSuffix(taken, m.before) && m.at == p.sym && fits(m.after, p.next.sym()) {
			p.unsupported(m.feature)
		}
	}
}

// inDialect parses with rule what follows IN DIALECT name, as a dump writes before a definition.
func inDialect[T any](p *parser, rule func(*parser) T) T {
	p.expect("in", "dialect")
	named, known := dialect.Parse(p.sym)
	if !known {
		p.expected("the name of a dialect")
	}
	outer, wasRestoring := p.scanner.dialect, p.restoring
	p.scanner.dialect, p.restoring = named, true
	p.rescanFrom(p.tok.End)
	parsed := rule(p)
	p.scanner.dialect, p.restoring = outer, wasRestoring
	p.rescanFrom(p.prevEnd)
	return parsed
}

// rescanFrom drops the tokens that were read ahead, after the dialect has changed.
func (p *parser) rescanFrom(offset int) {
	p.scanner.seek(offset)
	p.refill()
}

// definitionInDialect parses IN DIALECT name {CREATE | ALTER | REVOKE} ....
func (p *parser) definitionInDialect() ast.Embedded {
	return inDialect(p, func(p *parser) ast.Embedded {
		if p.sym != "create" && p.sym != "alter" && p.sym != "revoke" {
			p.expected("CREATE, ALTER or REVOKE")
		}
		return p.embedded()
	})
}
