package shapecache

import (
	"slices"

	"github.com/solidgo/solidgo/internal/sql/ast"
)

// places finds the literals of a statement that are plain values: those that a condition of WHERE or ON
// compares with something that reads a column, and those that a write stores, alone or in a sum with a column.
//
// Nothing else is entered. So no such literal names or types a column of a result, is a position
// or a count, or is in an expression that must match another, such as a key of GROUP BY or of an index.
type places func(l *ast.Literal, compared bool)

func (visit places) statement(s ast.Statement) {
	switch s := s.(type) {
	case *ast.Query:
		visit.query(s)
	case *ast.Insert:
		visit.with(s.With)
		visit.inserted(s.Source)
		if s.OnConflict != nil {
			visit.assignments(s.OnConflict.Set)
			visit.condition(s.OnConflict.Where)
		}
	case *ast.Update:
		if !s.CurrentOf.IsZero() {
			return // its cursor is resolved each time that it runs
		}
		visit.with(s.With)
		visit.assignments(s.Set)
		visit.tables(s.From...)
		visit.condition(s.Where)
	case *ast.Delete:
		if !s.CurrentOf.IsZero() {
			return
		}
		visit.with(s.With)
		visit.tables(s.Using...)
		visit.condition(s.Where)
	case *ast.Merge:
		visit.with(s.With)
		visit.tables(s.Source)
		visit.condition(s.On)
		for _, when := range s.Whens {
			visit.condition(when.Cond)
			visit.assignments(when.Set)
			visit.values(false, when.Values...)
		}
	}
}

func (visit places) with(with *ast.With) {
	if with != nil {
		for _, cte := range with.CTEs {
			visit.statement(cte.Body)
		}
	}
}

func (visit places) query(q *ast.Query) {
	if q != nil {
		visit.with(q.With)
		visit.body(q.Body)
	}
}

func (visit places) body(body ast.QueryBody) {
	switch body := body.(type) {
	case *ast.Query:
		visit.query(body)
	case *ast.Select:
		visit.tables(body.From...)
		visit.condition(body.Where)
	case *ast.SetOperation:
		visit.body(body.First)
		for _, operand := range body.Rest {
			visit.body(operand.Body)
		}
	}
}

func (visit places) tables(list ...ast.TableExpr) {
	for _, table := range list {
		switch table := table.(type) {
		case *ast.DerivedTable:
			visit.query(table.Query)
		case *ast.Join:
			visit.tables(table.Left, table.Right)
			visit.condition(table.On)
		}
	}
}

func (visit places) condition(e ast.Expr) {
	switch e := e.(type) {
	case *ast.Logical:
		for _, term := range e.Args {
			visit.condition(term)
		}
	case *ast.Unary:
		if e.Op == ast.Not {
			visit.condition(e.X)
		}
	case *ast.Binary:
		if e.Op.IsComparison() {
			visit.comparison(e.Left, e.Right)
			visit.comparison(e.Right, e.Left)
		}
	case *ast.Between:
		visit.comparison(e.X, e.Low, e.High)
	case *ast.In:
		visit.comparison(e.X, e.List...)
		visit.query(e.Query)
	case *ast.Quantified:
		visit.query(e.Query)
	case *ast.Exists:
		visit.query(e.Query)
	}
}

func (visit places) comparison(operand ast.Expr, others ...ast.Expr) {
	if !readsColumn(operand) {
		return
	}
	for _, other := range others {
		if row, ok := other.(*ast.Row); ok {
			visit.values(true, row.Items...)
		} else {
			visit.values(true, other)
		}
	}
}

func readsColumn(e ast.Expr) (found bool) {
	ast.Walk(e, func(e ast.Expr) bool {
		_, isColumn := e.(*ast.ColumnRef)
		found = found || isColumn
		return !found
	})
	return found
}

func (visit places) inserted(source *ast.Query) {
	if source == nil {
		return
	}
	values, ok := source.Body.(*ast.Values)
	if !ok || source.OrderBy != nil || source.Limit != nil || source.Skip != nil || source.With != nil {
		visit.query(source)
		return
	}
	for _, row := range values.Rows {
		visit.values(false, row...)
	}
}

func (visit places) assignments(list []ast.Assignment) {
	for _, set := range list {
		visit.values(false, set.Value)
	}
}

var arithmetic = []ast.Op{ast.Add, ast.Sub, ast.Mul, ast.Div, "||"}

func (visit places) values(compared bool, list ...ast.Expr) {
	for _, e := range list {
		switch e := e.(type) {
		case *ast.Literal:
			visit(e, compared)
		case *ast.Cast:
			if l, ok := e.X.(*ast.Literal); ok {
				visit(l, compared)
			}
		case *ast.Binary:
			if !compared && slices.Contains(arithmetic, e.Op) && readsColumn(e) {
				visit.values(false, e.Left, e.Right)
			}
		case *ast.Subquery:
			visit.query(e.Query)
		}
	}
}
