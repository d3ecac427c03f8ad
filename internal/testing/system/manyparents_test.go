package system

import (
	"database/sql"
	"errors"
	"math/rand/v2"
	"runtime"
	"sync/atomic"
	"testing"

	"github.com/solidgo/solidgo"
	"github.com/solidgo/solidgo/internal/testing/dbtest"
	"github.com/solidgo/solidgo/internal/testing/must"
)

func TestForeignKeysOfALargeLoadTakeLittleMemory(t *testing.T) {
	const rows = 40_000
	heapBytes := func() int64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	for name, load := range map[string]string{
		"parents first":  `INSERT INTO child SELECT n FROM generate_series(1, $1) n`,
		"children first": `INSERT INTO child SELECT -n FROM generate_series(1, $1) n`,
	} {
		db := dbtest.Open(t, ":memory:", `CREATE TABLE parent (id INT PRIMARY KEY); CREATE TABLE child (parent INT REFERENCES parent INITIALLY DEFERRED)`)
		dbtest.Exec(t, db, `INSERT INTO parent SELECT generate_series(1, $1)`, rows)
		conn := dbtest.Conn(t, db)
		dbtest.Exec(t, conn, `BEGIN`)
		before := heapBytes()
		dbtest.Exec(t, conn, load, rows)
		// The rows and their index take about 35 bytes each.
		if perRow := (heapBytes() - before) / rows; perRow > 75 {
			t.Errorf("%s: the load keeps %d bytes for each row", name, perRow)
		}
		dbtest.Exec(t, conn, `ROLLBACK`)
	}
}

func TestLargeLoadsLeaveNoOrphansBesideDeletes(t *testing.T) {
	const parents, rounds = 2500, 4
	schema := `CREATE TABLE t (id INT PRIMARY KEY); INSERT INTO t SELECT generate_series(1, 2500);
		CREATE TABLE child (loader INT, parent INT REFERENCES t)`
	dbtest.InBothModes(t, schema, func(t *testing.T, db *sql.DB) {
		var loaded atomic.Int32
		dbtest.Together(t, 5, func(worker int) error {
			random := rand.New(rand.NewPCG(2, uint64(worker)))
			for step := 0; worker < 2 && step < rounds || worker >= 2 && loaded.Load() < 2*rounds; step++ {
				var err error
				switch id := parents - random.IntN(parents/2); worker {
				case 0, 1:
					_, err = db.Exec(`INSERT INTO child SELECT $1, id FROM t`, worker)
					if err == nil {
						err = solidgo.Check(t.Context(), db)
					}
					_, deleteErr := db.Exec(`DELETE FROM child WHERE loader = $1`, worker)
					err = errors.Join(err, deleteErr)
					loaded.Add(1)
				case 2:
					_, err = db.Exec(`UPDATE t SET id = -id WHERE id = $1`, id)
				default:
					if step%8 == 0 {
						_, err = db.Exec(`DELETE FROM t WHERE id = $1`, id)
					} else {
						_, err = db.Exec(`INSERT INTO t VALUES ($1) ON CONFLICT DO NOTHING`, id)
					}
				}
				if failure, ok := errors.AsType[*solidgo.Error](err); err != nil && (!ok || failure.Code[:2] != "23") {
					loaded.Add(2 * rounds)
					return err
				}
			}
			return nil
		})
		must.Succeed(t, solidgo.Check(t.Context(), db))
	})
}
