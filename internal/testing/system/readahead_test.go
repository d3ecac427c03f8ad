package system

import (
	"testing"

	"github.com/solidgo/solidgo/internal/testing/dbtest"
	"github.com/solidgo/solidgo/internal/testing/must"
)

// A long query reads some rows ahead of its caller, who must not be able to tell.
func TestErrorComesAtItsRow(t *testing.T) {
	conn := dbtest.Conn(t, dbtest.Open(t, ":memory:"))
	for failing := 1; failing < 200; failing += 7 {
		for _, readsOn := range []bool{true, false} {
			rows, err := conn.QueryContext(t.Context(), "SELECT n, 1 / (? - n) FROM generate_series(1, 300) n; SELECT 1, 1", failing)
			must.Succeed(t, err)
			var n, quotient int
			for want := 1; want < failing; want++ {
				if !rows.Next() || rows.Scan(&n, &quotient) != nil || n != want {
					t.Fatalf("row %d of %d is %d: %v", want, failing-1, n, rows.Err())
				}
			}
			if readsOn {
				rows.Next()
				dbtest.ExpectCode(t, rows.Err(), "22012")
			} else if !rows.NextResultSet() || !rows.Next() || rows.Scan(&n, &quotient) != nil || n != 1 {
				t.Fatalf("leaving before row %d gave %d: %v", failing, n, rows.Err())
			}
			must.Succeed(t, rows.Close())
		}
	}
}
