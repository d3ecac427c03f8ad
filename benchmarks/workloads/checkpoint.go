package workloads

import (
	"database/sql"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/solidgo/solidgo/benchmarks/harness"
)

const (
	// A page holds about 35 wide rows, so updating every 16th dirties every page while
	// logging too little to bring on a checkpoint.
	wideRowsPerMegabyte = 4_500
	dirtyStride         = 16
	checkpointRows      = 200 * wideRowsPerMegabyte
	slowestFigure       = "slowest commit ms"
)

func init() {
	register(300, &harness.Workload{Name: "checkpoint", Alone: true, Start: startCheckpoint,
		Fixture: &harness.Fixture{Name: "wide", Load: func(db *sql.DB, rows harness.Scale) error { return loadWide(db, rows.Of(checkpointRows)) }},
		Limits: []harness.Limit{{Name: slowestFigure, Most: 50, Value: func(r harness.Results) float64 {
			return r.Of("checkpoint", harness.SolidGo).Figure(slowestFigure)
		}}}})
}

func loadWide(db *sql.DB, rows int) error {
	if err := execAll(db, "CREATE TABLE wide (id INTEGER PRIMARY KEY, version INTEGER NOT NULL, filler TEXT NOT NULL)"); err != nil {
		return err
	}
	filler := strings.Repeat("x", 214)
	return fill(db, "INSERT INTO wide VALUES (?, 0, ?)", rows, func(insert *sql.Stmt, id int64) (sql.Result, error) {
		return insert.Exec(id, filler)
	})
}

// startCheckpoint times a checkpoint of 200 MB, beside a writer to the pages that it is saving.
func startCheckpoint(s *harness.Session) (func() error, error) {
	rows, random, versions := s.Rows.Of(checkpointRows), newRandom(), 0
	update, err := s.DB.Prepare("UPDATE wide SET version = version + 1 WHERE id = ?")
	return func() error {
		if err := execAll(s.DB, "CHECKPOINT", fmt.Sprintf("UPDATE wide SET version = version + 1 WHERE id %% %d = 0", dirtyStride)); err != nil {
			return err
		}
		versions += rows / dirtyStride
		var slowest time.Duration
		before, _ := harness.WrittenBytes()
		err := s.Time(1, func() error {
			done := make(chan error, 1)
			go func() { done <- execAll(s.DB, "CHECKPOINT") }()
			for len(done) == 0 {
				start := time.Now()
				if _, err := update.Exec(1 + random.IntN(rows)); err != nil {
					return errors.Join(err, <-done)
				}
				slowest = max(slowest, time.Since(start))
				versions++
			}
			return <-done
		})
		if err != nil {
			return err
		}
		s.Record(slowestFigure, slowest.Seconds()*1000)
		if after, known := harness.WrittenBytes(); known {
			s.Record("written MB", (after-before)/(1<<20))
		}
		return s.Check(func() error { return expect(s.DB, "SELECT SUM(version) FROM wide", versions) })
	}, err
}
