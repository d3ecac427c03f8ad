package binder

import (
	"fmt"
	"strings"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

func serialKind(name string) value.Kind {
	switch name {
	case "smallserial":
		return value.SmallInt
	case "serial":
		return value.Int
	case "bigserial":
		return value.BigInt
	}
	return value.Null
}

func (b *binder) typeNamed(name *ast.TypeName) value.Type {
	t := b.elementTypeNamed(name)
	if name.Array {
		return value.ArrayOf(t)
	}
	return t
}

func (b *binder) elementTypeNamed(name *ast.TypeName) value.Type {
	at := name.Offset()
	if name.Path != nil {
		if user, ok := b.find(catalog.Types, name.Path).object.(*catalog.Type); ok {
			if len(name.Modifiers) > 0 {
				b.fail(at, sqlerr.SyntaxError, "type modifier is not allowed for type %q", user.Name)
			}
			return user.Type
		}
		if name.Path.Schema().Key == "information_schema" && b.follows(dialect.StrictTypes) {
			b.unsupported(at, "a domain of information_schema")
		}
		if len(name.Path) > 2 || len(name.Path) == 2 && name.Path[0].Key != "pg_catalog" {
			b.raise(at, b.notFound(catalog.Types, "type", name.Path))
		}
	}
	modifiers := make([]int64, len(name.Modifiers))
	for i, m := range name.Modifiers {
		modifiers[i] = int64(m)
	}
	t, builtIn, err := value.LookupType(strings.TrimSpace(name.Name+" "+name.Fields), modifiers)
	b.check(at, err)
	strict := b.follows(dialect.StrictTypes)
	if !builtIn && strict && dialect.IsPostgresType(name.Name) {
		b.unsupported(at, "the type %s", name.Name)
	}
	if !builtIn && strict && name.Path != nil && b.find(catalog.Relations, name.Path).object != nil {
		b.unsupported(at, "the composite type of a table")
	}
	if !builtIn || name.Name != ast.Fold(name.Name) || strict && name.Path != nil && dialect.IsOwnType(name.Name) {
		unknown := b.env.Catalog.NotFound(b.env.Path, b.origin.rights, catalog.Types, "type", []string{name.Name})
		if unknown.Hint == "" {
			sqlerr.Suggest(unknown, name.Name, value.TypeNames())
		}
		b.raise(at, unknown)
	}
	return TypeIn(b.dialect(), t)
}

func (b *binder) cast(e *ast.Cast) plan.Expr {
	t, at := b.typeNamed(e.Type), e.Offset()
	if list, ok := e.X.(*ast.Array); ok && t.Kind == value.Array {
		return b.castTo(b.array(list, t.Element()), t, at)
	}
	if pinned := b.pinnedRelation(e.X, t); pinned != nil {
		return pinned
	}
	return b.castTo(b.expr(e.X), t, at)
}

// domainOf returns the definition of t if it constrains its values or has a default.
func (b *binder) domainOf(t value.Type) *catalog.Type {
	if t.User == nil || t.Kind == value.Array {
		return nil
	}
	d, _ := b.env.Catalog.Get(catalog.ID(t.User.ID)).(*catalog.Type)
	if d == nil || !d.NotNull && d.Default == nil && len(d.Checks) == 0 {
		return nil
	}
	return d
}

// enforceDomain makes e fail unless it meets the constraints of its type.
func (b *binder) enforceDomain(e plan.Expr, at int) plan.Expr {
	if t := e.Type(); t.Kind == value.Array {
		if d := b.domainOf(t.Element()); d != nil && (d.NotNull || len(d.Checks) > 0) {
			element := b.newSlot("element", t.Element(), true)
			return &plan.AssertEach{Slot: element, Array: e, Check: b.enforceDomain(b.ref(element), at)}
		}
	}
	d := b.domainOf(e.Type())
	if d == nil {
		return e
	}
	var lets letBindings
	e = b.evaluateOnce(&lets, e)
	subject := &plan.Cast{Operand: e, T: d.Type.Base()}
	e = b.requireDomainValue(e)
	for _, check := range d.Checks {
		assert := &plan.Assert{
			Operand: e, Code: sqlerr.CheckViolation, Constraint: check.Name, Schema: b.env.Catalog.NameOf(d.Parent), Domain: d.Name,
			Message: fmt.Sprintf("value for domain %q violates check constraint %q", d.Name, check.Name),
		}
		b.rebind(b.ruleScope(&check.Condition, b.env.Catalog.AuthorIn(d, &check.Condition), at), func() {
			assert.Condition = b.domainCondition(b.parseExpr(&check.Condition), subject)
		})
		e = assert
	}
	return lets.wrap(e)
}

// requireDomainValue enforces a domain's NOT NULL, which even a value of that
// domain breaks when it comes from an outer join or an empty subquery.
func (b *binder) requireDomainValue(e plan.Expr) plan.Expr {
	d := b.domainOf(e.Type())
	if d == nil || !d.NotNull {
		return e
	}
	var lets letBindings
	e = b.evaluateOnce(&lets, e)
	return lets.wrap(&plan.Assert{
		Operand: e, Condition: &plan.IsNull{Operand: e, Negated: true}, Schema: b.env.Catalog.NameOf(d.Parent), Domain: d.Name,
		Code: sqlerr.NotNullViolation, Message: fmt.Sprintf("domain %q does not allow null values", d.Name),
	})
}

// domainCondition binds a domain's check, in which VALUE stands for subject.
func (b *binder) domainCondition(condition ast.Expr, subject plan.Expr) plan.Expr {
	rel := &relation{}
	rel.columns = []column{{name: "value", key: "value", rel: rel, compute: func() plan.Expr { return subject }}}
	b.block.show(rel)
	b.block.clause = clause{name: "the check constraints of a domain", allows: noSubqueries}
	return b.condition(condition, "CHECK")
}
