package exec

import (
	"fmt"
	"testing"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/value"
)

// The oracle is the plan as bound, which reads the whole heap.
func TestIndexPathsAgreeWithTheHeap(t *testing.T) {
	conditions := []string{
		"a = 3", "a IS NULL", "a IN (9, 2, NULL, 2, 300)", "a = ANY (ARRAY[4, 1, NULL])", "a > 47", "a <= 1", "a > 5 AND a < 7",
		"a > 7 AND a < 5", "a = $1", "a < $1", "a = 3 AND b = 'b4'", "a IN (1, 2) AND b IN ('b2', 'b1')", "a = 3 AND b IS NOT NULL",
		"a IN (5, 4) AND b >= 'b3'", "a IS NULL AND b < 'b3'", "a = 2 AND b LIKE 'b1%'", "(a, b) > (48, 'b3') AND a < 50",
		"(a, b) <= (1, 'b3')", "(a, b) >= (48, NULL)", "a = 1 OR a > 48 OR c = 51", "ROWID IN (7, 0, -1, 3, 7, 99999)",
	}
	for orders := range 8 {
		f := newFixture(t)
		f.create("t", "SELECT NULLIF(i % 50, 20) AS a, NULLIF('b' || i % 13, 'b5') AS b, i AS c FROM generate_series(1, 2000) g(i)")
		f.index("t", false,
			catalog.IndexKey{Column: 1, Descending: orders&1 != 0, NullsFirst: orders&2 != 0},
			catalog.IndexKey{Column: 2, Descending: orders&4 != 0, NullsFirst: orders&2 == 0})
		f.index("t", true, catalog.IndexKey{Column: 3})
		indexed, total := 0, 0
		for _, condition := range conditions {
			for _, shape := range []string{
				"SELECT * FROM t WHERE %s ORDER BY c",
				"SELECT b FROM t WHERE %s ORDER BY a, b NULLS FIRST",
				"SELECT a, b FROM t WHERE %s ORDER BY a DESC, b DESC NULLS LAST",
			} {
				query := fmt.Sprintf(shape, condition)
				s := f.optimize(query)
				total++
				plan.WalkNodes(s.Root, func(n plan.Node) {
					if scan, ok := n.(*plan.Scan); ok && len(scan.Paths) > 0 {
						indexed++
					}
				})
				p, oracle := f.compile(s), f.compile(f.bind(query))
				for _, arg := range []value.Value{value.NewInt(2), null}[:1+len(s.Params)] {
					expectSame(t, fmt.Sprintf("orders %03b: %s", orders, query), f.lines(p, Env{}, arg), f.lines(oracle, Env{}, arg))
				}
			}
		}
		if indexed < total*3/4 {
			t.Errorf("orders %03b: only %d of %d plans use an index", orders, indexed, total)
		}
	}
}
