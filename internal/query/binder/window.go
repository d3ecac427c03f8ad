package binder

import (
	"slices"

	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

var (
	windowArguments = clause{name: "the arguments of a window function", allows: aggregates | rowNumbers}
	windowKeys      = clause{name: "window definitions", allows: aggregates | setFunctions | rowNumbers}
)

// declareWindows takes in a WINDOW clause. A window may extend those before it.
func (b *binder) declareWindows(named []ast.NamedWindow) {
	k := b.block
	for _, w := range named {
		if slices.ContainsFunc(k.namedWindows, func(other ast.NamedWindow) bool { return w.Name.Means(other.Name.Name) }) {
			b.fail(w.Name.Offset(), sqlerr.WindowingError, "window %q is already defined", w.Name.Name)
		}
		b.checkWidth(len(k.namedWindows), w.Name.Offset())
		spec := b.completeWindow(w.Spec)
		k.namedWindows = append(k.namedWindows, ast.NamedWindow{Name: w.Name, Spec: spec})
		// Its mistakes are reported even if nothing uses it.
		b.rebind(b.nameScope, func() { b.windowOf(spec) })
	}
}

// completeWindow returns spec with what it inherits from a named window.
func (b *binder) completeWindow(spec *ast.WindowSpec) *ast.WindowSpec {
	name, named := spec.Base, b.block.namedWindows
	if name.IsZero() {
		return spec
	}
	i := slices.IndexFunc(named, func(w ast.NamedWindow) bool { return name.Means(w.Name.Name) })
	if i < 0 {
		var names []string
		for _, w := range named {
			names = append(names, w.Name.Name)
		}
		b.raise(name.Offset(), sqlerr.Suggest(sqlerr.New(sqlerr.UndefinedObject, "window %q does not exist", name.Name), name.Name, slices.Values(names)))
	}
	base := named[i].Spec
	switch {
	case spec.Bare:
		return base
	case spec.PartitionBy != nil:
		b.fail(spec.Offset(), sqlerr.WindowingError, "cannot override PARTITION BY clause of window %q", name.Name)
	case spec.OrderBy != nil && base.OrderBy != nil:
		b.fail(spec.Offset(), sqlerr.WindowingError, "cannot override ORDER BY clause of window %q", name.Name)
	case base.Frame != nil:
		b.fail(spec.Offset(), sqlerr.WindowingError, "cannot copy window %q because it has a frame clause", name.Name)
	}
	return &ast.WindowSpec{Pos: spec.Pos, PartitionBy: base.PartitionBy, OrderBy: slices.Concat(base.OrderBy, spec.OrderBy), Frame: spec.Frame}
}

func (b *binder) windowCall(name string, class function.Class, call *ast.FuncCall) plan.Expr {
	k, at := b.block, call.Offset()
	saved, volatiles := k.clause, b.volatiles
	switch {
	case saved == aggregateArguments:
		b.fail(at, sqlerr.GroupingError, "aggregate function calls cannot contain window function calls")
	case !saved.has(windowFunctions):
		b.fail(at, sqlerr.WindowingError, "window functions are not allowed in %s", saved.name)
	case call.OrderBy != nil || call.WithinGroup != nil:
		b.unsupported(at, "ORDER BY among the arguments of a window function")
	}
	k.clause = windowArguments
	var bound plan.WindowCall
	var t value.Type
	if class == function.AggregateClass {
		if call.Distinct {
			b.refuseStrictly(at, "DISTINCT in a window function")
		}
		a := b.aggregateOf(name, call)
		bound, t = plan.WindowCall{Aggregate: a.Fn, Args: a.Args, Distinct: a.Distinct, Filter: a.Filter}, a.Fn.Result
	} else {
		if call.Distinct || call.Filter != nil {
			b.unsupported(at, "DISTINCT or FILTER on the window function %s", name)
		}
		args := b.exprs(call.Args)
		fn, err := resolve(b, function.ResolveWindow, name, args)
		b.check(at, err)
		t = keepingPadding(name, args, fn.Result)
		bound = plan.WindowCall{Fn: fn, Args: b.pass(args, fn.Args, at)}
	}
	shares := b.mayReuseCall(k, volatiles)
	window, frame := b.windowOf(b.completeWindow(call.Over))
	bound.Frame, k.clause = frame, saved

	m := b.matcherIn(k)
	if i := slices.IndexFunc(k.windows, func(other *plan.Window) bool {
		return m.SameLists(other.PartitionBy, window.PartitionBy) && m.SameOrder(other.OrderBy, window.OrderBy)
	}); i >= 0 {
		window = k.windows[i]
	} else {
		k.windows = append(k.windows, window)
	}
	for _, other := range window.Calls {
		if shares && b.statement.Slots[other.Slot].Name == name && other.Distinct == bound.Distinct &&
			m.SameLists(other.Args, bound.Args) && m.Same(other.Filter, bound.Filter) && sameFrames(m, other.Frame, bound.Frame) {
			return b.ref(other.Slot)
		}
	}
	b.checkWidth(len(k.windows)+len(window.Calls), at)
	neverNull := name == "count" || bound.Fn != nil && len(bound.Args) == 0
	bound.Slot = b.newSlot(name, t, !neverNull)
	window.Calls = append(window.Calls, bound)
	return b.ref(bound.Slot)
}

func sameFrames(m plan.Matcher, x, y plan.Frame) bool {
	return x.Unit == y.Unit && x.Exclude == y.Exclude && x.Start.Kind == y.Start.Kind && x.End.Kind == y.End.Kind &&
		m.Same(x.Start.Offset, y.Start.Offset) && m.Same(x.End.Offset, y.End.Offset)
}

// windowOf binds the definition of a window. The caller restores the clause of the block.
func (b *binder) windowOf(spec *ast.WindowSpec) (*plan.Window, plan.Frame) {
	k, window := b.block, &plan.Window{}
	k.clause = windowKeys
	setCalls := len(k.setCalls)
	for _, e := range spec.PartitionBy {
		window.PartitionBy = append(window.PartitionBy, b.requireOrder(b.typed(e), e.Offset()))
	}
	window.OrderBy = b.plainSortKeys(spec.OrderBy)
	for i := setCalls; i < len(k.setCalls); i++ {
		k.setCalls[i].inWindow = true
	}
	f := spec.Frame
	if f == nil {
		return window, plan.Frame{Unit: ast.FrameRange, End: plan.FrameBound{Kind: ast.CurrentRow}}
	}
	if f.Unit == ast.FrameGroups && spec.OrderBy == nil {
		b.fail(f.Offset(), sqlerr.WindowingError, "GROUPS mode requires an ORDER BY clause")
	}
	return window, plan.Frame{
		Unit: f.Unit, Exclude: f.Exclude,
		Start: b.frameBound(f.Start, spec, window), End: b.frameBound(f.End, spec, window),
	}
}

func (b *binder) frameBound(written ast.FrameBound, spec *ast.WindowSpec, window *plan.Window) plan.FrameBound {
	bound := plan.FrameBound{Kind: written.Kind}
	switch {
	case written.Offset == nil:
		return bound
	case spec.Frame.Unit != ast.FrameRange:
		bound.Offset = b.count(written.Offset, bigintType, "a frame offset")
		return bound
	case len(spec.OrderBy) != 1:
		b.fail(spec.Frame.Offset(), sqlerr.WindowingError, "RANGE with offset PRECEDING/FOLLOWING requires exactly one ORDER BY column")
	}
	at, key, op := written.Offset.Offset(), &window.OrderBy[0], "+"
	if (written.Kind == ast.Preceding) != key.Descending {
		op = "-"
	}
	b.rebind(b.nameScope, func() {
		current := b.typed(spec.OrderBy[0].Expr)
		domain, step := b.rangeTypes(current.Type(), at)
		offset := func() plan.Expr {
			e := b.sameForAllRows(written.Offset, "a frame offset")
			if t := e.Type(); t.Kind != value.Null && t.Kind.IsNumeric() != step.Kind.IsNumeric() {
				b.unsupported(at, "RANGE over type %s with an offset of type %s", current.Type().Name(), t.Name())
			}
			return b.coerce(e, step, at)
		}
		bound.Offset = offset()
		bound.Edge = b.builtin(op, at, b.castTo(current, domain, at), offset())
		if key.Expr.Type().Kind.Runtime() != domain.Kind.Runtime() {
			key.Expr = b.castTo(key.Expr, domain, at)
		}
	})
	return bound
}

// rangeTypes returns the type in which a range over values of type t is measured,
// where stepping neither overflows nor wraps round, and the type of a step.
func (b *binder) rangeTypes(t value.Type, at int) (domain, step value.Type) {
	interval := value.TypeOf(value.Interval)
	switch k := t.Kind; {
	case k.IsFloat():
		return doubleType, doubleType
	case k.IsNumeric():
		return value.TypeOf(value.Decimal), value.TypeOf(value.Decimal)
	case k == value.Date:
		return value.TypeOf(value.Timestamp), interval
	case k.IsTimestamp():
		return value.TypeOf(k), interval
	case k != value.Time && k != value.Interval:
		b.unsupported(at, "RANGE with an offset over type %s", t.Name())
	}
	return interval, interval
}
