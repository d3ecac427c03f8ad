package system

import (
	"bytes"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"iter"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/solidgo/solidgo"
	"github.com/solidgo/solidgo/internal/testing/dbtest"
	"github.com/solidgo/solidgo/internal/testing/must"
)

// listen returns the posts of events, one at a time.
func listen(t *testing.T, ctx context.Context, db *sql.DB, names ...string) func() (solidgo.Event, error, bool) {
	t.Helper()
	events, err := solidgo.Events(ctx, db, names...)
	must.Succeed(t, err)
	next, stop := iter.Pull2(events)
	t.Cleanup(stop)
	return next
}

// expectLast checks that a sequence ends with an error.
func expectLast(t *testing.T, next func() (solidgo.Event, error, bool), code string) error {
	t.Helper()
	_, err, _ := next()
	dbtest.ExpectCode(t, err, code)
	if _, _, more := next(); more {
		t.Errorf("the sequence goes on after %v", err)
	}
	return err
}

func TestEventsKeepEachPostersOrder(t *testing.T) {
	const posters, posts = 4, 500
	db := dbtest.Open(t, ":memory:", `CREATE EVENT tick (poster INT, n BIGINT); CREATE EVENT unheard`)
	db.SetMaxOpenConns(1) // which the sequence must not keep
	events, err := solidgo.Events(t.Context(), db, "public.TICK")
	must.Succeed(t, err)
	var group sync.WaitGroup
	defer group.Wait()
	for poster := range posters {
		group.Go(func() {
			for n := range posts {
				if _, err := db.Exec(`POST EVENT unheard; POST EVENT tick (?, ?)`, poster, n); err != nil {
					t.Error(err)
				}
			}
		})
	}
	var wanted [posters]int
	left := posters * posts
	for e, err := range events {
		var poster, n int
		must.Succeed(t, errors.Join(err, e.Scan(&poster, &n)))
		if e.Name != "tick" || n != wanted[poster] {
			t.Fatalf("got %s %d from poster %d, want tick %d", e.Name, n, poster, wanted[poster])
		}
		wanted[poster]++
		if left--; left == 0 {
			break
		}
	}
	for _, err := range events {
		dbtest.ExpectCode(t, err, "55000")
	}
}

func TestEventScan(t *testing.T) {
	db := dbtest.Open(t, ":memory:", `CREATE EVENT sample (raw BYTEA, price DECIMAL(5, 2), day DATE, note TEXT)`)
	first, second := listen(t, t.Context(), db, "sample"), listen(t, t.Context(), db, "sample")
	dbtest.Exec(t, db, `POST EVENT sample (?, 1.5, '2024-02-29', NULL)`, []byte("ab"))
	for _, next := range []func() (solidgo.Event, error, bool){first, second} {
		var (
			raw   []byte
			price string
			day   time.Time
			note  *string
		)
		e, err, _ := next()
		must.Succeed(t, errors.Join(err, e.Scan(&raw, &price, &day, &note)))
		if got := fmt.Sprintf("%s %s %s %v", raw, price, day.Format(time.DateOnly), note); got != "ab 1.50 2024-02-29 <nil>" {
			t.Errorf("got %s", got)
		}
		raw[0] = 'X'
		const want = `cannot store parameter 2 of event "sample" in a *time.Time: it is a string`
		if got := dbtest.ExpectCode(t, e.Scan(&raw, &day), "42804").Message; got != want {
			t.Errorf("got %q, want %q", got, want)
		}
		dbtest.ExpectCode(t, e.Scan(raw), "22023")
		dbtest.ExpectCode(t, e.Scan(&raw, &raw, &raw, &raw, &raw), "22023")
	}
}

func TestEventsEnd(t *testing.T) {
	path := filepath.Join(t.TempDir(), "app.db")
	db := dbtest.Open(t, path, `CREATE EVENT a (n INT); CREATE EVENT b; CREATE USER ann IDENTIFIED BY pw; ADMIN COMMAND 'par srv.eventqueuelength=1'`)
	ann := dbtest.Open(t, path+"?user=ann&password=pw")
	_, err := solidgo.Events(t.Context(), db, "a", "c")
	dbtest.ExpectCode(t, err, "42704")
	_, err = solidgo.Events(t.Context(), ann, "a")
	dbtest.ExpectCode(t, err, "42501")

	ctx, cancel := context.WithCancel(t.Context())
	next := listen(t, ctx, db, "a")
	dbtest.Exec(t, db, `POST EVENT a (1); POST EVENT a (2)`)
	_, err, _ = next()
	dbtest.ExpectCode(t, err, "54000")
	var n int
	if e, err, _ := next(); err != nil || e.Scan(&n) != nil || n != 2 {
		t.Errorf("after the overflow: got %d, %v", n, err)
	}
	time.AfterFunc(5*time.Millisecond, cancel)
	if err := expectLast(t, next, "57014"); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}

	dbtest.Exec(t, db, `GRANT SELECT ON a TO ann`)
	revoked, dropped, closed := listen(t, t.Context(), ann, "a"), listen(t, t.Context(), db, "b"), listen(t, t.Context(), db, "a")
	dbtest.Exec(t, db, `REVOKE SELECT ON a FROM ann; DROP EVENT b`)
	expectLast(t, revoked, "42501")
	expectLast(t, dropped, "42704")
	time.AfterFunc(5*time.Millisecond, func() { db.Close() })
	expectLast(t, closed, "08003")
}

