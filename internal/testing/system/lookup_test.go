package system

import (
	"database/sql"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/solidgo/solidgo/internal/testing/dbtest"
	"github.com/solidgo/solidgo/internal/testing/must"
)

// A lookup by a key that advances with the row ids may skip the index. It must find what a scan does.
func TestLookupByKeyAgreesWithScan(t *testing.T) {
	const rows = 200
	for seed := range uint64(4) {
		db := dbtest.Open(t, ":memory:?lock_timeout=1ms", fmt.Sprintf(`
			CREATE TABLE t (id INT, note INT, UNIQUE (id) DEFERRABLE INITIALLY DEFERRED);
			INSERT INTO t SELECT n + 50, n FROM generate_series(1, %d) n`, rows))
		conns := []*sql.Conn{dbtest.Conn(t, db), dbtest.Conn(t, db), dbtest.Conn(t, db)}
		random := rand.New(rand.NewPCG(seed, 0))
		key := func() int { return 50 + random.IntN(rows+10) }
		for step := range 600 {
			conn, touched := conns[random.IntN(len(conns))], key()
			// Any of these may be refused, and a refusal may fail the transaction.
			if dbtest.ExecError(conn, []string{
				"BEGIN ISOLATION LEVEL REPEATABLE READ", "BEGIN ISOLATION LEVEL READ UNCOMMITTED", "BEGIN", "COMMIT", "COMMIT", "ROLLBACK",
				fmt.Sprintf("INSERT INTO t VALUES (%d, %d)", touched, -step),
				fmt.Sprintf("DELETE FROM t WHERE id = %d", touched),
				fmt.Sprintf("UPDATE t SET id = %d WHERE id = %d", touched, key()),
			}[random.IntN(9)]) != nil {
				dbtest.Exec(t, conn, "ROLLBACK")
			}
			for _, id := range []int{key(), key(), key(), key(), touched} {
				reader := conns[random.IntN(len(conns))]
				scanned, err := reader.QueryContext(t.Context(), "SELECT note FROM t WHERE id + 0 = ? ORDER BY note", id)
				must.Succeed(t, err)
				want, err := dbtest.PrintRows(scanned)
				must.Succeed(t, err)
				dbtest.ExpectRows(t, reader, want, "SELECT note FROM t WHERE id = ? ORDER BY note", id)
			}
		}
	}
}
