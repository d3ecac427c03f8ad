package binder

import (
	"fmt"
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// placeOfRule is placeOf for a default or a check that author owns. Binding it never fails for
// want of a privilege, since statements that do not run a table's rules bind them too.
func (b *binder) placeOfRule(source *catalog.Source, author catalog.ID, at int) place {
	p := b.placeOf(source, catalog.Administrator, at)
	p.origin.author = author
	return p
}

// whileHeld returns e, which uses a function or a sequence. In a rule whose author
// holds none of the privileges on that, it returns an expression that fails when run.
func (b *binder) whileHeld(e plan.Expr, object catalog.Object, anyOf ...catalog.Privilege) plan.Expr {
	author := b.origin.author
	if author == catalog.NoID || author == b.origin.user {
		return e
	}
	rights := b.env.Catalog.RightsOf(author)
	if slices.ContainsFunc(anyOf, func(p catalog.Privilege) bool { return rights.Allows(object, p, 0) }) {
		return e
	}
	return &plan.Assert{
		Operand: &plan.Const{T: e.Type()}, Condition: &plan.Const{Value: value.NewBool(false), T: booleanType}, Code: sqlerr.InsufficientPrivilege,
		Message: fmt.Sprintf("%s: a default or check of %q uses it without the %s privilege", catalog.Denied(object).Message, b.env.Catalog.NameOf(author), anyOf[0]),
	}
}

// refuseToStore keeps out of stored text the functions that would act, with the rights
// of whoever runs it, on something that only their arguments name.
func (b *binder) refuseToStore(function string, at int) {
	if b.origin.defining && slices.Contains([]string{"nextval", "currval", "setval", "set_config"}, function) {
		err := sqlerr.Unsupported("this call of %s() in a stored definition", function)
		b.raise(at, sqlerr.Hinted(err, "make it in a function; nextval and currval of a literal name need none"))
	}
}
