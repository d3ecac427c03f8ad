package binder

import (
	"cmp"
	"slices"

	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// untypedParam is a placeholder whose context has not given it a type yet.
type untypedParam struct {
	index    int
	kind     value.Kind // of its argument
	written  *ast.Param
	usedAs   value.Type // the first type that it was given; one place may compare it twice, as BETWEEN does
	borrowed bool       // it was offered the type of another use
	takesAny bool       // its place takes any type, or any array
}

func (*untypedParam) Type() value.Type { return value.Type{} }

func (b *binder) placeholder(p *ast.Param) plan.Expr {
	if p.Name != "" && b.env.Variable != nil && b.origin.isAdHoc() {
		if index, t, found := b.env.Variable(ast.Name{ast.NewIdent(p.Pos, p.Name)}); found {
			return b.variable(index, t)
		}
	}
	index, kind := p.Number-1, value.Null
	if b.env.Argument != nil {
		index, kind = b.env.Argument(p)
	}
	switch {
	case index >= maxParameters:
		b.fail(p.Offset(), sqlerr.TooManyArguments, "a statement can have at most %d parameters", maxParameters)
	case index >= 0 && b.origin.isAdHoc():
	case p.Name != "":
		b.fail(p.Offset(), sqlerr.UndefinedParameter, "there is no parameter named %q", p.Name)
	default:
		b.fail(p.Offset(), sqlerr.UndefinedParameter, "there is no parameter $%d", p.Number)
	}
	if b.env.Declared != nil {
		t, err := b.env.Declared(index)
		if b.check(p.Offset(), err); t.IsReg() {
			return b.oidParameter(index, t)
		} else if t.Kind != value.Null {
			return b.variable(index, t)
		}
	}
	if !b.env.Dialect.Has(dialect.StaticParameters) {
		use := &untypedParam{index: index, kind: kind, written: p}
		b.params.uses = append(b.params.uses, use)
		return use
	}
	if t := b.parameterAt(index).LookedUpAs; t.IsReg() {
		return b.oidParameter(index, t)
	}
	if t := b.parameterAt(index).Type; !b.params.takeOpen(p) && t.Kind != value.Null {
		return &plan.Param{Index: index, T: t}
	}
	return &untypedParam{index: index, written: p}
}

// leaveOpen notes an entry of a select list or SET list that is a bare placeholder without a type. Under
// dialect.StaticParameters it takes none from a later place, or from a bare entry before it, and has to agree with them.
func (b *binder) leaveOpen(e ast.Expr) {
	p, bare := e.(*ast.Param)
	if !bare || p.Number < 1 || !b.env.Dialect.Has(dialect.StaticParameters) {
		return
	}
	if known := b.statement.Params; p.Number > len(known) || known[p.Number-1].Type.Kind == value.Null {
		b.params.open = append(b.params.open, p)
	}
}

// takeOpen reports whether a use was left open. Any other use gives its type to those that are written after it.
func (t *paramTyping) takeOpen(p *ast.Param) bool {
	wasOpen := slices.Contains(t.open, p)
	t.open = slices.DeleteFunc(t.open, func(other *ast.Param) bool {
		return other == p || !wasOpen && other.Number == p.Number && other.Offset() > p.Offset()
	})
	return wasOpen
}

// requireDetermined fails, under dialect.StaticParameters, if e is a placeholder in a place that takes any type.
func (b *binder) requireDetermined(e plan.Expr) plan.Expr {
	p, ok := e.(*untypedParam)
	if !ok {
		return e
	}
	if p.takesAny = true; b.env.Dialect.Has(dialect.StaticParameters) {
		err := sqlerr.New(sqlerr.IndeterminateDatatype, "could not determine data type of parameter $%d", p.written.Number)
		b.raise(p.written.Offset(), sqlerr.Hinted(err, "give it one with a cast, as in $%d::text", p.written.Number))
	}
	return e
}

func (b *binder) parameterAt(index int) *plan.Parameter {
	s := b.statement
	if missing := index + 1 - len(s.Params); missing > 0 {
		s.Params = append(s.Params, make([]plan.Parameter, missing)...)
	}
	return &s.Params[index]
}

// parameter returns one use of a placeholder, as a t. A placeholder that is used at
// several types, where the dialect allows that, is passed as it comes and converted at each use.
func (b *binder) parameter(p *untypedParam, t value.Type) plan.Expr {
	described := b.parameterAt(p.index)
	switch {
	case b.params.multiTyped[p.index]:
		return &plan.Cast{Operand: &plan.Param{Index: p.index}, T: t}
	case described.Type.Kind == value.Null:
		described.Type = t
	case described.Type.Equal(t):
	case b.env.Dialect.Has(dialect.StaticParameters):
		if p.usedAs.Kind != value.Null {
			return b.coerce(&plan.Param{Index: p.index, T: described.Type}, t, p.written.Offset())
		}
		err := sqlerr.New(sqlerr.AmbiguousParameter, "inconsistent types deduced for parameter $%d", p.written.Number)
		err.Detail = described.Type.Name() + " versus " + t.Name()
		b.raise(p.written.Offset(), err)
	default:
		if b.params.multiTyped == nil {
			b.params.multiTyped = map[int]bool{}
		}
		b.params.multiTyped[p.index], b.params.conflict = true, true
	}
	if p.usedAs.Kind == value.Null {
		p.usedAs = t
	}
	return &plan.Param{Index: p.index, T: t}
}

func (b *binder) variable(index int, t value.Type) plan.Expr {
	b.parameterAt(index).Type = t
	return &plan.Param{Index: index, T: t}
}

// argumentType returns the type that a placeholder's argument has by itself, which
// is none for a string or nil. Asking ties the plan to that kind of argument.
func (b *binder) argumentType(p *untypedParam) value.Type {
	if b.env.Dialect.Has(dialect.StaticParameters) {
		return value.Type{}
	}
	described := b.parameterAt(p.index)
	described.ByArgument, described.Argument = true, p.kind
	if p.kind == value.Text || p.kind == value.Array {
		return value.Type{}
	}
	return value.TypeOf(p.kind)
}

// defaultType returns the type of a placeholder whose context asks for none: that of its first use, or of its argument.
func (b *binder) defaultType(p *untypedParam) value.Type {
	own := b.argumentType(p)
	return cmp.Or(b.borrowedType(p, own), own)
}

// widenForArguments returns the common type of list, given that of its typed entries. An integer
// type is widened to hold the numeric arguments of the placeholders in list; any other type stays.
// If no entry has a type, the arguments decide.
func (b *binder) widenForArguments(common value.Type, list []plan.Expr) value.Type {
	open := common.Kind == value.Null
	if !open && (!common.Kind.IsInteger() || common.User != nil) {
		return common
	}
	for _, e := range list {
		p, ok := e.(*untypedParam)
		if !ok {
			continue
		}
		t := b.argumentType(p)
		if open {
			t = b.defaultType(p)
		}
		if open || t.Kind.IsNumeric() {
			if merged, ok := value.CommonType(common, t); ok {
				common = merged
			}
		}
	}
	return common
}

// argumentTypeBeside returns the type under which a placeholder is offered to a
// function whose other arguments are args.
func (b *binder) argumentTypeBeside(p *untypedParam, args []plan.Expr) value.Type {
	own := b.argumentType(p)
	for _, arg := range args {
		peer := arg.Type()
		switch k := peer.Kind; {
		case own.Kind.IsNumeric() && peer.IsDistinct() && k.IsNumeric(),
			own.Kind == value.Double && (k == value.Decimal || k == value.Real),
			own.Kind.IsTimestamp() && (k == value.Date || k == value.Time || k == value.Timestamp),
			own.Kind == value.Bytes && k.IsJSON():
			return plain(peer)
		}
	}
	return own
}
