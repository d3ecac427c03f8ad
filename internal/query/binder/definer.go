package binder

import (
	"fmt"
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// ruleScope is storedScope for a rule (a default or a check) that definer owns. Binding in it never
// fails for want of a privilege, since statements that do not run a table's rules bind them too.
func (b *binder) ruleScope(source *catalog.Source, definer catalog.ID, at int) nameScope {
	p := b.storedScope(source, catalog.Administrator, at)
	p.origin.definer, p.origin.rule = definer, true
	return p
}

// lendsRights reports whether a rule is being bound that runs with the rights of whoever writes. Both the rule's
// dialect and the writer's must say so: the maker of a table cannot impose that on a user of another dialect.
func (b *binder) lendsRights() bool {
	return b.origin.rule && b.follows(dialect.InvokerRights) && b.env.Dialect.Has(dialect.InvokerRights)
}

// author returns the user whose rights bound those of an invoker function in the text being bound, or NoID.
func (b *binder) author() catalog.ID {
	if b.lendsRights() {
		return catalog.NoID
	}
	return b.origin.definer
}

// requireDefinerPrivilege checks that the owner of the rule being bound, or else the writer, may use object, the function or
// sequence that e uses. It returns e if so, and otherwise an expression that fails when it is run.
func (b *binder) requireDefinerPrivilege(e plan.Expr, object catalog.Object, anyOf ...catalog.Privilege) plan.Expr {
	definer := b.origin.definer
	if b.lendsRights() {
		return b.requireWhenRun(e, b.env.User, object, anyOf...)
	}
	if definer == catalog.NoID || definer == b.origin.user {
		return e
	}
	return b.requireWhenRun(e, definer, object, anyOf...)
}

func (b *binder) requireWhenRun(e plan.Expr, user catalog.ID, object catalog.Object, anyOf ...catalog.Privilege) plan.Expr {
	rights := b.env.Catalog.RightsOf(user)
	if slices.ContainsFunc(anyOf, func(p catalog.Privilege) bool { return rights.Allows(object, p, 0) }) {
		return e
	}
	return &plan.Assert{
		Operand: &plan.Const{T: e.Type()}, Condition: &plan.Const{Value: value.NewBool(false), T: booleanType}, Code: sqlerr.InsufficientPrivilege,
		Message: fmt.Sprintf("%s: a default or check uses it for %q, who lacks the %s privilege", catalog.Denied(object).Message, b.env.Catalog.NameOf(user), anyOf[0]),
	}
}

// refuseToStore fails if text that is to be stored calls a function whose arguments name the sequence or
// setting that it acts on. The call would act with the rights of whoever runs the text, not of its owner.
func (b *binder) refuseToStore(function string, at int) {
	if b.origin.defining && slices.Contains([]string{"nextval", "currval", "setval", "set_config"}, function) {
		err := sqlerr.Unsupported("this call of %s() in a stored definition", function)
		b.raise(at, sqlerr.Hinted(err, "make it in a function; nextval and currval of a literal name need none"))
	}
}
