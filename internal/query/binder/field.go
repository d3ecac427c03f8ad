package binder

import (
	"slices"

	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// field binds (x).name, where x is a table, a set-returning function, or a column that holds the rows of one.
func (b *binder) field(e *ast.Field) plan.Expr {
	at := e.Offset()
	if e.Name.IsZero() {
		b.fail(at, sqlerr.SyntaxError, "row expansion via \"*\" is not supported here")
	}
	if star, ok := b.wholeRow(e.X).(*ast.Star); ok {
		return b.columnRef(&ast.ColumnRef{Pos: e.Pos, Name: append(slices.Clip(star.Table), e.Name)})
	}
	record := b.expr(e.X)
	var scan *plan.FunctionScan
	if ref, ok := record.(*plan.Ref); ok {
		scan = b.records[ref.Slot]
	}
	if scan == nil {
		b.fail(at, sqlerr.WrongObjectType, "column notation .%s applied to type %s, which is not a composite type", e.Name.Name, record.Type().Name())
	}
	position := slices.IndexFunc(scan.Fn.Columns[:len(scan.Columns)-1], func(c function.Column) bool { return c.Name == e.Name.Key })
	if position < 0 {
		b.fail(at, sqlerr.UndefinedColumn, "could not identify column %q in the rows of %s", e.Name.Name, scan.Fn.Name)
	}
	if slices.ContainsFunc(b.block.setCalls, func(call setCall) bool { return call.scan == scan }) {
		b.statement.Slots[scan.Columns[position]].Nullable = true
		return b.ref(scan.Columns[position])
	}
	return b.castTo(b.apply(function.RecordField(), []plan.Expr{record, integer(position)}, at), scan.Fn.Columns[position].Type, at)
}

// addRecord gives a scan of several columns one more, which stands for the whole row.
func (b *binder) addRecord(scan *plan.FunctionScan) {
	slot := b.newSlot(scan.Fn.Name, textType, true)
	scan.Fn, scan.Columns = scan.Fn.WithRecord(), append(scan.Columns, slot)
	if b.records == nil {
		b.records = map[plan.Slot]*plan.FunctionScan{}
	}
	b.records[slot] = scan
}

// expandFields replaces each (x).* in a select list by the fields of x.
func (b *binder) expandFields(written []ast.SelectItem) []ast.SelectItem {
	for i := len(written) - 1; i >= 0; i-- {
		all, ok := written[i].Expr.(*ast.Field)
		if !ok || !all.Name.IsZero() {
			continue
		}
		var items []ast.SelectItem
		switch x := b.wholeRow(all.X).(type) {
		case *ast.Star:
			items = append(items, ast.SelectItem{Expr: x})
		case *ast.FuncCall:
			for _, name := range function.ColumnNames(x.Name.Object().Key) {
				items = append(items, ast.SelectItem{Expr: &ast.Field{Pos: all.Pos, X: x, Name: ast.NewIdent(all.Pos, name)}})
			}
		}
		if items == nil {
			b.unsupported(all.Offset(), "(x).* for anything but a table or a function that returns rows")
		}
		written = slices.Concat(written[:i], items, written[i+1:])
	}
	return written
}
