package system

import (
	"testing"
	"time"

	"github.com/solidgo/solidgo/internal/testing/dbtest"
)

func TestUntypedUseOfAParameterTakesTheTypeOfItsFirstUse(t *testing.T) {
	db := dbtest.Open(t, ":memory:", "CREATE TABLE t (id INT, name TEXT); INSERT INTO t VALUES (9, 'nine'), (7, '007')")
	for _, c := range []struct {
		query string
		arg   any
		want  string
	}{
		// PostgreSQL gives these results.
		{"SELECT n FROM (SELECT cardinality($1::int[])) c, unnest($1) n ORDER BY n", "{9,10}", "9, 10"},
		{"SELECT n FROM (SELECT cardinality($1::int[])) c, unnest($1) n ORDER BY n", []int{10, 9}, "9, 10"},
		{"SELECT sum(n) FROM (SELECT $1::int[]) c, unnest($1) n WHERE n > 9", "{9,10}", "10"},
		{"SELECT $1::int, $1 > '10', greatest($1, '10'), max($1), $1 IN ('09'), $1 BETWEEN '1' AND '10'", "09", "9 false 10 9 true true"},
		{"SELECT $1::int, $1, coalesce($1, NULL), $1 || 'x', $1 + $1, $1 / '2'", "09", "9 9 9 9x 18 4"},
		{"SELECT $1::int, to_json($1)::text, json_build_array($1)::text, ARRAY[$1], CASE WHEN true THEN $1 END", "09", "9 9 [9] {9} 9"},
		{"SELECT $1::numeric, $1 / 2 > 2", 5, "5 true"},
		{"SELECT $1::float8, $1 / 2", "5", "5 2.5"},
		{"SELECT $1::date::text, ($1 + 1)::text", time.Date(2024, 2, 28, 0, 0, 0, 0, time.UTC), "2024-02-28 2024-02-29"},
		{"SELECT $1::date::text, $1 > '2024-1-9'", "2024-01-10", "2024-01-10 true"},
		{"SELECT $1::jsonb IS NULL, $1 = '{\"a\": 1}'", `{"a":1}`, "false true"},
		{"SELECT $1::int FROM t WHERE id = 9 AND $1 < '10'", "9", "9"},
		{"SELECT name FROM t WHERE id = $1 AND $1 < '10'", "9", "nine"},
		{"SELECT $1::int UNION ALL (SELECT $1 UNION SELECT '10' ORDER BY 1)", "9", "9, 9, 10"},
		// A first use as text is the type too.
		{"SELECT count(*) FROM t WHERE $1 = '' OR id = $1::int", "09", "1"},
		{"SELECT $1 > '10' FROM t WHERE id = $1::int", "9", "true"},
		// PostgreSQL refuses these.
		{"SELECT n FROM unnest($1) n, (SELECT cardinality($1::int[])) c ORDER BY n", "{9,10}", "9, 10"},
		{"SELECT name FROM t WHERE $1 IS NULL OR id = $1 AND $1 < '10'", "9", "nine"},
		{"SELECT name FROM t WHERE id = $1 OR $1 = 'all'", "9", "nine"},
		{"SELECT $1::int FROM t WHERE id = 9 AND $1 <> ''", "9", "9"},
		{"SELECT id FROM t WHERE id = $1 + 1 OR name = $1", "007", "7"},
		{"SELECT $1::int, $1 * 1000000000", 7, "7 7000000000"},
	} {
		t.Run(c.query, func(t *testing.T) { dbtest.ExpectRows(t, db, c.want, c.query, c.arg) })
	}
}
