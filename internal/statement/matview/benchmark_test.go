package matview_test

import (
	"database/sql"
	"fmt"
	"math/rand/v2"
	"testing"
	"time"
)

// BenchmarkOneRowWrite updates one row under a view, in turns on ten thousand rows and on a million, and reports the ratio.
func BenchmarkOneRowWrite(b *testing.B) {
	views := map[string]string{
		"filter":      `SELECT id, amount FROM sale WHERE amount % 10 = 0`,
		"group":       `SELECT shop, count(*) AS n, sum(amount) AS total, avg(amount) AS mean FROM sale GROUP BY shop`,
		"join":        `SELECT sale.id, region, amount FROM sale JOIN shop ON shop.id = shop WHERE amount % 10 = 0`,
		"joinedGroup": `SELECT region, sum(amount) AS total FROM sale JOIN shop ON shop.id = shop GROUP BY region`,
	}
	for name, query := range views {
		b.Run(name, func(b *testing.B) {
			sizes := [2]int{10_000, 1_000_000}
			var updates [2]*sql.Stmt
			for i, size := range sizes {
				db := open(b, fmt.Sprintf(`
					CREATE TABLE shop (id INT PRIMARY KEY, region INT);
					CREATE TABLE sale (id INT PRIMARY KEY, shop INT REFERENCES shop, amount INT);
					INSERT INTO shop SELECT n, n %% 50 FROM generate_series(0, %[1]d / 10) AS s (n);
					INSERT INTO sale SELECT n, n / 10, n FROM generate_series(0, %[1]d) AS s (n);
					CREATE MATERIALIZED VIEW v AS %[2]s`, size, query))
				var err error
				if updates[i], err = db.Prepare(`UPDATE sale SET amount = amount + 10 WHERE id = ?`); err != nil {
					b.Fatal(err)
				}
			}
			r := rand.New(rand.NewPCG(1, 1))
			var spent [2]time.Duration
			for b.Loop() {
				for i, size := range sizes {
					start := time.Now()
					if _, err := updates[i].Exec(r.IntN(size/10) * 10); err != nil {
						b.Fatal(err)
					}
					spent[i] += time.Since(start)
				}
			}
			b.ReportMetric(float64(spent[0].Nanoseconds())/float64(b.N), "ns/small")
			b.ReportMetric(float64(spent[1])/float64(spent[0]), "large/small")
		})
	}
}
