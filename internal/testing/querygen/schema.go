package querygen

import (
	"fmt"
	"strings"
)

type kind uint8

const (
	integer kind = iota
	text
	decimal
	boolean
)

type column struct {
	name string
	kind kind
}

type table struct {
	name    string
	rows    int
	columns []column
}

var (
	storedColumns = []column{{"id", integer}, {"a", integer}, {"b", integer}, {"n", integer}, {"s", text}, {"d", decimal}, {"f", boolean}}
	tables        = []table{
		{"t0", 0, storedColumns}, {"t1", 3, storedColumns}, {"t2", 7, storedColumns}, {"t3", 12, storedColumns},
		{"t4", 25, storedColumns}, {"t5", 60, storedColumns}, {"t6", 1200, storedColumns},
	}
	words = []string{"", "a", "aa", "ab", "abc", "b", "ba", "bb", "c", "cab"}
)

func (t table) columnsAs(alias string) []column {
	columns := make([]column, len(t.columns))
	for i, c := range t.columns {
		columns[i] = column{alias + "." + c.name, c.kind}
	}
	return columns
}

// Tables returns the statements that create and fill the tables, which have few
// distinct values and many NULLs.
func (g *Generator) Tables() []string {
	var statements []string
	for _, t := range tables {
		statements = append(statements, fmt.Sprintf(
			"CREATE TABLE %s (id INT PRIMARY KEY, a INT, b BIGINT, n INT NOT NULL, s VARCHAR(10), d NUMERIC(6,2), f BOOLEAN)", t.name))
		spread := 6 + t.rows/8
		rows := make([]string, t.rows)
		for i, id := range g.random.Perm(t.rows) {
			orNull := func(literal any) any {
				if g.chance(15) {
					return "NULL"
				}
				return literal
			}
			rows[i] = fmt.Sprintf("(%d, %v, %v, %d, %v, %v, %v)", id, orNull(g.random.IntN(spread)), orNull(g.random.IntN(6)-1),
				g.random.IntN(spread), orNull(g.literal(text)), orNull(g.literal(decimal)), orNull(g.literal(boolean)))
		}
		if t.rows > 0 {
			statements = append(statements, fmt.Sprintf("INSERT INTO %s VALUES %s", t.name, strings.Join(rows, ", ")))
		}
	}
	return statements
}

// Indexes returns statements that create indexes of every sort. They change no answer.
func (g *Generator) Indexes() []string {
	var statements []string
	for _, t := range tables {
		for i := range 5 {
			var keys []string
			for _, position := range g.random.Perm(len(t.columns))[:1+g.random.IntN(3)] {
				keys = append(keys, t.columns[position].name+g.direction())
			}
			unique, where := "", ""
			switch {
			case i < 2:
				keys = []string{g.oneOf("a", "b", "n") + g.direction(), g.oneOf("a", "b", "n", "id", "s") + g.direction()}
			case g.chance(15):
				keys[0] = g.oneOf("(a + 1)", "(abs(b))", "(coalesce(a, 0))")
			case g.chance(20):
				where = " WHERE " + g.oneOf("a IS NOT NULL", "f", "n > 2", "b IN (1, 2, 3)", "s IS NULL", "a <= 3")
			case g.chance(20):
				unique, keys = "UNIQUE ", append(keys, "id")
			}
			statements = append(statements, fmt.Sprintf("CREATE %sINDEX %s_%d ON %[2]s (%[4]s)%s", unique, t.name, i, strings.Join(keys, ", "), where))
		}
	}
	return statements
}

func (g *Generator) direction() string {
	return g.oneOf("", "", "", "", " DESC", " DESC", " NULLS FIRST", " DESC NULLS LAST")
}

func (g *Generator) literal(k kind) string {
	switch k {
	case text:
		return "'" + pick(g, words) + "'"
	case decimal:
		return fmt.Sprintf("%d.%s", g.random.IntN(5), g.oneOf("00", "00", "50"))
	case boolean:
		return g.oneOf("true", "false")
	}
	if g.chance(10) {
		return fmt.Sprint(g.random.IntN(160))
	}
	return fmt.Sprint(g.random.IntN(7))
}

func (g *Generator) kinds(n int) []kind {
	kinds := make([]kind, n)
	for i := range kinds {
		kinds[i] = g.kind()
	}
	return kinds
}

func (g *Generator) kind() kind {
	return pick(g, []kind{integer, integer, integer, integer, integer, integer, text, decimal})
}
