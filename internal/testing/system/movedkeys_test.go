package system

import (
	"errors"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/solidgo/solidgo"
	"github.com/solidgo/solidgo/internal/testing/dbtest"
)

// Writers shuffle keys within the ranges that a reader scans, so every scan must find every row.
func TestPessimisticScansBesideMovingKeys(t *testing.T) {
	db := dbtest.Open(t, ":memory:", `CREATE TABLE peg (id INT PRIMARY KEY, k INT, j INT); CREATE INDEX ON peg (k); CREATE INDEX ON peg (j);
		ALTER TABLE peg SET PESSIMISTIC; INSERT INTO peg SELECT n, n, n FROM generate_series(1, 3000) n;
		UPDATE peg SET k = k % 8, j = 0 WHERE id <= 40`)
	dbtest.Exec(t, db, `UPDATE peg SET k = k + 100, j = j + 100 WHERE id > 40; ANALYZE peg`)
	isDeadlock := func(err error) bool {
		var e *solidgo.Error
		return errors.As(err, &e) && e.Code == "40P01"
	}
	var stop atomic.Bool
	var writers sync.WaitGroup
	defer writers.Wait()
	defer stop.Store(true)
	for seed := range uint64(3) {
		writers.Go(func() {
			for random := rand.New(rand.NewPCG(seed, 0)); !stop.Load(); {
				_, err := db.Exec(`UPDATE peg SET k = $1, j = $1 % 2 WHERE id = $2`, random.IntN(8), 1+random.IntN(40))
				if err != nil && !isDeadlock(err) {
					t.Error(err)
					return
				}
			}
		})
	}
	for _, query := range []string{
		`SELECT sum(id) FROM peg WHERE k BETWEEN 0 AND 7`,
		`SELECT sum(id) FROM peg WHERE k IN (0, 1, 2, 3, 4, 5, 6, 7)`,
		`SELECT sum(id) FROM peg WHERE j = 1 OR k IN (0, 2, 4, 6) OR j = 0`,
		`SELECT sum(id) FROM (SELECT id, k <= lag(k, 1, k) OVER (ORDER BY k DESC) AS falls FROM peg WHERE k < 8) p WHERE falls`,
	} {
		for range 100 {
			var sum int
			if err := db.QueryRow(query).Scan(&sum); !isDeadlock(err) && (err != nil || sum != 40*41/2) {
				t.Fatalf("%s: got %d, %v", query, sum, err)
			}
		}
	}
}
