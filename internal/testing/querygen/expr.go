package querygen

import (
	"fmt"
	"slices"
)

// scope holds the columns and the budget that a part of a query may use.
type scope struct {
	own, outer []column
	ctes       []table
	budget     int // rows that it may combine
	depth      int // of queries that it may nest
}

// with returns the scope after adding a source that has the given number of rows.
func (s scope) with(columns []column, rows int) scope {
	s.own, s.budget = slices.Concat(s.own, columns), s.budget/max(rows, 1)
	return s
}

// nested returns the scope of a subquery.
func (s scope) nested() scope {
	s.own, s.outer, s.depth = nil, slices.Concat(s.outer, s.own), s.depth-1
	return s
}

func (s scope) canNest() bool { return s.depth > 0 && s.budget >= 3 }

// flat returns s without subqueries and outer columns.
func (s scope) flat() scope { return scope{own: s.own} }

var typeNames = [...]string{integer: "INT", text: "TEXT", decimal: "NUMERIC(6,2)", boolean: "BOOLEAN"}

// columnOf returns one of columns, or a constant if none has the kind.
func (g *Generator) columnOf(columns []column, k kind) string {
	columns = slices.DeleteFunc(slices.Clone(columns), func(c column) bool { return c.kind != k })
	if len(columns) == 0 {
		return fmt.Sprintf("CAST(%s AS %s)", g.literal(k), typeNames[k])
	}
	return pick(g, columns).name
}

func (g *Generator) value(s scope, k kind) string {
	column := g.columnOf(s.own, k)
	switch roll := g.random.IntN(100); {
	case roll < 70:
		return column
	case roll < 73:
		return g.columnOf(s.outer, k)
	case roll < 78:
		return fmt.Sprintf("coalesce(%s, %s)", column, g.literal(k))
	case roll < 82:
		return fmt.Sprintf("CASE WHEN %s THEN %s ELSE %s END", g.test(s.flat()), column, g.literal(k))
	case roll < 88 && s.canNest():
		return g.scalarSubquery(s, k)
	case k == integer:
		return fmt.Sprintf(g.oneOf("(%s + 1)", "(%s + 1)", "abs(%s)", "coalesce(%s, 0)", "(%s %% 3)", "nullif(%s, 2)", "(2 - %s)"), column)
	}
	return column
}

func (g *Generator) constant(k kind) string {
	switch {
	case g.chance(3):
		return "NULL"
	case k == integer && g.chance(5):
		return g.literal(decimal)
	}
	return g.literal(k)
}

func (g *Generator) comparison() string { return g.oneOf("=", "=", "=", "<", "<=", ">", ">=", "<>") }

func (g *Generator) maybeNot() string { return g.oneOf("", "", "NOT ") }

// test returns a condition without AND, OR or a subquery at its top.
func (g *Generator) test(s scope) string {
	k := g.kind()
	operand := g.value(s, k)
	number := func() string { return g.columnOf(s.own, integer) }
	switch roll := g.random.IntN(100); {
	case roll < 42:
		return fmt.Sprintf("%s %s %s", operand, g.comparison(), g.constant(k))
	case roll < 54:
		return fmt.Sprintf("%s %s %s", g.value(s, k), g.comparison(), operand)
	case roll < 62:
		return fmt.Sprintf("%s IS %sNULL", operand, g.oneOf("", "NOT "))
	case roll < 72:
		return fmt.Sprintf("%s %sIN (%s)", operand, g.maybeNot(), g.list(1, 4, ", ", func() string { return g.constant(k) }))
	case roll < 78:
		return fmt.Sprintf("%s %sBETWEEN %s AND %s", operand, g.maybeNot(), g.constant(k), g.constant(k))
	case roll < 83:
		return fmt.Sprintf("%s %sLIKE '%s'", g.columnOf(s.own, text), g.maybeNot(), g.oneOf("a%", "ab%", "%b", "b_", "a", "%", "a%c"))
	case roll < 88:
		return fmt.Sprintf("(%s, %s) %s (%s, %s)", number(), number(), g.comparison(), g.constant(integer), g.constant(integer))
	case roll < 92:
		return fmt.Sprintf("%s IS %sDISTINCT FROM %s", operand, g.oneOf("", "NOT "), g.oneOf(g.constant(k), g.value(s, k)))
	case roll < 94:
		return fmt.Sprintf("%s = ANY ('{%s}')", number(), g.list(0, 3, ",", func() string { return g.literal(integer) }))
	case roll < 96:
		return g.oneOf("1 = 1", "1 = 0", "NULL = 1")
	}
	return g.maybeNot() + g.columnOf(s.own, boolean)
}

