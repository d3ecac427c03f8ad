//go:build unix

package clients

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"

	"github.com/solidgo/solidgo/compat/internal/must"
)

// pgxConn is a connection that ends its test at an error.
type pgxConn struct {
	*pgx.Conn
	t *testing.T
}

func (db database) connect(t *testing.T) pgxConn {
	conn, err := pgx.Connect(t.Context(), db.url())
	must.Succeed(t, err)
	t.Cleanup(func() { must.Succeed(t, conn.Close(context.Background())) })
	return pgxConn{conn, t}
}

func (c pgxConn) exec(sql string) {
	c.t.Helper()
	_, err := c.Exec(c.t.Context(), sql)
	must.Succeed(c.t, err)
}

func (c pgxConn) text(query string) (text string) {
	c.t.Helper()
	must.Succeed(c.t, c.QueryRow(c.t.Context(), query).Scan(&text))
	return text
}

// stateOf returns the SQLSTATE of an error from pgx or lib/pq.
func stateOf(err error) string {
	var failure interface{ SQLState() string }
	if errors.As(err, &failure) {
		return failure.SQLState()
	}
	return fmt.Sprint("no SQLSTATE in ", err)
}

func TestPgxBatchIsOneTransaction(t *testing.T) {
	onBoth(t, func(t *testing.T, db database) {
		c := db.connect(t)
		c.exec("CREATE TABLE t (id int PRIMARY KEY)")
		var batch pgx.Batch
		var sum int
		for id := range 500 {
			batch.Queue("INSERT INTO t VALUES ($1)", id)
		}
		batch.Queue("SELECT sum(id) FROM t WHERE id < $1", 5).QueryRow(func(row pgx.Row) error { return row.Scan(&sum) })
		must.Succeed(t, c.SendBatch(t.Context(), &batch).Close())
		must.Equal(t, sum, 10)

		var failing pgx.Batch
		for _, id := range []int{500, 1, 501} {
			failing.Queue("INSERT INTO t VALUES ($1)", id)
		}
		must.Equal(t, stateOf(c.SendBatch(t.Context(), &failing).Close()), "23505")
		must.Equal(t, c.text("SELECT max(id)::text FROM t"), "499")
	})
}

func TestPgxCopies(t *testing.T) {
	agree(t, func(t *testing.T, db database) string {
		c := db.connect(t)
		c.exec("CREATE TABLE t (id int PRIMARY KEY, name text, at timestamptz, price numeric(8,2), tags text[], doc jsonb, n serial)")
		copyFrom := func(rows int, id func(i int) int) (int64, error) {
			return c.CopyFrom(t.Context(), pgx.Identifier{"t"}, []string{"id", "name", "at", "price", "tags", "doc"}, pgx.CopyFromSlice(rows, func(i int) ([]any, error) {
				return []any{id(i), nil, time.Unix(int64(i), 5000), float64(i) / 8, []string{"a b", fmt.Sprint(i)}, map[string]int{"i": i}}, nil
			}))
		}
		copied, err := copyFrom(5000, func(i int) int { return i })
		must.Succeed(t, err)
		must.Equal(t, copied, 5000)
		_, err = copyFrom(5000, func(i int) int { return 5010 - i })
		must.Equal(t, stateOf(err), "23505")

		var out strings.Builder
		tag, err := c.PgConn().CopyTo(t.Context(), &out, "COPY (SELECT * FROM t ORDER BY id) TO STDOUT")
		must.Succeed(t, err)
		return out.String() + tag.String()
	})
}

func TestPgxCancelsAWaitForALock(t *testing.T) {
	onBoth(t, func(t *testing.T, db database) {
		holder, waiter, watcher := db.connect(t), db.connect(t), db.connect(t)
		holder.exec("CREATE TABLE t AS SELECT 1 AS n")
		holder.exec("BEGIN; UPDATE t SET n = 2")
		failed := make(chan error, 1)
		go func() {
			_, err := waiter.Exec(t.Context(), "UPDATE t SET n = 3")
			failed <- err
		}()
		awaited := fmt.Sprint("SELECT coalesce(wait_event_type, '') FROM pg_stat_activity WHERE pid = ", waiter.PgConn().PID())
		for began := time.Now(); watcher.text(awaited) != "Lock"; time.Sleep(5 * time.Millisecond) {
			if time.Since(began) > patience {
				t.Fatal("the update never waited")
			}
		}
		must.Succeed(t, waiter.PgConn().CancelRequest(t.Context()))
		must.Equal(t, stateOf(<-failed), "57014")
		holder.exec("COMMIT")
		must.Equal(t, waiter.text("SELECT n::text FROM t"), "2")
	})
}

func TestPgxHearsWhatWasCommitted(t *testing.T) {
	onBoth(t, func(t *testing.T, db database) {
		listener, sender := db.connect(t), db.connect(t)
		listener.exec(`LISTEN "News"`)
		sender.exec(`BEGIN; NOTIFY "News", 'rolled back'; ROLLBACK`)
		sender.exec(`NOTIFY news, 'another channel'; NOTIFY "News", 'first'; NOTIFY "News", 'first'; SELECT pg_notify('News', 'second')`)
		ctx, cancel := context.WithTimeout(t.Context(), patience)
		defer cancel()
		for _, payload := range []string{"first", "second"} {
			heard, err := listener.WaitForNotification(ctx)
			must.Succeed(t, err)
			must.Equal(t, *heard, pgconn.Notification{PID: sender.PgConn().PID(), Channel: "News", Payload: payload})
		}
	})
}
