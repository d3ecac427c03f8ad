package system

import (
	"context"
	"errors"
	"testing"
	"time"

	"github.com/solidgo/solidgo/internal/testing/dbtest"
	"github.com/solidgo/solidgo/internal/testing/must"
)

func TestCursorOutlastsTheContextsOfItsStatements(t *testing.T) {
	c := dbtest.Conn(t, dbtest.Open(t, ":memory:"))
	dbtest.Exec(t, c, "BEGIN")
	for _, text := range []string{"DECLARE endless NO SCROLL CURSOR FOR SELECT generate_series(1, 1000000000000)", "MOVE 1000 endless", "MOVE 1000 endless"} {
		ctx, cancel := context.WithCancel(t.Context())
		_, err := c.ExecContext(ctx, text)
		cancel()
		must.Succeed(t, err)
	}
	var first int
	must.Succeed(t, c.QueryRowContext(t.Context(), "FETCH 100 endless").Scan(&first))
	dbtest.ExpectRows(t, c, "2101", "FETCH endless") // the rows that nobody read count as fetched

	ctx, cancel := context.WithTimeout(t.Context(), 10*time.Millisecond)
	defer cancel()
	if _, err := c.ExecContext(ctx, "MOVE ABSOLUTE 999999999999 endless"); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v", err)
	}
}

func TestCursorStopsKeepingRowsThatNobodyAskedFor(t *testing.T) {
	c := dbtest.Conn(t, dbtest.Open(t, ":memory:"))
	dbtest.Exec(t, c, "BEGIN; DECLARE c CURSOR FOR SELECT repeat('x', 1000000 + n) FROM generate_series(1, 80) n; MOVE 3 c; MOVE PRIOR c; MOVE 70 c")
	dbtest.ExpectCode(t, dbtest.ExecError(c, "MOVE PRIOR c"), "55000", "SCROLL")
	if n, _ := dbtest.Exec(t, c, "MOVE ALL c").RowsAffected(); n != 8 {
		t.Errorf("%d rows were left", n)
	}
}
