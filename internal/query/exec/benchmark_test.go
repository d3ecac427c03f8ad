package exec

import (
	"testing"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/value"
)

func BenchmarkQueries(b *testing.B) {
	f := newFixture(b)
	f.create("items", `SELECT i AS id, i * 7919 % 1000003 AS k, CAST(i * 104729 % 999983 AS DOUBLE PRECISION) / 7 AS f, 'item ' || i AS s
		FROM generate_series(CAST(1 AS BIGINT), 1000000) n(i)`)
	f.create("owners", "SELECT i AS id, i % 100 AS region FROM generate_series(0, 9999) n(i)")
	f.create("regions", "SELECT i AS id, 'region ' || i AS name FROM generate_series(0, 99) n(i)")
	f.index("items", true, catalog.IndexKey{Column: 1})
	f.index("items", false, catalog.IndexKey{Column: 2})
	for _, c := range []struct{ name, query string }{
		{"point", "SELECT * FROM items WHERE id = $1"},
		{"range", "SELECT * FROM items WHERE k BETWEEN $1 AND $1 + 99"},
		{"scan", "SELECT * FROM items"},
		{"filter", "SELECT count(*) FROM items WHERE f < 1000 AND s <> 'x'"},
		{"groupby", "SELECT k % 1000, count(*), sum(f), avg(id) FROM items GROUP BY k % 1000"},
		{"join", `SELECT r.name, count(*), sum(i.f) FROM items i
			JOIN owners o ON o.id = i.k % 10000 JOIN regions r ON r.id = o.region GROUP BY r.name`},
		{"topn", "SELECT * FROM items ORDER BY f DESC LIMIT 10"},
		{"sort", "SELECT id, s FROM items ORDER BY f"},
		{"window", "SELECT sum(f) OVER (PARTITION BY k % 100 ORDER BY id ROWS 100 PRECEDING) FROM items"},
	} {
		statement := f.optimize(c.query)
		b.Run(c.name, func(b *testing.B) {
			p, args := f.compile(statement), make([]value.Value, 1)
			var env Env
			defer f.complete(&env)()
			b.ReportAllocs()
			for i := int64(0); b.Loop(); i++ {
				args[0] = value.NewInt(i%1000 + 1)
				f.drain(p, &env, args)
			}
		})
	}
	b.Run("compile", func(b *testing.B) {
		statement := f.optimize("SELECT * FROM items WHERE id = 7")
		b.ReportAllocs()
		for b.Loop() {
			f.compile(statement)
		}
	})
}
