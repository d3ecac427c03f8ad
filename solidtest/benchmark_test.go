package solidtest_test

import (
	"database/sql"
	"runtime"
	"testing"

	"github.com/solidgo/solidgo/solidtest"
)

func liveMegabytes() float64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc+stats.StackInuse) / 1e6
}

// BenchmarkFork forks a template of 100 MB and connects. All the forks stay alive.
func BenchmarkFork(b *testing.B) {
	template := solidtest.NewTemplate(func(db *sql.DB) error {
		_, err := db.Exec(`CREATE TABLE wide (id SERIAL PRIMARY KEY, body TEXT);
			INSERT INTO wide (body) SELECT repeat('x', 1000) FROM generate_series(1, 100000)`)
		return err
	})
	template.Fork(b)
	before := liveMegabytes()
	var forks []*sql.DB
	for b.Loop() {
		db := template.Fork(b)
		if err := db.Ping(); err != nil {
			b.Fatal(err)
		}
		forks = append(forks, db)
	}
	b.ReportMetric(before, "template-MB")
	b.ReportMetric(liveMegabytes()-before, "forks-MB")
	for _, db := range forks {
		if _, err := db.Exec("UPDATE wide SET body = 'changed' WHERE id = 1"); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(liveMegabytes()-before, "written-MB")
}
