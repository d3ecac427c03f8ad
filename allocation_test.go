package solidgo_test

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"io"
	"testing"

	"github.com/solidgo/solidgo/internal/engine"

	"github.com/solidgo/solidgo/internal/testing/dbtest"
	"github.com/solidgo/solidgo/internal/testing/must"
)

// idleDriver answers every query with the same rows, which shows what database/sql itself allocates.
type idleDriver struct{ rows int }

type idleRows struct{ left int }

var (
	idleColumns = make([]string, 4)
	idleRow     = []driver.Value{int64(1000), int64(1000), 0.25, "item"}
)

func (d idleDriver) Connect(context.Context) (driver.Conn, error) { return d, nil }
func (d idleDriver) Driver() driver.Driver                        { return nil }
func (d idleDriver) Prepare(string) (driver.Stmt, error)          { return d, nil }
func (d idleDriver) Begin() (driver.Tx, error)                    { return nil, driver.ErrSkip }
func (d idleDriver) Close() error                                 { return nil }
func (d idleDriver) NumInput() int                                { return -1 }
func (d idleDriver) Exec([]driver.Value) (driver.Result, error)   { return driver.ResultNoRows, nil }
func (d idleDriver) Query([]driver.Value) (driver.Rows, error)    { return nil, driver.ErrSkip }

func (d idleDriver) QueryContext(context.Context, []driver.NamedValue) (driver.Rows, error) {
	return &idleRows{d.rows}, nil
}

func (r *idleRows) Columns() []string { return idleColumns }
func (r *idleRows) Close() error      { return nil }

func (r *idleRows) Next(dest []driver.Value) error {
	if r.left--; r.left < 0 {
		return io.EOF
	}
	copy(dest, idleRow)
	return nil
}

func TestQueriesAllocateLittleMoreThanDatabaseSQL(t *testing.T) {
	db := dbtest.Open(t, ":memory:", dbtest.Items)
	for _, c := range []struct {
		where       string
		rows, extra int
	}{{"id = ?", 1, 5}, {"k BETWEEN ? AND 4099", 100, 20}, {"id + ? > 0", 5000, 1000}} {
		allocations := func(db *sql.DB) int {
			query, err := db.Prepare("SELECT id, k, price, name FROM items WHERE " + c.where)
			must.Succeed(t, err)
			var id, k int64
			var price float64
			var name string
			return int(testing.AllocsPerRun(20, func() {
				rows, err := query.Query(4000)
				must.Succeed(t, err)
				count := 0
				for ; rows.Next(); count++ {
					err = rows.Scan(&id, &k, &price, &name)
				}
				if must.Succeed(t, err); count != c.rows {
					t.Fatalf("WHERE %s gave %d rows, want %d", c.where, count, c.rows)
				}
			}))
		}
		idle := sql.OpenDB(idleDriver{c.rows})
		if got, floor := allocations(db), allocations(idle); got > floor+c.extra {
			t.Errorf("WHERE %s makes %d allocations, and a driver that does nothing %d", c.where, got, floor)
		}
		must.Succeed(t, idle.Close())
	}
}

func TestOnlyARepeatedTextKeepsItsPlan(t *testing.T) {
	session, err := dbtest.SessionOf(dbtest.Conn(t, dbtest.Open(t, ":memory:")))
	must.Succeed(t, err)
	for text, parses := range map[string]int{"SELECT 1": 2, "SELECT ?": 1} {
		scripts := map[*engine.Script]bool{}
		for range 5 {
			script, err := session.Prepare(text)
			must.Succeed(t, err)
			scripts[script] = true
		}
		if len(scripts) != parses {
			t.Errorf("%s was parsed %d times, want %d", text, len(scripts), parses)
		}
	}
}
