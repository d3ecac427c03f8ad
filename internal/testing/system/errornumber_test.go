package system

import (
	"testing"

	"github.com/solidgo/solidgo/internal/testing/dbtest"
)

func TestErrorNumbers(t *testing.T) {
	const dsn = "memory:TestErrorNumbers"
	admin := dbtest.Open(t, dsn, dbtest.Counters, "CREATE VIEW v AS SELECT * FROM t; CREATE USER ann IDENTIFIED BY pw; GRANT SELECT ON t TO ann")
	ann := dbtest.Open(t, dsn+"?user=ann&password=pw")
	for _, c := range []struct {
		on         dbtest.Querier
		text, code string
		number     int
	}{
		{admin, "INSERT INTO t VALUES (1, 0)", "23505", 10033},
		{admin, "UNLOCK TABLE t", "55000", 10083},
		{admin, "SELECT * FROM nowhere", "42P01", 13011},
		{ann, "DELETE FROM t", "42501", 13047},
		{ann, "GRANT SELECT ON t TO PUBLIC", "42501", 13048},
		{admin, "INSERT INTO t (rowid) VALUES (1)", "42703", 13056},
		{admin, "GRANT SELECT ON t TO nobody", "42704", 13060},
		{admin, "GRANT EXECUTE ON t TO ann", "0LP01", 13137},
		{admin, "SELECT 1 / 0", "22012", 0},
	} {
		if got := dbtest.ExpectCode(t, dbtest.ExecError(c.on, c.text), c.code).Number; got != c.number {
			t.Errorf("%s: number %d, want %d", c.text, got, c.number)
		}
	}
}