const awaitCall = `CREATE EVENT never; CREATE TABLE t (n INT); INSERT INTO t VALUES (0);
	CREATE PROCEDURE await(n INT) BEGIN SELECT count(*) INTO n FROM t; WAIT EVENT WHEN never BEGIN END EVENT END WAIT END`

func TestWaitEventEndsWithItsContextOrHandle(t *testing.T) {
	db := dbtest.Open(t, ":memory:", awaitCall)
	for _, text := range []string{`CALL await(1)`, `ADMIN EVENT 'register never'; ADMIN EVENT 'wait'`} {
		ctx, cancel := context.WithCancel(t.Context())
		done := dbtest.StartWaiting(t, ctx, db, text)
		cancel()
		if err := <-done; !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v", text, err)
		}
	}
	done := dbtest.StartWaiting(t, context.Background(), db, `CALL await(1)`)
	must.Succeed(t, db.Close())
	dbtest.ExpectCode(t, <-done, "08003")
}

func TestWaitEventHoldsNoSnapshot(t *testing.T) {
	db := dbtest.Open(t, ":memory:", awaitCall)
	done := dbtest.StartWaiting(t, t.Context(), db, `CALL await(1 + (SELECT n FROM t))`)
	const updates = 2000
	for range updates {
		dbtest.Exec(t, db, `UPDATE t SET n = n + 1`)
	}
	var rc, unpurged int
	must.Succeed(t, db.QueryRow(`ADMIN COMMAND 'perfmon -r trans_unpurged'`).Scan(&rc, &unpurged))
	if unpurged > updates/2 {
		t.Errorf("%d commits are kept for the waiter", unpurged)
	}
	dbtest.Exec(t, db, `POST EVENT never`)
	must.Succeed(t, <-done)
}

// engineGoroutines counts the other goroutines that the engine has started.
func engineGoroutines() int {
	stacks := make([]byte, 1<<20)
	return bytes.Count(stacks[:runtime.Stack(stacks, true)], []byte("created by github.com/solidgo/solidgo/internal/")) +
		bytes.Count(stacks, []byte("created by sync.(*WaitGroup).Go"))
}

func TestJobsAreBoundedAndStoppedByClose(t *testing.T) {
	const limit, jobs = 3, 20
	before := engineGoroutines()
	entered := make(chan struct{}, jobs)
	var log recorder
	db := openConfig(t, solidgo.Config{Path: "memory:jobs", Logger: log.logger(), Functions: []solidgo.Function{
		solidgo.Func0("linger", func(ctx context.Context) (bool, error) {
			entered <- struct{}{}
			<-ctx.Done()
			return false, ctx.Err()
		}),
	}})
	dbtest.Exec(t, db, fmt.Sprintf(`CREATE TABLE t (b BOOL); ADMIN COMMAND 'par srv.maxbgtasks=%d'`, limit))
	if extra := engineGoroutines() - before; extra > 0 {
		t.Errorf("an idle database has %d goroutines", extra)
	}
	for range jobs {
		dbtest.Exec(t, db, `START AFTER COMMIT NONUNIQUE INSERT INTO t VALUES (linger())`)
	}
	for range limit {
		<-entered
	}
	dbtest.ExpectRows(t, db, fmt.Sprint(0, jobs-limit, limit), `ADMIN COMMAND 'pmon -r jobs_queued jobs_running'`)
	must.Succeed(t, db.Close())
	if len(entered) > 0 || strings.Count(log.String(), "the database is closing") != jobs {
		t.Errorf("%d more jobs started, and the log has:\n%s", len(entered), log.String())
	}
	dbtest.ExpectCode(t, dbtest.ExecError(dbtest.Open(t, "memory:jobs"), `SELECT * FROM t`), "42P01")
}

func TestEventsEndWithTheirUserOrRole(t *testing.T) {
	path := filepath.Join(t.TempDir(), "app.db")
	db := dbtest.Open(t, path, `CREATE EVENT open; CREATE EVENT kept; CREATE ROLE clerk; CREATE USER ann IDENTIFIED BY pw IN ROLE clerk;
		GRANT SELECT ON open TO PUBLIC; GRANT SELECT ON kept TO clerk`)
	ann := dbtest.Open(t, path+"?user=ann&password=pw")
	ann.SetMaxOpenConns(1)
	open := listen(t, t.Context(), ann, "open")
	dbtest.Exec(t, ann, `SET ROLE clerk`)
	kept := listen(t, t.Context(), ann, "kept")
	dbtest.Exec(t, db, `REVOKE clerk FROM ann; POST EVENT kept`)
	expectLast(t, kept, "42501")
	dbtest.Exec(t, db, `DROP USER ann; POST EVENT open`)
	expectLast(t, open, "28000")
}
