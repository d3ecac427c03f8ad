package engine

import (
	"context"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/engine/shapecache"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/query/stats"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sql/parser"
	"github.com/solidgo/solidgo/internal/statement/ddl"
)

// sharedParse is what the texts of one shape take from the first.
type sharedParse struct {
	node        ast.Statement
	cutNames    []string
	queriesFrom int
}

// shapedText is a statement that has not been parsed, since its shape is known.
type shapedText struct {
	*shapecache.Text[sharedParse, cachedPlan]
	script    Script
	statement [1]prepared
	dialect   dialect.Dialect

	// These are set while it is being planned.
	ctx     context.Context
	session *Session
	key     planKey
	own     ast.Statement // its own tree, once that has been needed
}

// shapedScript returns a script that belongs to one session. Its node is that of another text, and tells only the kind of statement.
func shapedScript(found *shapecache.Text[sharedParse, cachedPlan], text string, d dialect.Dialect) *Script {
	t, parsed := &shapedText{Text: found, dialect: d}, found.Parsed()
	script, stmt := &t.script, &t.statement[0]
	script.text, script.statements, script.queriesFrom = text, t.statement[:], parsed.queriesFrom
	stmt.node, stmt.script, stmt.cutNames, stmt.shaped, stmt.bind = parsed.node, script, parsed.cutNames, t, t.bind
	script.unparsed = t
	return script
}

// ownFirst is First for a caller that needs more than the kind of statement.
func (s *Script) ownFirst() ast.Statement {
	if t := s.unparsed; t != nil {
		if own, err := t.Parse(); err == nil { // it parses as the other texts of its shape do
			t.statement[0].node = own
		}
	}
	return s.First()
}

// mayShare reports whether other texts may use the parse of a script.
func (db *Database) mayShare(script *Script) bool {
	return len(script.statements) == 1 && !script.mayHaveArguments() && !db.mayHoldPassword(script.text)
}

func (db *Database) mayHoldPassword(text string) bool {
	_, secret := db.server.Shown(db.catalog.Snapshot(), text)
	return secret
}

// sharedPlan returns a plan of the statement's shape, or nil if it needs one of its own. A trace shows its own, with the values.
func (s *Session) sharedPlan(ctx context.Context, stmt *prepared, schema *catalog.Snapshot) *cachedPlan {
	t := stmt.shaped
	if t == nil || s.admin.WantsPlans() {
		return nil
	}
	t.ctx, t.session = ctx, s
	s.setPlanKey(&t.key, schema)
	return t.Text.Plan(t)
}

// sharedExecution returns an execution of sharedPlan with the statement's values, or nil.
// A statement that runs again is a prepared one, and is better off with a plan of its own.
func (s *Session) sharedExecution(ctx context.Context, stmt *prepared, schema *catalog.Snapshot) (*execution, error) {
	p, t := s.sharedPlan(ctx, stmt, schema), stmt.shaped
	values := t.Values()
	if stmt.shaped, t.Text, t.ctx, t.key = nil, nil, nil, (planKey{}); p == nil {
		return nil, nil
	}
	x, err := p.execution()
	if err == nil {
		copy(x.args, values)
	}
	return x, err
}

// bind binds the text itself.
func (t *shapedText) bind(env *binder.Env) (*plan.Statement, error) {
	node, err := t.Parse()
	if err != nil {
		return nil, err
	}
	return binder.Bind(env, node)
}

// The methods below make a shapecache.Planner.

func (t *shapedText) Stats() *stats.Cache      { return t.session.db.stats }
func (t *shapedText) Valid(p *cachedPlan) bool { return p.key == t.key && !p.stamp.Stale() }
func (t *shapedText) MayKeep() bool            { return !t.session.db.mayHoldPassword(t.script.text) }

func (t *shapedText) Outdated(p *cachedPlan) bool {
	return p.key.schema != t.key.schema && p.key.schema != t.session.db.catalog.Snapshot() || p.stamp.Stale()
}

func (t *shapedText) Parse() (ast.Statement, error) {
	if t.own == nil {
		parsed, err := parser.For(t.dialect).Parse(t.script.text)
		if err != nil {
			return nil, err
		}
		t.own = parsed.Statements[0].Node
	}
	return t.own, nil
}

func (t *shapedText) PlanWith(open map[*ast.Literal]plan.Literal) (*cachedPlan, *plan.Statement, error) {
	env := t.session.envOf(t.ctx, t.key.schema, &t.statement[0], nil)
	env.OpenLiterals = open
	bound, err := t.bind(env)
	if err == nil {
		err = ddl.RequirePopulated(bound.Tables)
	}
	if err != nil {
		return nil, nil, err
	}
	p, err := t.session.optimize(t.ctx, bound, t.key.schema)
	return p, bound, err
}
