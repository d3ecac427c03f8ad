package system

import (
	"testing"

	"github.com/solidgo/solidgo/internal/testing/dbtest"
	"github.com/solidgo/solidgo/internal/testing/must"
)

func TestColumnIsNullableInASnapshotFromBeforeNotNull(t *testing.T) {
	db := dbtest.Open(t, ":memory:", `CREATE TABLE t (id INT NOT NULL, n INT); INSERT INTO t VALUES (1, NULL)`)
	reader := dbtest.Conn(t, db)
	expect := func(want ...bool) {
		t.Helper()
		rows, err := reader.QueryContext(t.Context(), `SELECT id, n FROM t`)
		must.Succeed(t, err)
		defer rows.Close()
		columns, err := rows.ColumnTypes()
		must.Succeed(t, err)
		for i, column := range columns {
			if nullable, _ := column.Nullable(); nullable != want[i] {
				t.Errorf("column %s is nullable: %v, want %v", column.Name(), nullable, want[i])
			}
		}
	}
	dbtest.Exec(t, reader, `BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT * FROM t`)
	dbtest.Exec(t, db, `UPDATE t SET n = 0; ALTER TABLE t ALTER n SET NOT NULL`)
	expect(false, true)
	dbtest.Exec(t, reader, `COMMIT`)
	expect(false, false)
}
