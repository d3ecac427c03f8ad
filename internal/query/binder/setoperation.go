package binder

import (
	"cmp"
	"slices"

	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// setOperation binds a chain of set operators. Each run of one operator becomes one node.
func (b *binder) setOperation(first ast.QueryBody, rest []ast.SetOperand) result {
	left, depth := b.body(first), b.depth
	for len(rest) > 0 {
		b.descend(rest[0].Offset())
		run := rest[:runLength(rest)]
		branches := append(make([]result, 0, 1+len(run)), left)
		for _, operand := range run {
			branches = append(branches, b.operand(operand))
		}
		left, rest = b.combine(branches, run), rest[len(run):]
	}
	b.depth = depth
	return left
}

func (b *binder) operand(o ast.SetOperand) result {
	if o.Op != ast.Except {
		return b.body(o.Body)
	}
	saved := b.barRecursion("EXCEPT")
	r := b.body(o.Body)
	b.ctes = saved
	return r
}

// runLength counts the leading operands that one node can combine, as the last of them says.
// A UNION that drops duplicates also drops those of the UNION ALLs before it.
func runLength(rest []ast.SetOperand) int {
	first, length, lastDistinct := rest[0], 1, 0
	if first.Corresponding {
		return 1
	}
	for _, next := range rest[1:] {
		if next.Corresponding || next.Op != first.Op || next.Op != ast.Union && next.All != first.All {
			break
		}
		length++
	}
	for i, operand := range rest[:length] {
		if !operand.All {
			lastDistinct = i + 1
		}
	}
	return cmp.Or(lastDistinct, length)
}

func (b *binder) combine(branches []result, run []ast.SetOperand) result {
	last := run[len(run)-1]
	if last.Corresponding {
		b.correspond(&branches[0], &branches[1], last)
	}
	width := len(branches[0].columns)
	for i, operand := range run {
		b.checkSameWidth(width, len(branches[i+1].columns), operand)
	}
	node := &plan.SetOperation{Op: last.Op, All: last.All, Branches: make([]plan.Branch, len(branches))}
	columns, cells := make([]output, width), make([]plan.Expr, len(branches))
	for i := range columns {
		for j := range branches {
			cells[j] = b.valueOf(branches[j].columns[i])
		}
		t, clash := b.commonType(cells)
		t = paddedAlternatives(b.keepingReal(t, cells), cells)
		if clash >= 0 {
			b.fail(run[clash-1].Offset(), sqlerr.DatatypeMismatch, "%s types %s and %s cannot be matched in column %d",
				last.Op, t.Name(), cells[clash].Type().Name(), i+1)
		}
		name := branches[0].columns[i].name
		columns[i] = output{name: name, slot: b.newSlot(name, t, false)}
		if last.Op != ast.Union || !last.All {
			b.requireOrder(b.ref(columns[i].slot), last.Offset())
		}
	}
	for j := range branches {
		node.Branches[j] = b.branch(branches[j], columns, run[max(j-1, 0)].Offset())
	}
	node.Columns = slotsOf(columns)
	return result{node: node, columns: columns}
}

func (b *binder) checkSameWidth(left, right int, o ast.SetOperand) {
	if left != right {
		b.fail(o.Offset(), sqlerr.SyntaxError, "each %s query must have the same number of columns", o.Op)
	}
}

// branch converts the columns of r to the types of those that it feeds, and notes which of them it can make NULL.
func (b *binder) branch(r result, fed []output, at int) plan.Branch {
	slots := make([]plan.Slot, len(fed))
	var casts []plan.Output
	for i, c := range r.columns {
		t := b.typeOfSlot(fed[i].slot)
		if slots[i] = c.slot; c.open != nil {
			b.close(&c, b.coerce(*c.open, t, at))
		} else if !b.typeOfSlot(c.slot).Equal(t) {
			cast := b.computed(c.name, b.coerce(b.ref(c.slot), t, at))
			slots[i], casts = cast.Slot, append(casts, cast)
		}
		if b.slotNullable(slots[i]) {
			b.statement.Slots[fed[i].slot].Nullable = true
		}
	}
	return plan.Branch{Plan: projected(r.node, casts), Columns: slots}
}

// correspond keeps, of both sides, the columns that CORRESPONDING matches by name.
func (b *binder) correspond(left, right *result, o ast.SetOperand) {
	indexIn := func(r *result, name ast.Ident) int {
		match := -1
		for i, c := range r.columns {
			if ast.Fold(c.name) != name.Key {
				continue
			}
			if match >= 0 {
				b.fail(name.Offset(), sqlerr.AmbiguousColumn, "corresponding column %q is ambiguous", name.Name)
			}
			match = i
		}
		return match
	}
	names := o.By
	if names == nil {
		for _, c := range left.columns {
			if name := ast.NewIdent(o.Pos, c.name); c.name != unnamed && indexIn(right, name) >= 0 {
				names = append(names, name)
			}
		}
	}
	if names == nil {
		b.fail(o.Offset(), sqlerr.SyntaxError, "the sides of %s CORRESPONDING have no column name in common", o.Op)
	}
	b.checkNoRepeats(names)
	for _, side := range [...]*result{left, right} {
		var kept []output
		for _, name := range names {
			i := indexIn(side, name)
			if i < 0 {
				b.fail(name.Offset(), sqlerr.UndefinedColumn, "corresponding column %q is not on both sides of %s", name.Name, o.Op)
			}
			kept = append(kept, side.columns[i])
			side.columns[i].open = nil
		}
		b.settleColumns(*side)
		side.columns = kept
	}
}

func (b *binder) checkNoRepeats(names []ast.Ident) {
	for i, name := range names {
		b.checkWidth(i, name.Offset())
		if slices.ContainsFunc(names[:i], func(other ast.Ident) bool { return other.Key == name.Key }) {
			b.fail(name.Offset(), sqlerr.DuplicateColumn, "column %q specified more than once", name.Name)
		}
	}
}
