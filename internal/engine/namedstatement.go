package engine

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/oid"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/parser"
	named "github.com/solidgo/solidgo/internal/statement/prepared"
	"github.com/solidgo/solidgo/internal/value"
)

// These methods serve PREPARE and EXECUTE, whose statements are Described ones, as the protocol's are.

// Node returns the statement, or nil if the text has none.
func (d *Described) Node() ast.Statement { return d.Script.ownFirst() }

// ParameterTypes returns Parameters.
func (d *Described) ParameterTypes() []value.Type { return d.Parameters }

func (r *request) Describe(inner *ast.Embedded, declared []value.Type) (named.Plan, error) {
	parsed := parser.Script{Statements: []parser.Statement{*inner}}
	for _, param := range inner.Params {
		parsed.NumParams = max(parsed.NumParams, param.Number)
	}
	d := new(Described)
	return d, r.session.settleTypes(r.ctx, d, oidsOf(declared), func(declared []oid.OID) (*Script, error) {
		script := &Script{Positional: parsed.NumParams, text: r.stmt.script.text, declared: declared, unpreparable: checkPreparable(&parsed)}
		script.statements = []prepared{{node: inner.Node, script: script}}
		return script, nil
	})
}

// oidsOf gives 0 for a type that is not known.
func oidsOf(types []value.Type) []oid.OID {
	oids := make([]oid.OID, len(types))
	for i, t := range types {
		if t.Kind != value.Null {
			oids[i] = oid.OfType(t)
		}
	}
	return oids
}

func (r *request) Revalidate(p named.Plan) error { return r.session.revalidate(r.ctx, p.(*Described)) }

func (r *request) Become(p named.Plan, node ast.Statement, args []value.Value) error {
	if r.stmt, r.args = &p.(*Described).Script.statements[0], args; node != r.stmt.node {
		r.stmt = r.stmt.inner(node)
	}
	return r.routeInTransaction()
}

// signatureOfExecute is empty while the statement is not prepared, as it may be by the time that this one runs.
func (r *request) signatureOfExecute(schema *catalog.Snapshot, node *ast.ExecuteStatement) (signature, error) {
	p, target, missing := r.session.statements.Resolve(node)
	if missing != nil {
		return signature{}, nil
	}
	d := p.(*Described)
	found := signature{effects: d.HasEffects}
	if explain, ok := target.(*ast.Explain); ok {
		found.columns = explainColumns(explain)
	} else if node.Into == nil {
		found.columns = d.Columns
	}
	if len(r.args) == 0 {
		return found, nil
	}
	bound, err := named.BindArguments(r.Env(schema), node, p)
	if err == nil {
		found.params = bound.Params
	}
	return found, err
}
