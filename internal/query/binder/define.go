package binder

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// define validates text that the catalog will store, and returns it with what its names mean.
func define(env *Env, text ast.Source, bind func(b *binder)) (catalog.Source, error) {
	source := catalog.Source{Text: text.Text, Dialect: env.Dialect}
	_, err := run(env, func(b *binder) {
		b.origin.defining, b.origin.source = true, &source
		bind(b)
		source.Pins = b.origin.pins
		source.Text = withZones(b.origin.qualified(text), text.Offset(), b.origin.literals)
	})
	return source, err
}

// DefineDefault validates the default of a column, domain or parameter.
func DefineDefault(env *Env, e *ast.StoredExpr, column string, want value.Type) (catalog.Source, error) {
	return define(env, e.Source, func(b *binder) {
		b.block.clause = defaultClause
		b.wanted(e.Expr, want, column)
	})
}

// DefineGenerated validates the expression of a generated column, or the key or
// predicate of an index. If want is zero, the result is of the expression's own type.
func DefineGenerated(env *Env, t *catalog.Table, e *ast.StoredExpr, want value.Type) (source catalog.Source, result value.Type, err error) {
	var own value.Type
	source, err = define(env, e.Source, func(b *binder) {
		b.ownTable(t, nil)
		b.block.clause = generatedClause
		bound := b.expr(e.Expr)
		if b.mutables > 0 {
			b.raise(e.Offset(), sqlerr.Hinted(
				sqlerr.New(sqlerr.InvalidObjectDefinition, "expression of a generated column or an index is not immutable"),
				"it must not depend on the clock, the time zone, the session, a sequence or a stored function"))
		}
		own, result = bound.Type(), b.assign(bound, want, "", e.Offset()).Type()
	})
	source.Text = convertedInZone(source.Text, own, result, env.Zone)
	return source, result, err
}

// DefineCheck validates a CHECK constraint of t, and reports whether it has subqueries.
func DefineCheck(env *Env, t *catalog.Table, e *ast.StoredExpr) (source catalog.Source, subqueries bool, err error) {
	source, err = define(env, e.Source, func(b *binder) {
		b.ownTable(t, nil)
		b.block.clause = checkClause
		b.condition(e.Expr, "CHECK")
		if subqueries = b.subqueries > 0; subqueries {
			b.refuseStrictly(e.Offset(), "a subquery in a check constraint")
		}
	})
	if err == nil && subqueries {
		err = env.Catalog.MayConstrain(t.Owner, t.ID, &source)
	}
	return source, subqueries, err
}

// DefineDomainCheck validates a condition on VALUE, which is of the type base.
func DefineDomainCheck(env *Env, base value.Type, e *ast.StoredExpr) (catalog.Source, error) {
	return define(env, e.Source, func(b *binder) {
		b.domainCondition(e.Expr, &plan.Const{T: base})
	})
}

// DefineAssertion validates the condition of an assertion.
func DefineAssertion(env *Env, e *ast.StoredExpr) (catalog.Source, error) {
	source, err := define(env, e.Source, func(b *binder) {
		b.block.clause = clause{name: "assertions"}
		b.condition(e.Expr, "CHECK")
	})
	if err == nil {
		err = env.Catalog.MayConstrain(env.User, catalog.NoID, &source)
	}
	return source, err
}

// DefineView validates the query of a view and returns its columns, the first of which take the given names.
func DefineView(env *Env, q *ast.StoredQuery, names []ast.Ident) (source catalog.Source, columns []catalog.Column, err error) {
	source, err = define(env, q.Source, func(b *binder) {
		r := b.query(q.Query)
		if b.statement.Writes {
			b.fail(q.Offset(), sqlerr.FeatureNotSupported, "views must not contain data-modifying statements in WITH")
		}
		if len(names) > len(r.columns) {
			b.fail(names[len(r.columns)].Offset(), sqlerr.SyntaxError, "CREATE VIEW specifies more column names than columns")
		}
		taken := make(map[string]bool, len(r.columns))
		for i, c := range r.columns {
			name, at := c.name, q.Offset()
			if i < len(names) {
				name, at = names[i].Name, names[i].Offset()
			}
			word := ast.IdentIn(env.Dialect, noPosition, name).Word()
			if taken[word] {
				b.fail(at, sqlerr.DuplicateColumn, "column %q specified more than once", name)
			}
			taken[word] = true
			columns = append(columns, catalog.Column{ID: catalog.ColumnID(i + 1), Name: name, Type: b.typeOfSlot(c.slot), Field: i})
		}
	})
	return source, columns, err
}

// CheckUpdatable returns the columns of v that can be written, or the reason why nothing can be written through v.
func CheckUpdatable(env *Env, v *catalog.View) (writable []catalog.ColumnID, err error) {
	_, err = run(env, func(b *binder) {
		name := ast.Name{ast.NewIdent(noPosition, v.Name)}
		top := b.openTarget(resolvedName{object: v}, &ast.TableRef{Pos: noPosition, Name: name}, "update", false).top
		for i := range top.columns {
			c := &top.columns[i]
			for c.source != nil {
				c = c.source
			}
			if c.compute == nil {
				writable = append(writable, top.columns[i].id)
			}
		}
	})
	return writable, err
}

// BindStoredQuery binds the query of a view or a materialized view.
func BindStoredQuery(env *Env, source *catalog.Source) (*plan.Statement, error) {
	return run(env, func(b *binder) {
		b.nameScope = b.storedScope(source, env.User, noPosition)
		b.finish(b.query(b.parseQuery(source)))
	})
}

// BindStoredExpr is BindExpr for an assertion or a default.
func BindStoredExpr(env *Env, source *catalog.Source, want value.Type) (*plan.Statement, error) {
	return run(env, func(b *binder) {
		b.nameScope = b.storedScope(source, env.User, noPosition)
		b.finishRow([]plan.Expr{b.wanted(b.parseExpr(source), want, "")})
	})
}

// BindStoredOverTable is BindOverTable for a default, a generated column or a check of t.
func BindStoredOverTable(env *Env, t *catalog.Table, source *catalog.Source, want value.Type) (*plan.Statement, error) {
	return run(env, func(b *binder) {
		b.nameScope = b.ruleScope(source, t.Owner, noPosition)
		rel := b.ownTable(t, nil)
		b.finishOverTable(rel, b.wanted(b.parseExpr(source), want, ""))
	})
}

// BindDefaultsOverTable is BindOverTable for the defaults of columns, which each or its domain has.
func BindDefaultsOverTable(env *Env, t *catalog.Table, columns []catalog.Column) (*plan.Statement, error) {
	return run(env, func(b *binder) {
		row := make([]plan.Expr, len(columns))
		for i := range columns {
			row[i] = b.defaultOf(t.Owner, &columns[i], noPosition)
		}
		b.finishOverTable(b.ownTable(t, nil), row...)
	})
}

// BindViolations yields the visible columns of the rows of t for which a check is false.
func BindViolations(env *Env, t *catalog.Table, check *catalog.Source) (*plan.Statement, error) {
	return run(env, func(b *binder) {
		b.nameScope = b.ruleScope(check, t.Owner, noPosition)
		rel := b.ownTable(t, nil)
		r := result{node: filtered(rel.scan, &plan.Not{Operand: b.condition(b.parseExpr(check), "CHECK")})}
		for i := range t.Columns {
			if !t.Columns[i].Hidden {
				r.columns = append(r.columns, output{name: t.Columns[i].Name, slot: b.storedSlot(rel, i)})
			}
		}
		b.finish(r)
	})
}
