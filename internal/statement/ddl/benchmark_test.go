package ddl_test

import (
	"fmt"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

// The time for each table should not grow with their number.
func BenchmarkCreateTables(b *testing.B) {
	for _, n := range []int{250, 2000} {
		for _, around := range [][2]string{{"SELECT 1", "SELECT 1"}, {"BEGIN", "COMMIT"}} {
			b.Run(fmt.Sprintf("tables=%d/transaction=%t", n, around[0] == "BEGIN"), func(b *testing.B) {
				for b.Loop() {
					db := open(b, filepath.Join(b.TempDir(), "test.db")+"?durability=relaxed", "CREATE TABLE root (id INT PRIMARY KEY)")
					statements := []string{around[0]}
					for i := range n {
						statements = append(statements, fmt.Sprintf("CREATE TABLE t%d (id SERIAL PRIMARY KEY, root INT REFERENCES root, name TEXT UNIQUE)", i))
					}
					run(b, db, strings.Join(append(statements, around[1]), ";"))
					db.Close()
				}
				b.ReportMetric(float64(b.Elapsed().Microseconds())/float64(b.N*n), "µs/table")
			})
		}
	}
}

// openAndMigrate returns what a test does to get a database of 20 tables, each with an index.
func openAndMigrate(t testing.TB) func() {
	var schema []string
	for i := range 20 {
		schema = append(schema,
			fmt.Sprintf("CREATE TABLE t%d (id INTEGER PRIMARY KEY, owner INTEGER NOT NULL, name VARCHAR(100) NOT NULL, score DOUBLE PRECISION, created TIMESTAMP)", i),
			fmt.Sprintf("CREATE INDEX t%d_owner ON t%[1]d (owner)", i))
	}
	return func() {
		db := open(t, ":memory:")
		for _, text := range schema {
			if _, err := db.Exec(text); err != nil {
				t.Fatal(err)
			}
		}
		db.Close()
	}
}

func BenchmarkOpenAndMigrate(b *testing.B) {
	migrate := openAndMigrate(b)
	b.ReportAllocs()
	for b.Loop() {
		migrate()
	}
}

// The collector sets the pace of a migration, by the bytes as much as by the number of objects.
func TestOpenAndMigrateAllocatesLittle(t *testing.T) {
	const runs, maxObjects, maxBytes = 50, 1500, 108 << 10
	migrate := openAndMigrate(t)
	migrate()
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	for range runs {
		migrate()
	}
	runtime.ReadMemStats(&after)
	if objects, bytes := (after.Mallocs-before.Mallocs)/runs, (after.TotalAlloc-before.TotalAlloc)/runs; objects > maxObjects || bytes > maxBytes {
		t.Errorf("%d allocations of %d bytes, want at most %d of %d", objects, bytes, maxObjects, maxBytes)
	}
}

// The time should not grow with the rows.
func BenchmarkAddAndDropColumn(b *testing.B) {
	for _, rows := range []int{1000, 1_000_000} {
		b.Run(fmt.Sprintf("rows=%d", rows), func(b *testing.B) {
			db := open(b, ":memory:", fmt.Sprintf("CREATE TABLE t AS SELECT n FROM generate_series(1, %d) AS n", rows))
			defer db.Close()
			for b.Loop() {
				run(b, db, "BEGIN; ALTER TABLE t ADD x INT NOT NULL DEFAULT 1; ALTER TABLE t DROP x; ROLLBACK")
			}
		})
	}
}
