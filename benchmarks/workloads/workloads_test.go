package workloads

import (
	"database/sql"
	"testing"

	"github.com/solidgo/solidgo/benchmarks/harness"
)

// TestWrongAnswersAreCaught runs each workload on a sound fixture, and again once it gives wrong answers.
func TestWrongAnswersAreCaught(t *testing.T) {
	const (
		scale      = 0.01
		otherPrice = "UPDATE items SET price = price + 1"
	)
	sabotage := map[string]string{
		"point": otherPrice, "point_literal": otherPrice, "range": otherPrice, "scan": otherPrice,
		"groupby": otherPrice, "topn": otherPrice, "create_index": otherPrice, "update_point": otherPrice,
		"insert_auto_relaxed": "INSERT INTO items VALUES (99999999, 0, 0, 'stray')",
		"tpcb":                "DELETE FROM history",
		"join":                "DELETE FROM sales WHERE id = 1",
	}
	for _, w := range All() {
		statement, covered := sabotage[w.Name]
		if !covered {
			continue
		}
		delete(sabotage, w.Name)
		t.Run(w.Name, func(t *testing.T) {
			must := func(err error) {
				t.Helper()
				if err != nil {
					t.Fatal(err)
				}
			}
			db, err := sql.Open("solidgo", ":memory:")
			must(err)
			defer db.Close()
			must(w.Fixture.Load(db, scale))
			round, err := w.Start(&harness.Session{DB: db, Engine: harness.SolidGo, Rows: scale, Ops: scale})
			must(err)
			must(round())
			must(execAll(db, statement))
			if round() == nil {
				t.Error("the round accepted wrong answers")
			}
		})
	}
	if len(sabotage) > 0 {
		t.Errorf("no such workloads: %v", sabotage)
	}
}
