//go:build unix

package clients

import (
	"context"
	"database/sql"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/lib/pq"

	"github.com/solidgo/solidgo/compat/internal/must"
)

func (db database) openPq(t *testing.T, options string) *sql.DB {
	pool, err := sql.Open("postgres", db.url()+options)
	must.Succeed(t, err)
	t.Cleanup(func() { must.Succeed(t, pool.Close()) })
	return pool
}

func TestPqReadsTheSame(t *testing.T) {
	agree(t, func(t *testing.T, db database) string {
		db.loadShop(t)
		var transcript strings.Builder
		for _, options := range []string{"", "&binary_parameters=yes"} {
			rows, err := db.openPq(t, options).Query("SELECT * FROM sample WHERE id = ANY ($1) AND bytes IS DISTINCT FROM $2 ORDER BY id", pq.Array([]int{1, 2, 3}), []byte{0, 1})
			must.Succeed(t, err)
			columns, err := rows.ColumnTypes()
			must.Succeed(t, err)
			cells := make([]any, len(columns))
			for i, column := range columns {
				length, _ := column.Length()
				precision, scale, _ := column.DecimalSize()
				fmt.Fprintln(&transcript, column.Name(), column.DatabaseTypeName(), column.ScanType(), length, precision, scale)
				cells[i] = new(sql.NullString)
			}
			for rows.Next() {
				must.Succeed(t, rows.Scan(cells...))
				fmt.Fprintln(&transcript, cells...)
			}
			must.Succeed(t, rows.Err())
		}
		return transcript.String()
	})
}

func TestPqCopiesAndFailsInTransactions(t *testing.T) {
	onBoth(t, func(t *testing.T, db database) {
		pool := db.openPq(t, "")
		_, err := pool.Exec("CREATE TABLE t (id int PRIMARY KEY, name text, data bytea)")
		must.Succeed(t, err)
		tx, err := pool.BeginTx(t.Context(), &sql.TxOptions{Isolation: sql.LevelSerializable})
		must.Succeed(t, err)
		load, err := tx.Prepare("COPY t (id, name, data) FROM STDIN")
		must.Succeed(t, err)
		for id := range 100 {
			_, err := load.Exec(id, "tab\tand \\", []byte{0, byte(id)})
			must.Succeed(t, err)
		}
		must.Succeed(t, load.Close())
		must.Succeed(t, tx.Commit())
		must.Answer(t, pool, "SELECT name || data::text FROM t WHERE id = 99", "tab\tand \\\\x0063")

		tx, err = pool.Begin()
		must.Succeed(t, err)
		_, err = tx.Exec("UPDATE t SET id = $1", 200)
		must.Equal(t, stateOf(err), "23505")
		must.Equal(t, tx.Commit(), pq.ErrInFailedTransaction)
		must.Answer(t, pool, "SELECT max(id) FROM t", 99)
	})
}

func TestPqCancelsAtItsDeadline(t *testing.T) {
	onBoth(t, func(t *testing.T, db database) {
		conn, err := db.openPq(t, "").Conn(t.Context())
		must.Succeed(t, err)
		defer conn.Close()
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		_, err = conn.ExecContext(ctx, "SELECT pg_sleep(120)")
		must.Equal(t, stateOf(err), "57014")
	})
}

func TestPqListens(t *testing.T) {
	onBoth(t, func(t *testing.T, db database) {
		listener := pq.NewListener(db.url(), time.Second, time.Second, nil)
		defer listener.Close()
		defer time.AfterFunc(patience, func() { listener.Close() }).Stop() // or else Listen tries for ever
		must.Succeed(t, listener.Listen("news"))
		must.Succeed(t, listener.Ping())
		_, err := db.openPq(t, "").Exec("SELECT pg_notify('news', $1)", "ż")
		must.Succeed(t, err)
		if heard := <-listener.Notify; heard == nil || heard.Extra != "ż" {
			t.Fatalf("heard %+v", heard)
		}
	})
}
