// Package querygen makes random schemas and queries for tests that compare two ways
// of running the same SQL. All of it is also valid in PostgreSQL.
//
// A query never fails and has one right answer: its arithmetic cannot overflow or
// divide by zero, its texts sort alike in every collation, and it limits or numbers
// rows only in an order that leaves no visible ties.
package querygen

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// Generator yields the same SQL for the same seed and sequence of calls.
type Generator struct {
	random  *rand.Rand
	aliases int
}

// New returns a generator.
func New(seed uint64) *Generator { return &Generator{random: rand.New(rand.NewPCG(seed, 0))} }

// Query is one statement that returns rows.
type Query struct {
	SQL     string
	Ordered bool // the order of the rows is part of the answer
	Writes  bool // it changes a table, so it belongs in a transaction that is rolled back
}

// workBudget bounds the combinations of rows that a query has if it runs as nested loops.
const workBudget = 30_000

// Query returns the next query on the tables that Tables creates.
func (g *Generator) Query() Query {
	g.aliases = 0
	top := scope{budget: workBudget, depth: 3}
	if g.chance(6) {
		return Query{SQL: g.write(top), Writes: true}
	}
	if g.chance(30) {
		return g.lookup()
	}
	with := ""
	if g.chance(10) {
		with, top = g.with(top)
	}
	kinds := g.kinds(1 + g.random.IntN(3))
	sql := with + g.query(top, kinds)
	if g.chance(50) {
		return Query{SQL: sql + g.orderAndLimit(len(kinds), g.chance(60)), Ordered: true}
	}
	return Query{SQL: sql}
}

// lookup returns a query on one table of the sort that an index can answer.
func (g *Generator) lookup() Query {
	t := pick(g, tables[3:])
	s := scope{own: t.columns}
	from := " FROM " + t.name
	if g.chance(80) {
		from += " WHERE " + g.list(1, 2, g.oneOf(" AND ", " AND ", " OR "), func() string { return g.test(s) })
	}
	columns := 1 + g.random.IntN(3)
	list := g.list(columns, columns, ", ", func() string { return g.value(s, g.kind()) })
	switch roll := g.random.IntN(100); {
	case roll < 15:
		return Query{SQL: "SELECT " + g.list(1, 2, ", ", func() string { return g.oneOf("min(", "max(") + g.value(s, g.kind()) + ")" }) + from}
	case roll < 30:
		from += " GROUP BY " + []string{"1", "1, 2", "3, 1, 2"}[columns-1]
	case roll < 40:
		list = "DISTINCT " + list
	}
	return Query{SQL: "SELECT " + list + from + g.orderAndLimit(columns, g.chance(70)), Ordered: true}
}

func (g *Generator) write(s scope) string {
	t := pick(g, tables[1:])
	s = s.with(t.columnsAs(t.name), t.rows)
	if g.chance(50) {
		return fmt.Sprintf("DELETE FROM %s WHERE %s RETURNING id, a", t.name, g.conjunction(s))
	}
	return fmt.Sprintf("UPDATE %s SET a = %s WHERE %s RETURNING id, a, b", t.name, g.value(s, integer), g.conjunction(s))
}

func (g *Generator) chance(percent int) bool { return g.random.IntN(100) < percent }

func pick[T any](g *Generator, from []T) T { return from[g.random.IntN(len(from))] }

func (g *Generator) oneOf(words ...string) string { return pick(g, words) }

func (g *Generator) alias() string {
	g.aliases++
	return fmt.Sprint("r", g.aliases)
}

// list returns a list of generated items, whose number is between least and most.
func (g *Generator) list(least, most int, separator string, item func() string) string {
	items := make([]string, least+g.random.IntN(most-least+1))
	for i := range items {
		items[i] = item()
	}
	return strings.Join(items, separator)
}
