package binder

import (
	"slices"

	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// setCall is a set-returning function in a select list.
type setCall struct {
	scan     *plan.FunctionScan
	level    int  // above the calls in its arguments
	inWindow bool // it is in a window's PARTITION BY or ORDER BY
}

// value returns the slot of the function's only column, or of its whole row.
func (c setCall) value() plan.Slot { return c.scan.Columns[len(c.scan.Columns)-1] }

func (b *binder) functionScan(name string, args []plan.Expr, at int) (*plan.FunctionScan, []output) {
	fn, err := resolve(b, function.ResolveTable, name, args)
	b.check(at, err)
	b.noteVolatility(fn.Volatility)
	columns := make([]output, len(fn.Columns))
	for i, c := range fn.Columns {
		columns[i] = output{name: c.Name, slot: b.newSlot(c.Name, c.Type, name != "generate_series")}
	}
	return &plan.FunctionScan{Fn: fn, Args: b.pass(args, fn.Args, at), Columns: slotsOf(columns)}, columns
}

// tableFunction binds a function in FROM. One that returns no set gives one row.
func (b *binder) tableFunction(f *ast.TableFunc) plan.Node {
	k, call, at := b.block, f.Call, f.Offset()
	k.visible, k.clause = k.from, clause{name: "functions in FROM"}
	name := call.Name.Object()
	var node plan.Node
	var columns []output
	ordinality := plan.NoSlot
	if f.Ordinality {
		ordinality = b.newSlot("ordinality", bigintType, false)
	}
	class, _ := b.classify(call)
	isSet := class == function.TableClass && call.ArgNames == nil && aggregateSyntax(call) == ""
	switch {
	case isSet && name.Key == "unnest" && len(call.Args) > 1:
		node, columns = b.unnestTogether(call.Args, ordinality)
	case isSet:
		var scan *plan.FunctionScan
		scan, columns = b.functionScan(name.Key, b.exprs(call.Args), at)
		scan.Ordinality, node = ordinality, scan
	default:
		outputs := []plan.Output{b.computed(name.Key, b.typed(call))}
		if f.Ordinality {
			outputs = append(outputs, plan.Output{Slot: ordinality, Expr: b.coerce(integer(1), bigintType, at)})
		}
		node, columns = projected(oneEmptyRow(), outputs), []output{{name: name.Key, slot: outputs[0].Slot}}
	}
	sole := len(columns) == 1
	if sole && columns[0].name == name.Key && !f.Alias.Name.IsZero() {
		columns[0].name = f.Alias.Name.Name
	}
	if f.Ordinality {
		columns = append(columns, output{name: "ordinality", slot: ordinality})
	}
	rel := b.rename(derivedRelation(name, columns), f.Alias)
	rel.scalar = sole && !f.Ordinality
	b.add(rel)
	return node
}

// unnestTogether binds unnest of several arrays, which gives a column for each.
func (b *binder) unnestTogether(arrays []ast.Expr, ordinality plan.Slot) (node plan.Node, columns []output) {
	var scans []*plan.FunctionScan
	for _, array := range arrays {
		b.checkSetCallCount(len(scans), array.Offset())
		scan, elements := b.functionScan("unnest", []plan.Expr{b.expr(array)}, array.Offset())
		scans, columns = append(scans, scan), append(columns, elements...)
	}
	if node = b.inStep(scans); ordinality != plan.NoSlot {
		node = &plan.RowNumber{Input: node, Slot: ordinality}
	}
	return node, columns
}

func (b *binder) checkSetCallCount(count, at int) {
	if count >= maxTables {
		b.fail(at, sqlerr.StatementTooComplex, "at most %d set-returning functions can run together", maxTables)
	}
}

// setCall binds a set-returning function that is used as a value.
func (b *binder) setCall(name string, call *ast.FuncCall) plan.Expr {
	k, at := b.block, call.Offset()
	if !k.clause.has(setFunctions) {
		b.fail(at, sqlerr.FeatureNotSupported, "set-returning functions are not allowed in %s", k.clause.name)
	}
	before, level, volatiles, ungrouped := len(k.setCalls), 0, b.volatiles, k.ungrouped
	scan, columns := b.functionScan(name, b.exprs(call.Args), at)
	if len(columns) > 1 {
		b.addRecord(scan)
	}
	for _, inner := range k.setCalls[before:] {
		level = max(level, inner.level+1)
	}
	// A call that repeats one in GROUP BY, or one of the select list in ORDER BY, is the same set.
	m := b.matcherIn(k)
	isSame := func(other setCall) bool {
		return other.scan.Fn.Name == name && m.SameLists(other.scan.Args, scan.Args) && b.mayReuseCall(k, volatiles)
	}
	if i := slices.IndexFunc(k.keySetCalls, isSame); i >= 0 {
		k.ungrouped = ungrouped
		slot := k.keySetCalls[i].value()
		return b.afterGrouping(k, &column{name: name, rel: &relation{}}, b.ref(slot), at)
	}
	if i := slices.IndexFunc(k.setCalls, isSame); i >= 0 {
		k.setCalls = append(k.setCalls, k.setCalls[i])
		return b.ref(k.setCalls[i].value())
	}
	b.checkSetCallCount(len(k.setCalls), at)
	added := setCall{scan: scan, level: level}
	b.statement.Slots[added.value()].Nullable = true
	k.setCalls = append(k.setCalls, added)
	return b.ref(added.value())
}

func (b *binder) forbidSetCallsSince(count int, construct string, at int) {
	if len(b.block.setCalls) > count {
		b.raise(at, sqlerr.Hinted(sqlerr.New(sqlerr.FeatureNotSupported, "set-returning functions are not allowed in %s", construct),
			"call the function in FROM"))
	}
}

// takeWindowSetCalls removes from the block the set calls that the keys of its windows need, and returns them.
func (k *block) takeWindowSetCalls() (taken []setCall) {
	for _, call := range k.setCalls {
		if call.inWindow {
			taken = append(taken, call)
		}
	}
	k.setCalls = slices.DeleteFunc(k.setCalls, func(call setCall) bool {
		return slices.ContainsFunc(taken, func(other setCall) bool { return other.scan == call.scan })
	})
	return taken
}

// keysReadSets reports whether a key of ORDER BY or DISTINCT, which is a reference to an item, reads one of the calls.
func keysReadSets(calls []setCall, list *selectList, order []plan.SortKey, distinct []plan.Expr) bool {
	var read plan.SlotSet
	for _, key := range order {
		read.AddAll(plan.ReadSlots(key.Expr))
	}
	for _, key := range distinct {
		read.AddAll(plan.ReadSlots(key))
	}
	for _, computed := range list.early {
		read.AddAll(plan.ReadSlots(computed.Expr))
	}
	return slices.ContainsFunc(calls, func(call setCall) bool { return read.Has(call.scan.Columns[0]) })
}

// joinSetCalls repeats each row of node for the rows of the calls. Those of one level run in step.
func (b *binder) joinSetCalls(node plan.Node, calls []setCall) plan.Node {
	levels := 0
	for _, call := range calls {
		levels = max(levels, call.level+1)
	}
	for level := range levels {
		var scans []*plan.FunctionScan
		for _, call := range calls {
			if call.level == level && !slices.Contains(scans, call.scan) {
				scans = append(scans, call.scan)
			}
		}
		if scans != nil {
			node = &plan.Join{Left: node, Right: b.inStep(scans), Lateral: true, ExpandsSets: true}
		}
	}
	return node
}

// inStep yields the nth rows of several sets together, until the longest ends.
func (b *binder) inStep(scans []*plan.FunctionScan) plan.Node {
	var node plan.Node = scans[0]
	if len(scans) == 1 {
		return node
	}
	var numbers []plan.Expr
	for i, scan := range scans {
		scan.Ordinality = b.newSlot("ordinality", bigintType, false)
		number := b.ref(scan.Ordinality)
		if i > 0 {
			same := &plan.Compare{Op: plan.Equal, Left: &plan.Coalesce{Args: slices.Clone(numbers), T: bigintType}, Right: number}
			node = &plan.Join{Kind: plan.FullJoin, Left: node, Right: scan, Condition: same}
		}
		numbers = append(numbers, number)
	}
	return sorted(node, []plan.SortKey{{Expr: &plan.Coalesce{Args: numbers, T: bigintType}}})
}
