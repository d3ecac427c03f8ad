package system

import (
	"testing"

	"github.com/solidgo/solidgo/internal/testing/dbtest"
	"github.com/solidgo/solidgo/internal/testing/must"
)

// An index scan reads rows in batches. They must be the snapshot's, whatever is written before and during the scan.
func TestIndexRangeShowsItsSnapshot(t *testing.T) {
	const want = "SELECT id, k, price, name FROM items WHERE k + 0 BETWEEN 100 AND 199 ORDER BY k, id"
	const through = "SELECT id, k, price, name FROM items WHERE k BETWEEN 100 AND 199 ORDER BY k"
	db := dbtest.Open(t, ":memory:", dbtest.Items, "UPDATE items SET name = repeat('large', 3000) WHERE k = 150")
	read := func(q dbtest.Querier, text string, meanwhile ...string) string {
		rows := startRows(t, q, text)
		for _, write := range meanwhile {
			dbtest.Exec(t, db, write)
		}
		printed, err := dbtest.PrintRows(rows)
		must.Succeed(t, err)
		return printed
	}
	open := dbtest.Conn(t, db)
	dbtest.Exec(t, open, "BEGIN; UPDATE items SET k = k + 9000 WHERE k IN (110, 111); DELETE FROM items WHERE k = 112")
	for _, write := range []string{
		"UPDATE items SET price = -price WHERE k BETWEEN 120 AND 190",
		"UPDATE items SET k = k + 7000 WHERE k BETWEEN 130 AND 135",
		"DELETE FROM items WHERE k NOT BETWEEN 100 AND 160",
	} {
		for _, q := range []dbtest.Querier{db, open} {
			if read(q, through) != read(q, want) {
				t.Errorf("before %s, the index and the table disagree", write)
			}
		}
		if before := read(db, want); read(db, through, write) != before {
			t.Errorf("the scan saw %s", write)
		}
	}
	dbtest.Exec(t, open, "ROLLBACK")
}
