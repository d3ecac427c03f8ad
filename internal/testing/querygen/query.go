package querygen

import (
	"fmt"
	"slices"
	"strings"
)

// derivedRows is the share of the budget that a derived table or a CTE gets.
const derivedRows = 80

// query returns a query whose columns have the given kinds and are named c1, c2 and on.
func (g *Generator) query(s scope, kinds []kind) string {
	if s.depth > 0 && g.chance(10) {
		s.budget /= 2
		operator := g.oneOf("UNION", "UNION ALL", "UNION ALL", "INTERSECT", "INTERSECT ALL", "EXCEPT", "EXCEPT ALL")
		return fmt.Sprintf("%s %s %s", g.selection(s, kinds), operator, g.selection(s, kinds))
	}
	return g.selection(s, kinds)
}

func (g *Generator) selection(s scope, kinds []kind) string {
	from, s := g.fromAndWhere(s)
	item := func(k kind) string { return g.value(s, k) }
	switch roll := g.random.IntN(100); {
	case roll < 7:
		item = func(k kind) string { return g.aggregate(s, k) }
	case roll < 25:
		keys := []column{pick(g, s.own), pick(g, s.own)}[:1+g.random.IntN(2)]
		from += g.groupBy(s, keys)
		item = func(k kind) string {
			if g.chance(60) && slices.ContainsFunc(keys, func(c column) bool { return c.kind == k }) {
				return g.columnOf(keys, k)
			}
			return g.aggregate(s, k)
		}
	case roll < 31:
		item = func(k kind) string { return g.windowed(s, k) }
	}
	items := make([]string, len(kinds))
	for i, k := range kinds {
		items[i] = fmt.Sprintf("%s AS c%d", item(k), i+1)
	}
	return fmt.Sprintf("SELECT %s%s %s", g.oneOf("", "", "", "", "", "DISTINCT "), strings.Join(items, ", "), from)
}

func (g *Generator) groupBy(s scope, keys []column) string {
	names := keys[0].name
	if len(keys) > 1 {
		names += ", " + keys[1].name
	}
	if g.chance(10) {
		names = "ROLLUP (" + names + ")"
	}
	switch roll := g.random.IntN(100); {
	case roll < 15:
		names += fmt.Sprintf(" HAVING %s %s %s", g.aggregate(s, integer), g.comparison(), g.literal(integer))
	case roll < 30:
		names += " HAVING " + g.test(scope{own: keys})
	}
	return " GROUP BY " + names
}

// windowed returns a column or a window function that gives tied rows the same value.
func (g *Generator) windowed(s scope, k kind) string {
	if g.chance(50) {
		return g.columnOf(s.own, k)
	}
	call := fmt.Sprintf("max(%s)", g.columnOf(s.own, k))
	if k == integer {
		call = g.oneOf(call, "rank()", "count(*)")
	}
	partition := g.oneOf("", "PARTITION BY "+pick(g, s.own).name)
	return fmt.Sprintf("%s OVER (%s ORDER BY %s%s)", call, partition, pick(g, s.own).name, g.direction())
}

// orderAndLimit returns an ORDER BY over all the result columns, so that a limit after it has one right answer.
func (g *Generator) orderAndLimit(columns int, limited bool) string {
	var keys []string
	for _, position := range g.random.Perm(columns) {
		keys = append(keys, fmt.Sprint(position+1, g.direction()))
	}
	clauses := " ORDER BY " + strings.Join(keys, ", ")
	if limited {
		clauses += fmt.Sprint(" LIMIT ", g.random.IntN(9), g.oneOf("", "", " OFFSET 2"))
	}
	return clauses
}

func (g *Generator) fromAndWhere(s scope) (string, scope) {
	from, s := g.joins(s, pick(g, []int{1, 1, 1, 2, 2, 3, 4}))
	var conditions []string
	if g.chance(15) && s.budget >= 3 {
		before := s.own
		var more string
		more, s = g.source(s, true)
		from += ", " + more
		conditions = append(conditions, g.link(before, s.own[len(before):]))
	}
	if len(s.outer) > 0 && g.chance(75) {
		conditions = append(conditions, g.list(1, pick(g, []int{1, 1, 2}), " AND ", func() string { return g.link(s.own, s.outer) }))
	}
	if g.chance(65) {
		conditions = append(conditions, g.conjunction(s))
	}
	if len(conditions) > 0 {
		from += " WHERE " + strings.Join(conditions, " AND ")
	}
	return "FROM " + from, s
}

