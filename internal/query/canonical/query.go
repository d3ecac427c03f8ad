package canonical

import (
	"slices"
	"strconv"
	"strings"

	"github.com/solidgo/solidgo/internal/catalog/render"
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
)

// level is by how much a query is indented within another.
const level = 8

// clause starts a clause of the present query on a line of its own.
func (p *printer) clause(offset int, keyword string) { p.newLine(offset-level, keyword) }

func (p *printer) subquery(q *ast.Query) {
	p.write("(")
	p.query(q, nil)
	p.write(")")
}

// ownNames, as the names of a query's columns, has each of them written with the name that it has anyway.
var ownNames = []string{}

// query writes a query, whose result columns take the given names if there are any.
func (p *printer) query(q *ast.Query, names []string) {
	indent, ctes := p.indent, p.ctes
	p.depth++
	p.foreign = p.foreign || q.Percent || q.Locks != nil
	if q.With != nil {
		p.with(q.With)
	}
	var columns []binder.ResultColumn
	key := func(e ast.Expr) { p.resultKey(columns, e) }
	switch body := q.Body.(type) {
	case *ast.Select:
		columns = p.selectBlock(body, names)
	case *ast.Query:
		p.operandQuery(body, names)
		key = func(e ast.Expr) { p.positionKey(body, e, names) }
	default:
		p.body(body, names)
		key = func(e ast.Expr) { p.positionKey(body, e, names) }
	}
	p.indent = indent + level
	if q.OrderBy != nil {
		p.clause(2, "ORDER BY ")
		p.orderBy("", q.OrderBy, key)
	}
	p.limit(q)
	p.depth--
	p.indent, p.ctes = indent, ctes
}

func (p *printer) limit(q *ast.Query) {
	if q.Skip != nil {
		p.clause(1, "OFFSET ")
		p.expr(q.Skip)
	}
	switch {
	case q.WithTies:
		p.clause(1, "FETCH FIRST (")
		p.expr(q.Limit)
		p.write(") ROWS WITH TIES")
	case q.Limit != nil:
		p.clause(1, "LIMIT ")
		p.expr(q.Limit)
	}
}

func (p *printer) with(w *ast.With) {
	p.write(" WITH ", reader.Either(w.Recursive, "RECURSIVE ", ""))
	p.indent += level
	for i := 0; w.Recursive && i < len(w.CTEs); i++ {
		p.ctes = append(p.ctes, w.CTEs[i].Name.Key)
	}
	each(p, w.CTEs, func(cte *ast.CTE) {
		p.name(cte.Name)
		p.names(cte.Columns)
		p.write(" AS ", [...]string{ast.Materialized: "MATERIALIZED ", ast.NotMaterialized: "NOT MATERIALIZED "}[cte.Materialize], "(")
		p.newLine(0, "")
		p.query(cte.Body.(*ast.Query), ownNames)
		p.newLine(0, ")")
		p.ctes = append(p.ctes, cte.Name.Key)
	})
	p.indent -= level
	p.newLine(0, "")
}

func (p *printer) body(body ast.QueryBody, names []string) {
	switch body := body.(type) {
	case *ast.Select:
		p.query(&ast.Query{Body: body}, names)
	case *ast.Query:
		p.operandQuery(body, names)
	case *ast.Values:
		p.values(body, names)
	case *ast.SetOperation:
		p.setOperation(body, names)
	}
}

func (p *printer) operandQuery(q *ast.Query, names []string) {
	_, simple := q.Body.(*ast.Select)
	simple = simple && q.With == nil && q.OrderBy == nil && q.Limit == nil && q.Skip == nil
	p.writeIf(!simple, "(")
	p.query(q, names)
	p.writeIf(!simple, ")")
}

func (p *printer) values(v *ast.Values, names []string) {
	for i, name := range names {
		if name != "column"+strconv.Itoa(i+1) {
			p.write(" SELECT * FROM (")
			p.values(v, nil)
			p.write(`) "*VALUES*"(`)
			each(p, names, func(name string) { p.write(render.QuotePostgres(name)) })
			p.write(")")
			return
		}
	}
	p.write(" VALUES ")
	each(p, v.Rows, func(row []ast.Expr) {
		p.write("(")
		for i, e := range row {
			p.writeIf(i > 0, ",")
			p.alternative(e)
		}
		p.write(")")
	})
}

func (p *printer) setOperation(s *ast.SetOperation, names []string) {
	p.body(s.First, names)
	for _, operand := range s.Rest {
		p.foreign = p.foreign || operand.Corresponding
		p.newLine(0, operand.Op.String()+reader.Either(operand.All, " ALL", ""))
		p.newLine(0, "")
		p.body(operand.Body, reader.Either(len(names) > 0, names, nil))
	}
}

// resultColumns returns the columns of the first SELECT of a body.
func (p *printer) resultColumns(body ast.QueryBody) (columns []binder.ResultColumn) {
	switch body := body.(type) {
	case *ast.Query:
		return p.resultColumns(body.Body)
	case *ast.SetOperation:
		return p.resultColumns(body.First)
	case *ast.Select:
		for _, item := range body.Items {
			given := p.notes.Items[item.Expr.Offset()]
			columns, p.foreign = append(columns, given...), p.foreign || given == nil
		}
	}
	return columns
}

// positionOf returns the position from 0 of the result column that a term of ORDER BY or GROUP BY stands for, or -1.
func (p *printer) positionOf(columns []binder.ResultColumn, e ast.Expr) int {
	switch term := e.(type) {
	case *ast.Literal:
		position, _ := strconv.Atoi(term.Text)
		return position - 1
	case *ast.ColumnRef:
		if p.notes.Bound[e] == nil {
			byName := func(same func(a, b string) bool) int {
				return slices.IndexFunc(columns, func(c binder.ResultColumn) bool { return same(c.Name, term.Name[0].Name) })
			}
			if position := byName(func(a, b string) bool { return a == b }); position >= 0 {
				return position
			}
			return byName(strings.EqualFold)
		}
	}
	return -1
}

// positionKey writes a term of the ORDER BY of a set operation, where the columns may have been given other names.
func (p *printer) positionKey(body ast.QueryBody, e ast.Expr, names []string) {
	if position := p.positionOf(p.resultColumns(body), e); position >= 0 {
		p.write(strconv.Itoa(position + 1))
		return
	}
	p.foreign = p.foreign || len(names) > 0
	p.sortKey(e)
}

// resultKey writes a term of the ORDER BY, GROUP BY or DISTINCT ON of a SELECT.
func (p *printer) resultKey(columns []binder.ResultColumn, e ast.Expr) {
	position := p.positionOf(columns, e)
	if position < 0 {
		p.sortKey(e)
		return
	}
	c := columns[position]
	_, isLiteral := c.Syntax.(*ast.Literal)
	_, isConstant := p.notes.Bound[c.Syntax].(*plan.Const)
	ref, isColumn := c.Syntax.(*ast.ColumnRef)
	switch {
	case isLiteral || isConstant || c.Syntax == nil && c.Column.Table == "" || isColumn && p.notes.Columns[ref].Table == "":
		p.write(strconv.Itoa(position + 1)) // anything else would be read as a position or as an alias
	case c.Syntax == nil:
		p.column(c.Column)
	default:
		p.sortKey(c.Syntax)
	}
}
