package parser

import (
	"cmp"

	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
)

// atQuery reports whether a query starts here, other than with a parenthesis.
func (p *parser) atQuery() bool {
	return p.sym == "select" || p.sym == "with" || p.sym == "table" || p.at("values", "(")
}

func (p *parser) query() *ast.Query {
	outer := p.enter()
	q := p.queryAfter(p.pos(), p.with())
	p.leave(outer)
	return q
}

// queryAfter parses a query whose WITH clause, if any, has been read.
func (p *parser) queryAfter(pos ast.Pos, with *ast.With) *ast.Query {
	first := p.operand()
	q := p.queryTail(p.setOperations(first), first)
	if with != nil {
		if q.With != nil {
			q = &ast.Query{Body: q}
		}
		q.Pos, q.With = pos, with
	}
	return q
}

// queryFrom parses the rest of a query whose first operand, in parentheses, has been read.
func (p *parser) queryFrom(inParens *ast.Query) *ast.Query {
	first := operand{body: inParens}
	return p.queryTail(p.setOperations(first), first)
}

// operand is a side of a set operator.
type operand struct {
	body ast.QueryBody
	top  bool // body is a Query that only carries the TOP of its SELECT
}

func (p *parser) operand() operand {
	pos := p.pos()
	switch p.choose("select", "values", "table", "(") {
	case "select":
		return p.selectBlock(pos)
	case "values":
		return operand{body: p.values(pos)}
	case "table":
		from := &ast.TableRef{Pos: p.pos(), Name: p.tableName()}
		return operand{body: &ast.Select{Pos: pos, Items: []ast.SelectItem{{Expr: &ast.Star{Pos: pos}}}, From: []ast.TableExpr{from}}}
	}
	return operand{body: p.closeQuery(p.query())}
}

func (p *parser) values(pos ast.Pos) *ast.Values {
	v := &ast.Values{Pos: pos}
	for more := true; more; more = p.accept(",") {
		rowPos := p.pos()
		row := parenList(p, (*parser).expr)
		if len(v.Rows) > 0 && len(row) != len(v.Rows[0]) {
			p.failAt(rowPos, "VALUES lists must all be the same length")
		}
		v.Rows = append(v.Rows, row)
	}
	return v
}

func (p *parser) setOperations(first operand) ast.QueryBody {
	return p.setChain(p.intersections(first.body), "union", "except", func() ast.QueryBody {
		return p.intersections(p.operand().body)
	})
}

func (p *parser) intersections(first ast.QueryBody) ast.QueryBody {
	return p.setChain(first, "intersect", "intersect", func() ast.QueryBody { return p.operand().body })
}

// setChain parses a run of set operators of one precedence.
func (p *parser) setChain(first ast.QueryBody, word, otherWord string, right func() ast.QueryBody) ast.QueryBody {
	if p.sym != word && p.sym != otherWord {
		return first
	}
	chain := &ast.SetOperation{Pos: p.pos(), First: bareBody(first)}
	for p.sym == word || p.sym == otherWord {
		next := p.setOperator()
		// A run of UNIONs can be planned flat; every other step stacks on the ones before.
		if n := len(chain.Rest); n == 0 || next.Op != ast.Union || next.Corresponding || chain.Rest[n-1].Op != ast.Union {
			p.grow()
		}
		next.Body = bareBody(right())
		chain.Rest = append(chain.Rest, next)
	}
	return chain
}

func (p *parser) setOperator() ast.SetOperand {
	op := ast.SetOperand{Pos: p.pos()}
	switch p.choose("union", "intersect", "except") {
	case "intersect":
		op.Op = ast.Intersect
	case "except":
		op.Op = ast.Except
	}
	op.All = !p.accept("distinct") && p.accept("all")
	if op.Corresponding = p.extensionIf(p.accept("corresponding"), "CORRESPONDING"); op.Corresponding && p.accept("by") {
		op.By = p.identList()
	}
	return op
}

// bareBody drops parentheses that hold no clause of their own.
func bareBody(body ast.QueryBody) ast.QueryBody {
	if q, ok := body.(*ast.Query); ok && q.With == nil && q.OrderBy == nil && q.Limit == nil && q.Skip == nil && q.Locks == nil {
		return q.Body
	}
	return body
}

// queryTail parses ORDER BY, the limits and the locks that follow body.
func (p *parser) queryTail(body ast.QueryBody, first operand) *ast.Query {
	q := &ast.Query{Pos: ast.Pos(first.body.Offset()), Body: body}
	q.OrderBy = p.orderBy()
	p.locks(q)
	p.limits(q)
	p.locks(q)

	// The clauses of a lone SELECT TOP join the ones that follow. So do those of
	// a query in parentheses, unless that would give it two of a kind.
	if inner, ok := body.(*ast.Query); ok {
		limited := q.Limit != nil || q.Skip != nil
		if first.top && limited {
			p.failAt(q.Pos, "TOP cannot be combined with LIMIT, OFFSET or FETCH")
		}
		if (inner.OrderBy == nil || q.OrderBy == nil) && (!limited || inner.Limit == nil && inner.Skip == nil) {
			q = mergeClauses(inner, q)
		} else if p.follows(dialect.MergedQueryClauses) {
			q = p.mergeLimits(inner, q)
		}
	}
	if q.WithTies && q.OrderBy == nil {
		p.failAt(ast.Pos(q.Limit.Offset()), "WITH TIES needs an ORDER BY clause")
	}
	return q
}

