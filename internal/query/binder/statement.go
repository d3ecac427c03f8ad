package binder

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// Bind binds a query, INSERT, UPDATE, DELETE or MERGE.
func Bind(env *Env, statement ast.Statement) (*plan.Statement, error) {
	return run(env, func(b *binder) { b.finish(b.displayColumns(b.queryOrWrite(statement))) })
}

// BindCursor is Bind for a query whose rows WHERE CURRENT OF may name. If each of
// its rows is a row of one table, it returns that table, and the statement has
// the row's id as an extra, last column.
func BindCursor(env *Env, query *ast.Query) (statement *plan.Statement, table catalog.ID, err error) {
	statement, err = run(env, func(b *binder) {
		r := b.displayColumns(b.query(query))
		if r.rowsOf != nil {
			table = r.rowsOf.table.ID
			r.columns = append(r.columns, output{name: "rowid", slot: b.rowID(r.rowsOf)})
		}
		b.finish(r)
	})
	return statement, table, err
}

// BindExpr returns a statement of one row and one column: e assigned to the type
// want, or in its own type if want is zero.
func BindExpr(env *Env, e ast.Expr, want value.Type) (*plan.Statement, error) {
	return BindExprs(env, []ast.Expr{e}, []value.Type{want})
}

// BindExprs is BindExpr with a column for each of several expressions.
func BindExprs(env *Env, list []ast.Expr, want []value.Type) (*plan.Statement, error) {
	return run(env, func(b *binder) {
		b.block.clause = clause{name: "this expression"}
		row := make([]plan.Expr, len(list))
		for i, e := range list {
			row[i] = b.wanted(e, want[i], "")
		}
		b.finishRow(row)
	})
}

// BindOverTable scans t. Its columns are each row's id, and each expression assigned to its type in want.
func BindOverTable(env *Env, t *catalog.Table, list []ast.Expr, want []value.Type) (*plan.Statement, error) {
	return run(env, func(b *binder) {
		rel := b.ownTable(t, nil)
		b.block.clause = clause{name: "transform expressions", allows: noSubqueries}
		row := make([]plan.Expr, len(list))
		for i, e := range list {
			row[i] = b.wanted(e, want[i], "")
		}
		b.finishOverTable(rel, row...)
	})
}

// ResolveType returns the type of that name. A serial type gives its integer type.
func ResolveType(env *Env, name *ast.TypeName) (t value.Type, err error) {
	if kind := serialKind(name.Name); kind != value.Null && !name.Array {
		return value.TypeOf(kind), nil
	}
	_, err = run(env, func(b *binder) { t = b.typeNamed(name) })
	return t, err
}

func (b *binder) queryOrWrite(statement ast.Statement) result {
	switch s := statement.(type) {
	case *ast.Query:
		return b.query(s)
	case *ast.Insert:
		return b.with(s.With, func() result { return b.insert(s) })
	case *ast.Update:
		return b.with(s.With, func() result { return b.update(s) })
	case *ast.Delete:
		return b.with(s.With, func() result { return b.delete(s) })
	case *ast.Merge:
		return b.with(s.With, func() result { return b.merge(s) })
	}
	b.fail(statement.Offset(), sqlerr.SyntaxError, "a query, INSERT, UPDATE, DELETE or MERGE is needed here")
	return result{}
}

// finish makes r the result of the statement.
func (b *binder) finish(r result) {
	s := b.statement
	s.Root, s.Columns = r.node, make([]plan.Column, len(r.columns))
	for i, c := range r.columns {
		s.Columns[i] = plan.Column{Name: c.name, Slot: c.slot, Type: b.typeOfSlot(c.slot), Nullable: b.slotNullable(c.slot), Origin: c.origin}
	}
}

func (b *binder) finishRow(row []plan.Expr) {
	node := &plan.Values{Rows: [][]plan.Expr{row}, Columns: make([]plan.Slot, len(row))}
	columns := make([]output, len(row))
	for i, e := range row {
		node.Columns[i] = b.computed(unnamed, e).Slot
		columns[i] = output{name: unnamed, slot: node.Columns[i]}
	}
	b.finish(result{node: node, columns: columns})
}

func (b *binder) finishOverTable(rel *relation, row ...plan.Expr) {
	node, columns := &plan.Project{Input: rel.scan}, []output{{name: "rowid", slot: b.rowID(rel)}}
	for _, e := range row {
		computed := b.computed(unnamed, e)
		node.Outputs, columns = append(node.Outputs, computed), append(columns, output{name: unnamed, slot: computed.Slot})
	}
	b.finish(result{node: node, columns: columns})
}
