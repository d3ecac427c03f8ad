package engine

import (
	"slices"
	"strings"
	"sync/atomic"

	"github.com/solidgo/solidgo/internal/catalog/oid"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sql/parser"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement"
	"github.com/solidgo/solidgo/internal/value"
)

// Script is a parsed text of statements, with the plans made for them. Sessions share it.
//
// Its arguments are one list: the Positional ones, then one for each of Names.
type Script struct {
	Positional int
	Names      []string

	named      map[string]int // places of Names, folded
	text       string
	statements []prepared
	// queriesFrom is where the statements begin that are all plain queries.
	queriesFrom int
	// atomic says that the statements are several, and one transaction unless they control their own. None of them streams.
	atomic bool
	// unpreparable is why the script cannot be prepared or given arguments, if it cannot.
	unpreparable error
	// declared has the types that a client gave to the first arguments, with 0 for none.
	declared []oid.OID
	// secret says that the text may hold a password, so it is neither cached nor shown.
	secret bool
	// body is set for a statement of a routine, whose variables come before the other arguments.
	body *statement.Nested
	// unparsed is set if the statement has the tree of another text.
	unparsed *shapedText
}

// prepared is one statement of a script or a routine.
type prepared struct {
	node   ast.Statement
	script *Script
	// dialect, unless nil, is the one that IN DIALECT gives a definition in place of the connection's.
	dialect *dialect.Dialect
	// bind, unless nil, binds the statement in place of node.
	bind func(*binder.Env) (*plan.Statement, error)
	// expression says that it only computes values for another statement, or for a step of a routine.
	expression bool
	// enclosed says that a family has opened it as part of another statement, whose timeout it has.
	enclosed bool
	// cutNames, in the first statement of a text, are the names there that were too long.
	cutNames []string
	// shaped, unless nil, may find it a plan that was made for another text.
	shaped *shapedText

	plans   atomic.Pointer[[]*cachedPlan]
	binding atomic.Pointer[keptBinding]
}

// inner returns a statement that is part of this one.
func (stmt *prepared) inner(node ast.Statement) *prepared {
	return &prepared{node: node, script: stmt.script}
}

// Nested returns what a statement of a routine was prepared from.
func (stmt *prepared) Nested() *statement.Nested { return stmt.script.body }

// Prepare parses a text. Names in it are resolved each time that it runs.
func (s *Session) Prepare(text string) (script *Script, err error) {
	if script = s.scripts[text]; script != nil {
		return script, nil
	}
	defer catch(&err)
	if script = s.db.scripts[s.state.Dialect].get(text); script == nil {
		return s.db.newScript(text, s.state.Dialect)
	}
	// Only a text seen twice is worth a place here.
	if len(text) <= maxSessionScriptBytes {
		if s.scripts == nil || len(s.scripts) >= maxSessionScripts {
			s.scripts = make(map[string]*Script)
		}
		s.scripts[text] = script
	}
	return script, nil
}

// newScript finds or parses a text that the database's cache lacks.
func (db *Database) newScript(text string, d dialect.Dialect) (*Script, error) {
	if script := definitions[d].get(text); script != nil {
		return script, nil
	}
	// A text that comes again gets a plan of its own.
	shaped, addShape := db.shapes.Find(text, d)
	if shaped != nil && !db.unrepeated.Repeats(text) {
		return shapedScript(shaped, text, d), nil
	}
	script, err := parseScript(text, d)
	switch {
	case err != nil || script.secret:
	case script.onlyDefines():
		definitions[d].put(text, script)
	case script.mayHaveArguments() || shaped != nil || db.unrepeated.Repeats(text):
		db.scripts[d].put(text, script)
	case addShape != nil && db.mayShare(script):
		first := &script.statements[0]
		addShape(sharedParse{first.node, first.cutNames, script.queriesFrom}, first.node)
	}
	return script, err
}

func parseScript(text string, d dialect.Dialect) (*Script, error) {
	parsed, err := parser.For(d).Parse(text)
	if err != nil {
		return nil, sqlerr.Locate(err, text)
	}
	script := &Script{Positional: parsed.NumParams, Names: parsed.ParamNames, text: text}
	if len(script.Names) > 0 {
		script.named = make(map[string]int, len(script.Names))
		for i, name := range script.Names {
			script.named[ast.Fold(name)] = script.Positional + i
		}
	}
	script.statements = make([]prepared, len(parsed.Statements))
	for i, p := range parsed.Statements {
		script.statements[i].node, script.statements[i].script = p.Node, script
		if p.Dialect != d {
			script.statements[i].dialect = new(p.Dialect)
		}
		switch p.Node.(type) {
		case *ast.CreateRole, *ast.AlterRole:
			script.secret = true
		case *ast.AdminCommand:
			script.secret = script.secret || strings.Contains(p.Text, "://")
		}
		if _, isQuery := p.Node.(*ast.Query); !isQuery {
			script.queriesFrom = i + 1
		}
	}
	if parsed.CutNames != nil {
		script.statements[0].cutNames = parsed.CutNames
	}
	if script.atomic = len(parsed.Statements) > 1 && d.Has(dialect.AtomicScripts); script.atomic {
		script.queriesFrom = len(parsed.Statements)
	}
	if d.Has(dialect.StaticParameters) {
		script.unpreparable = checkPreparable(parsed)
	}
	return script, nil
}

// argumentIndex returns the place of a placeholder among the script's arguments.
func (s *Script) argumentIndex(p *ast.Param) int {
	if p.Name == "" {
		return s.variables() + p.Number - 1
	}
	return s.ArgumentNamed(p.Name)
}

// addArguments tells the binder of the placeholders, and of the variables of a routine around them.
func (s *Script) addArguments(env *binder.Env, args []value.Value) {
	if !s.mayHaveArguments() {
		return
	}
	if s.body != nil {
		s.body.Names(env)
	}
	if s.declared != nil {
		env.Declared = func(index int) (value.Type, error) { return s.declaredType(index, env.Catalog) }
	}
	env.Argument = func(p *ast.Param) (int, value.Kind) {
		if i := s.argumentIndex(p); 0 <= i && i < len(args) {
			return i, args[i].Kind()
		}
		return -1, value.Null
	}
}

func (s *Script) mayHaveArguments() bool {
	return s.Positional > 0 || len(s.Names) > 0 || s.body != nil
}

func (s *Script) variables() int {
	if s.body == nil {
		return 0
	}
	return s.body.Variables
}

// ArgumentNamed returns the place of a named parameter among the script's arguments, or -1.
func (s *Script) ArgumentNamed(name string) int {
	if i, known := s.named[ast.Fold(name)]; known {
		return i
	}
	return -1
}

const (
	maxSessionScripts     = 128
	maxSessionScriptBytes = 4 << 10
)

// PassesToCall reports whether an argument is given, as it stands, to a procedure.
func (s *Script) PassesToCall(argument int) bool {
	var passes func(node ast.Statement) bool
	passes = func(node ast.Statement) bool {
		switch node := node.(type) {
		case *ast.Call:
			return slices.ContainsFunc(node.Args, func(arg ast.Argument) bool {
				param, ok := arg.Value.(*ast.Param)
				return ok && s.argumentIndex(param) == argument
			})
		case *ast.Conditional:
			return passes(node.Then) || passes(node.Else)
		case *ast.Atomic:
			return slices.ContainsFunc(node.Statements, passes)
		}
		return false
	}
	for i := range s.statements {
		if passes(s.statements[i].node) {
			return true
		}
	}
	return false
}