// mergeLimits is mergeClauses for a LIMIT on one side of the parentheses and an OFFSET on the other. Two of a kind are an error.
func (p *parser) mergeLimits(inner, outer *ast.Query) *ast.Query {
	if inner.OrderBy != nil && outer.OrderBy != nil || inner.Limit != nil && outer.Limit != nil || inner.Skip != nil && outer.Skip != nil {
		p.failAt(outer.Pos, "multiple ORDER BY, LIMIT or OFFSET clauses are not allowed")
	}
	outer.Limit, outer.Skip, outer.WithTies = cmp.Or(inner.Limit, outer.Limit), cmp.Or(inner.Skip, outer.Skip), inner.WithTies || outer.WithTies
	return mergeClauses(inner, outer)
}

func mergeClauses(inner, outer *ast.Query) *ast.Query {
	if outer.OrderBy != nil {
		inner.OrderBy = outer.OrderBy
	}
	if outer.Limit != nil || outer.Skip != nil {
		inner.Limit, inner.Skip, inner.Percent, inner.WithTies = outer.Limit, outer.Skip, outer.Percent, outer.WithTies
	}
	inner.Locks = append(inner.Locks, outer.Locks...)
	return inner
}

func (p *parser) orderBy() []ast.OrderItem {
	if !p.accept("order") {
		return nil
	}
	p.expect("by")
	return list(p, (*parser).orderItem)
}

func (p *parser) orderItem() ast.OrderItem {
	item := ast.OrderItem{Expr: p.expr()}
	if p.sym == "using" && (p.next.sym() == "<" || p.next.sym() == ">") {
		p.advance()
		item.Desc = p.choose("<", ">") == ">"
	} else {
		item.Desc = p.descending()
	}
	item.Nulls = p.nullsOrder()
	return item
}

func (p *parser) descending() bool { return !p.accept("asc") && p.accept("desc") }

func (p *parser) nullsOrder() ast.NullsOrder {
	switch {
	case !p.accept("nulls"):
		return ast.NullsDefault
	case p.choose("first", "last") == "first":
		return ast.NullsFirst
	}
	return ast.NullsLast
}

// limits parses LIMIT, OFFSET and FETCH, in any order.
func (p *parser) limits(q *ast.Query) {
	for limited := false; ; {
		switch {
		case !limited && p.accept("limit"):
			if limited = true; p.accept("all") {
				continue
			}
			if q.Limit = p.expr(); q.Skip == nil && p.extensionIf(p.accept(","), "LIMIT skip, count") {
				q.Skip, q.Limit = q.Limit, p.expr()
				if count, ok := q.Limit.(*ast.Literal); ok && count.Kind == ast.IntegerLiteral && count.Text[0] == '-' && count.Text != "-0" {
					q.Limit = nil // in this form, a negative count asks for all the rest
				}
			}
		case !limited && p.accept("fetch"):
			limited = true
			p.fetchFirst(q)
		case q.Skip == nil && p.accept("offset"):
			q.Skip = p.expr()
			p.acceptAny("row", "rows")
		default:
			return
		}
	}
}

func (p *parser) fetchFirst(q *ast.Query) {
	p.choose("first", "next")
	if p.sym == "row" || p.sym == "rows" {
		q.Limit = p.literal(p.pos(), ast.IntegerLiteral, "1")
	} else {
		q.Limit, q.Percent = p.expr(), p.extensionIf(p.accept("percent"), "PERCENT")
	}
	p.choose("row", "rows")
	if q.WithTies = p.choose("only", "with") == "with"; q.WithTies {
		p.expect("ties")
	}
}

func (p *parser) locks(q *ast.Query) {
	for p.sym == "for" {
		lock := ast.LockClause{Pos: p.skip()}
		switch p.choose("update", "share", "no", "key", "read") {
		case "update":
			lock.Strength = ast.ForUpdate
		case "share":
			lock.Strength = ast.ForShare
		case "no":
			p.expect("key", "update")
			lock.Strength = ast.ForNoKeyUpdate
		case "key":
			p.expect("share")
			lock.Strength = ast.ForKeyShare
		case "read":
			p.expect("only")
			continue
		}
		if p.accept("of") {
			lock.Of = list(p, (*parser).objectName)
		}
		if p.accept("nowait") {
			lock.Wait = ast.NoWait
		} else if p.acceptPhrase("skip", "locked") {
			lock.Wait = ast.SkipLocked
		}
		q.Locks = append(q.Locks, lock)
	}
}

func (p *parser) with() *ast.With {
	if p.sym != "with" {
		return nil
	}
	with := &ast.With{Pos: p.skip()}
	with.Recursive = p.next.isIdent() && p.accept("recursive")
	with.CTEs = list(p, (*parser).cte)
	return with
}

func (p *parser) cte() *ast.CTE {
	p.grow() // a CTE may read the one before it, so a list of them nests
	cte := &ast.CTE{Name: p.ident(), Columns: p.optionalIdentList()}
	p.expect("as")
	if p.accept("materialized") {
		cte.Materialize = ast.Materialized
	} else if p.acceptPhrase("not", "materialized") {
		cte.Materialize = ast.NotMaterialized
	}
	p.expect("(")
	cte.Body = p.dataStatement()
	if merge, ok := cte.Body.(*ast.Merge); ok {
		p.unsupportedAt(merge.Pos, "MERGE in a WITH clause")
	}
	p.expect(")")
	if p.sym == "search" || p.sym == "cycle" {
		p.unsupported("the " + spell(p.sym) + " clause")
	}
	return cte
}