// joins returns a tree of joins, with a bound on the number of its sources.
func (g *Generator) joins(s scope, sources int) (string, scope) {
	if sources == 1 {
		return g.source(s, false)
	}
	before, rightSources := s.own, pick(g, []int{1, 1, 1 + g.random.IntN(sources-1)})
	s.own = nil
	s.budget /= 3
	left, s := g.joins(s, sources-rightSources)
	s.budget *= 3
	leftColumns := s.own
	join := g.oneOf("JOIN", "JOIN", "JOIN", "JOIN", "LEFT JOIN", "LEFT JOIN", "LEFT JOIN", "RIGHT JOIN", "FULL JOIN")
	var right string
	if rightSources == 1 {
		right, s = g.source(s, join == "JOIN" || join == "LEFT JOIN")
	} else {
		right, s = g.joins(s, rightSources)
		right = "(" + right + ")"
	}
	rightColumns := s.own[len(leftColumns):]

	on := g.link(leftColumns, rightColumns)
	if join == "FULL JOIN" {
		// PostgreSQL needs an equality here.
		on = g.columnOf(leftColumns, integer) + " = " + g.columnOf(rightColumns, integer)
	}
	switch roll := g.random.IntN(100); {
	case roll < 15:
		on += " AND " + g.link(leftColumns, rightColumns)
	case roll < 40:
		on += " AND " + g.condition(s)
	case roll < 45 && join != "FULL JOIN":
		on = g.condition(s)
	}
	s.own = slices.Concat(before, s.own)
	return fmt.Sprintf("%s %s %s ON %s", left, join, right, on), s
}

// source returns a table or a derived table, which may read those before it if lateral.
func (g *Generator) source(s scope, lateral bool) (string, scope) {
	alias := g.alias()
	if !s.canNest() || g.chance(80) {
		fitting := slices.DeleteFunc(slices.Concat(tables[1:], s.ctes, s.ctes), func(t table) bool { return t.rows > max(s.budget, 3) })
		t := pick(g, fitting)
		if g.chance(3) {
			t = tables[0]
		}
		return t.name + " " + alias, s.with(t.columnsAs(alias), t.rows)
	}
	inner, prefix := s, ""
	if lateral && g.chance(40) {
		prefix = "LATERAL "
	} else {
		inner.own = nil
	}
	inner.budget = min(s.budget, derivedRows)
	t, sql := g.derived(inner.nested())
	return fmt.Sprintf("%s(%s) %s", prefix, sql, alias), s.with(t.columnsAs(alias), inner.budget)
}

func (g *Generator) derived(s scope) (table, string) {
	t, kinds := table{rows: s.budget}, append([]kind{integer}, g.kinds(1+g.random.IntN(2))...)
	for i, k := range kinds {
		t.columns = append(t.columns, column{fmt.Sprint("c", i+1), k})
	}
	sql := g.query(s, kinds)
	if g.chance(20) {
		sql += g.orderAndLimit(len(kinds), g.chance(70))
	}
	return t, sql
}

func (g *Generator) with(s scope) (string, scope) {
	if g.chance(25) {
		s.ctes = []table{{"w", derivedRows, []column{{"c1", integer}, {"c2", integer}}}}
		return fmt.Sprintf("WITH RECURSIVE w (c1, c2) AS (SELECT id, 0 FROM t1 UNION SELECT t.id, w.c2 + 1 FROM w JOIN %s t ON t.%s = w.c1 WHERE w.c2 < 3) ",
			g.oneOf("t3", "t4"), g.oneOf("a", "n")), s
	}
	t, sql := g.derived(scope{budget: derivedRows, depth: 1})
	t.name = "w"
	s.ctes = []table{t}
	return "WITH w AS (" + sql + ") ", s
}