func (g *Generator) condition(s scope) string {
	switch roll := g.random.IntN(100); {
	case roll < 25 && s.canNest():
		return g.subqueryTest(s)
	case roll < 60:
		return g.test(s)
	case roll < 66:
		common := g.test(s)
		return "(" + g.list(2, 3, " OR ", func() string { return common + " AND " + g.test(s) }) + ")"
	case roll < 78:
		return g.maybeNot() + "(" + g.list(2, 3, " OR ", func() string { return g.conjunction(s.shallower()) }) + ")"
	}
	return g.test(s)
}

func (s scope) shallower() scope {
	s.depth--
	return s
}

func (g *Generator) conjunction(s scope) string {
	if s.depth < -1 {
		return g.test(s)
	}
	return g.list(1, pick(g, []int{1, 2, 2, 3}), " AND ", func() string { return g.condition(s) })
}

// link returns a condition between two sets of columns, most often an equality.
func (g *Generator) link(left, right []column) string {
	k := g.kind()
	return fmt.Sprintf("%s %s %s", g.value(scope{own: left}, k),
		g.oneOf("=", "=", "=", "=", "=", "=", "=", "=", "<", "<>", "IS NOT DISTINCT FROM"), g.value(scope{own: right}, k))
}

func (g *Generator) subqueryTest(s scope) string {
	k := g.kind()
	switch roll := g.random.IntN(100); {
	case roll < 35:
		return fmt.Sprintf("%sEXISTS (%s)", g.maybeNot(), g.query(s.nested(), []kind{k}))
	case roll < 65:
		return fmt.Sprintf("%s %sIN (%s)", g.value(s.flat(), k), g.maybeNot(), g.query(s.nested(), []kind{k}))
	case roll < 72:
		return fmt.Sprintf("(%s, %s) %sIN (%s)", g.columnOf(s.own, k), g.columnOf(s.own, integer), g.maybeNot(), g.query(s.nested(), []kind{k, integer}))
	case roll < 80:
		return fmt.Sprintf("%s %s %s (%s)", g.value(s.flat(), k), g.comparison(), g.oneOf("ANY", "ALL"), g.query(s.nested(), []kind{k}))
	}
	return fmt.Sprintf("%s %s %s", g.value(s.flat(), k), g.comparison(), g.scalarSubquery(s, k))
}

func (g *Generator) scalarSubquery(s scope, k kind) string {
	if g.chance(20) {
		return "(" + g.query(s.nested(), []kind{k}) + " ORDER BY 1" + g.direction() + " LIMIT 1)"
	}
	from, inner := g.fromAndWhere(s.nested())
	return fmt.Sprintf("(SELECT %s %s)", g.aggregate(inner, k), from)
}

func (g *Generator) aggregate(s scope, k kind) string {
	// An aggregate that names no column of its own query would belong to an outer one.
	argument := g.value(s.flat(), k)
	switch roll := g.random.IntN(100); {
	case k != integer || roll < 45:
		return fmt.Sprintf("%s(%s)", g.oneOf("min", "max"), argument)
	case roll < 65:
		return "count(*)"
	case roll < 80:
		return fmt.Sprintf("count(%s%s)", g.oneOf("", "DISTINCT "), argument)
	case roll < 85:
		return fmt.Sprintf("count(*) FILTER (WHERE %s)", g.test(s.flat()))
	}
	return fmt.Sprintf("CAST(sum(%s) %% 1000 AS INT)", argument)
}
