package binder

import (
	"fmt"
	"strconv"
	"strings"
	"testing"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

func TestLongListsAreNotNesting(t *testing.T) {
	const n = 20_000
	f := newFixture(t)
	for _, sql := range []string{
		"SELECT 1 FROM t WHERE id = 0" + strings.Repeat(" OR id = 1", n),
		"SELECT 1 FROM t WHERE id = 0" + strings.Repeat(" AND id = 1", n),
		"SELECT 1 FROM t WHERE (id, name) IN ((0, 'a')" + strings.Repeat(", (1, 'b')", n) + ")",
		"INSERT INTO t VALUES (0, 'a')" + strings.Repeat(", (1, DEFAULT)", n),
		"SELECT 0" + strings.Repeat(" UNION SELECT 1 UNION ALL SELECT id FROM t", n/2),
	} {
		if _, err := f.bind(sql); err != nil {
			t.Errorf("%.50s: %v", sql, err)
		}
	}
}

func TestDoublingCommonTables(t *testing.T) {
	f := newFixture(t)
	for option, want := range map[string]string{"": "", "NOT MATERIALIZED": sqlerr.StatementTooComplex} {
		sql := "WITH c0 AS (SELECT 1 n)"
		for i := range 40 {
			sql += fmt.Sprintf(", c%d AS %s (SELECT a.n FROM c%d a, c%[3]d b)", i+1, option, i)
		}
		if _, err := f.bind(sql + " TABLE c40"); codeOf(err) != want {
			t.Errorf("%q: got %v, want %q", option, err, want)
		}
	}
}

func TestViewsAreBounded(t *testing.T) {
	for body, atLeast := range map[string]int{"SELECT id FROM %s": 200, "SELECT a.id FROM %s a, %[1]s b": 10} {
		f, below, depth := newFixture(t), "t", 0
		for ; depth <= maxStoredDepth+1; depth++ {
			name := "v" + strconv.Itoa(depth)
			if _, err := f.view(name, fmt.Sprintf(body, below)); codeOf(err) == sqlerr.StatementTooComplex {
				break
			} else {
				f.must(err)
			}
			below = name
		}
		if depth < atLeast || depth > maxStoredDepth+1 {
			t.Errorf("%s: nested %d deep", body, depth)
		}
	}
}

func BenchmarkBind(b *testing.B) {
	for name, sql := range map[string]string{
		"point":  "SELECT * FROM t WHERE id = 42 ORDER BY t.id LIMIT 1",
		"insert": "INSERT INTO t (id, name, price) VALUES (1, 'a', 2.5) RETURNING id",
		"update": "UPDATE t SET price = price + 1 WHERE id = 42",
		"report": "SELECT a.name, sum(b.price) FROM t a JOIN t b ON b.id = a.id WHERE a.day > '2020-01-01' GROUP BY a.name ORDER BY 2",
	} {
		b.Run(name, func(b *testing.B) {
			f := newFixture(b)
			statement := f.parse(sql)
			b.ReportAllocs()
			for b.Loop() {
				if _, err := Bind(&f.Env, statement); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
