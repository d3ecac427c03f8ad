package pgwire_test

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5/pgproto3"

	"github.com/solidgo/solidgo/internal/testing/must"
	"github.com/solidgo/solidgo/solidserver"
)

func TestNotices(t *testing.T) {
	c := likePostgres(t)
	c.expect("CREATE TABLE, CREATE VIEW, CREATE TABLE, ready I", query("CREATE TABLE t (n INT PRIMARY KEY); CREATE VIEW v AS TABLE t; CREATE TABLE child (n INT REFERENCES t)"))
	long := strings.Repeat("a", 63)
	for _, test := range [][2]string{
		{"DROP TABLE IF EXISTS nowhere", `NOTICE 00000 table "nowhere" does not exist, skipping`},
		{"DROP DATABASE IF EXISTS nowhere", `NOTICE 00000 database "nowhere" does not exist, skipping`},
		{"DROP ROLE IF EXISTS nobody", `NOTICE 00000 role "nobody" does not exist, skipping`},
		{"CREATE TABLE IF NOT EXISTS t ()", `NOTICE 42P07 relation "t" already exists, skipping`},
		{"CREATE SCHEMA IF NOT EXISTS public", `NOTICE 42P06 schema "public" already exists, skipping`},
		{"CREATE INDEX IF NOT EXISTS t_pkey ON t (n)", `NOTICE 42P07 relation "t_pkey" already exists, skipping`},
		{"ALTER TABLE t ADD IF NOT EXISTS n INT", `NOTICE 42701 column "n" of relation "t" already exists, skipping`},
		{"ALTER TABLE t DROP IF EXISTS m", `NOTICE 00000 column "m" of relation "t" does not exist, skipping`},
		{"ALTER TABLE t DROP CONSTRAINT IF EXISTS k", `NOTICE 00000 constraint "k" of relation "t" does not exist, skipping`},
		{"TRUNCATE t CASCADE", `NOTICE 00000 truncate cascades to table "child"`},
		{"BEGIN; DROP TABLE t CASCADE; ROLLBACK", "NOTICE 00000 drop cascades to 2 other objects drop cascades to view v\ndrop cascades to constraint child_n_fkey on table child"},
		{"DROP TABLE t, child CASCADE", "NOTICE 00000 drop cascades to view v"},
		{"BEGIN; BEGIN; COMMIT", "WARNING 25001 there is already a transaction in progress"},
		{"COMMIT", "WARNING 25P01 there is no transaction in progress"},
		{"SET LOCAL work_mem = '1MB'", "WARNING 25P01 SET LOCAL can only be used in transaction blocks"},
		{"SELECT 1 AS " + long + "b", fmt.Sprintf(`NOTICE 42622 identifier "%sb" will be truncated to "%[1]s"`, long)},
		{"SET client_min_messages = warning; DROP TABLE IF EXISTS nowhere", ""},
		{"ROLLBACK", "WARNING 25P01 there is no transaction in progress"},
		{"SET client_min_messages = error; COMMIT", ""},
	} {
		c.send(query(test[0]))
		got := ""
		for ready := false; !ready; {
			m, err := c.Receive()
			switch must.Succeed(t, err); m := m.(type) {
			case *pgproto3.NoticeResponse:
				got += strings.TrimSpace(strings.Join([]string{m.Severity, m.Code, m.Message, m.Detail}, " "))
			case *pgproto3.ErrorResponse:
				got += m.Message
			case *pgproto3.ReadyForQuery:
				ready = true
			}
		}
		if got != test[1] {
			t.Errorf("%s:\n got %s\nwant %s", test[0], got, test[1])
		}
	}
}

// hears compares the payloads of the next notifications.
func (c *conn) hears(payloads ...string) {
	c.t.Helper()
	ctx, cancel := context.WithTimeout(c.t.Context(), patience)
	defer cancel()
	for _, want := range payloads {
		n, err := c.WaitForNotification(ctx)
		if must.Succeed(c.t, err); n.Payload != want {
			c.t.Fatalf("got %.20q, want %.20q", n.Payload, want)
		}
	}
}

func TestNotificationsFollowTheirTransactions(t *testing.T) {
	listener := clientLikePostgres(t)
	url := listener.Config().ConnString()
	first, second := connect(t, url), connect(t, url)
	listener.run("LISTEN tide")
	first.run("BEGIN; NOTIFY tide, 'a'; SAVEPOINT s; NOTIFY tide, 'b'; NOTIFY tide, 'undone'; ROLLBACK TO s; NOTIFY other, 'x'")
	second.run("BEGIN; NOTIFY tide, 'rolled back'; ROLLBACK", "SELECT pg_notify('tide', 'early')")
	first.run("NOTIFY tide, 'b'; NOTIFY tide, 'a'; COMMIT", "NOTIFY tide, 'a'")
	listener.hears("early", "a", "b", "a")

	first.run("CREATE TEMP TABLE t (n INT UNIQUE DEFERRABLE INITIALLY DEFERRED)", "BEGIN; NOTIFY tide, 'failed'; INSERT INTO t VALUES (1), (1)")
	first.fails("23505", "COMMIT")
	listener.run("NOTIFY tide, 'own'")
	n, err := listener.WaitForNotification(t.Context())
	if must.Succeed(t, err); n.Payload != "own" || n.Channel != "tide" || n.PID != listener.PgConn().PID() {
		t.Errorf("got %+v on connection %d", n, listener.PgConn().PID())
	}

	inside := hijack(t, url)
	inside.expect("LISTEN, ready I", query("LISTEN tide"))
	inside.expect("BEGIN, ready T", query("BEGIN"))
	first.run("NOTIFY tide, 'later'")
	listener.hears("later")
	inside.expect("SAVEPOINT, ready T", query("SAVEPOINT s"))
	inside.expect("COMMIT, NotificationResponse, ready I", query("COMMIT"))
}

func TestDeafListenerHarmsNobody(t *testing.T) {
	s := serveMemory(t, solidserver.Config{})
	sender, attentive, deaf := s.connect(), s.connect(), hijack(t, s.url())
	attentive.run("LISTEN flood")
	deaf.expect("LISTEN, ready I", query("LISTEN flood"))
	deaf.expect("BEGIN, ready T", query("BEGIN"))
	const count = 2200 // of 8 KB each, which is more than a queue holds
	sender.run(fmt.Sprintf("SELECT count(pg_notify('flood', rpad(n::text, 7990))) FROM generate_series(1, %d) n", count))
	for n := range count {
		attentive.hears(fmt.Sprintf("%-7990d", n+1))
	}
	sender.run("NOTIFY flood, 'last'")
	attentive.hears("last")
	deaf.expect("COMMIT, "+strings.Repeat("NotificationResponse, ", count)+"FATAL 54000, closed", query("COMMIT"))
}
