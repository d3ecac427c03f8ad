package pgwire_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgproto3"

	"github.com/solidgo/solidgo/internal/testing/must"
	"github.com/solidgo/solidgo/solidserver"
)

// clientLikePostgres is likePostgres for pgx.
func clientLikePostgres(t *testing.T) *conn {
	url := os.Getenv("SOLIDGO_TEST_POSTGRES")
	if url == "" {
		return serveMemory(t, solidserver.Config{}).connect()
	}
	c := connect(t, url)
	c.run("DROP SCHEMA IF EXISTS exchange CASCADE; CREATE SCHEMA exchange; SET search_path = exchange")
	return c
}

// copyIn sends each byte in a message of its own, so that every boundary falls inside something.
func (c *conn) copyIn(sql, data string) error {
	_, err := c.PgConn().CopyFrom(c.t.Context(), iotest.OneByteReader(strings.NewReader(data)), sql)
	return err
}

// copyOut returns the data, or the code of the error.
func (c *conn) copyOut(sql string) string {
	var data bytes.Buffer
	_, err := c.PgConn().CopyTo(c.t.Context(), &data, sql)
	if failure, ok := errors.AsType[*pgconn.PgError](err); ok {
		return failure.Code
	}
	must.Succeed(c.t, err)
	return data.String()
}

func TestCopyFrom(t *testing.T) {
	c := clientLikePostgres(t)
	c.run(`CREATE DOMAIN positive AS INT CHECK (VALUE > 0);
		CREATE TABLE t (n positive UNIQUE, s VARCHAR(9) DEFAULT 'usual' CHECK (s <> 'bad'), twice INT GENERATED ALWAYS AS (2 * n) STORED)`)
	for _, test := range []struct{ options, data, want string }{
		{"", "1\ta\\tb\\101\\x42\\q\n2\t\\N\n3\t\\\\N", "1|a\\tbABq\n2|\\N\n3|\\\\N\n"},
		{"", "1\ta\r\n2\t\r\n\\.\r\nignored", "1|a\n2|\n"},
		{"", "1\ta\r2\tb\r", "1|a\n2|b\n"},
		{"", "1\ta\\\nb\n", "1|a\\nb\n"},
		{"WITH DELIMITER AS ';' NULL 'none'", "1;none\n2;a\\;b\n", "1|\\N\n2|a;b\n"},
		{"CSV HEADER", "any\n1,\"a,\"\"\nb\"\n2,\n3,\"\"\n4,a\"b,\"c\n5,\\.\n", "1|a,\"\\nb\n2|\\N\n3|\n4|ab,c\n5|\\\\.\n"},
		{`(FORMAT csv, QUOTE '''', ESCAPE '\')`, "1,'a\\'\\\\\\b'\n", "1|a'\\\\\\\\b\n"},
		{"(FORMAT csv, FORCE_NOT_NULL (s))", "1,\n", "1|\n"},
		{"CSV FORCE NULL s, n", "\"\",\"\"\n", "\\N|\\N\n"},
		{"(FORMAT csv, HEADER MATCH)", "n,\"s\"\n1,a\n", "1|a\n"},
		{"(HEADER, ENCODING 'win1252')", "\n1\t\x80\xe9\n", "1|€é\n"},
		{"WHERE n % 2 = 1 AND t.s <> 'c'", "1\ta\n2\tbad\n3\tc\n", "1|a\n"},
		{"", "", ""},
		{"", "1\ta\nx\tb\n", `22P02 COPY t, line 2, column n: "x"`},
		{"", "1\t0123456789\n", `22001 COPY t, line 1, column s: "0123456789"`},
		{"", "1\ta\n1\tb\n2\tc\n", "23505 COPY t, line 2"},
		{"", "1\ta\n2\tbad\n", "23514 COPY t, line 2: \"2\tbad\""},
		{"", "0\ta\n", "23514 COPY t, line 1"},
		{"", "1\n", `22P04 COPY t, line 1: "1"`},
		{"", "1\ta\tb\n", "22P04 COPY t, line 1"},
		{"", "1\ta\n2\tb\r\n", "22P04 COPY t, line 2"},
		{"", "1\ta\\.b\n", "22P04 COPY t, line 1"},
		{"", "1\t\xff\n", "22021 COPY t, line 1"},
		{"", "1\t\\xff\n", "22021 COPY t, line 1"},
		{"", "1\t\\000\n", "22021 COPY t, line 1"},
		{"CSV", "1,\"a\n", "22P04 COPY t, line"},
		{"(HEADER MATCH)", "s\tn\n", "22P04 COPY t, line 1"},
		{"BINARY", "PGCOPY\n\xff\r\n\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x02\x00\x00\x00\x09", "22P04 COPY t, line 1, column n"},
		{"BINARY", strings.Repeat("text", 9), "22P04"},
		{"FREEZE", "1\ta\n", "55000"},
		{"WHERE n > (SELECT 1)", "", "0A000"},
		{"WHERE count(*) > 1", "", "42803"},
	} {
		err := c.copyIn("COPY t FROM STDIN "+test.options, test.data)
		got := c.copyOut("COPY t TO STDOUT (DELIMITER '|')")
		if failure, ok := errors.AsType[*pgconn.PgError](err); ok && got == "" {
			if got = failure.Code + " " + failure.Where; test.want != "" && strings.HasPrefix(got, test.want) {
				continue
			}
		}
		if got != test.want || err != nil {
			t.Errorf("%s with %q:\n got %q, %v\nwant %q", test.options, test.data, got, err, test.want)
		}
		c.run("DELETE FROM t")
	}
	c.run("BEGIN; TRUNCATE t")
	must.Succeed(t, c.copyIn("COPY t (n) FROM STDIN (FREEZE) WHERE s = 'usual'", "4\n"))
	c.want("[[4 usual 8]]", "SELECT concat_ws(' ', n, s, twice) FROM t")
}

func TestCopyFollowsTheTablesRules(t *testing.T) {
	c := clientLikePostgres(t)
	c.run("CREATE TABLE t (id INT GENERATED ALWAYS AS IDENTITY PRIMARY KEY, next INT REFERENCES t); CREATE TABLE empty (); CREATE VIEW v AS TABLE t")
	must.Succeed(t, c.copyIn("COPY t FROM STDIN", "8\t9\n9\t\\N\n"))
	must.Succeed(t, c.copyIn("COPY t (next) FROM STDIN WHERE id <> 2", "8\n8\n9\n"))
	wantCode(t, c.copyIn("COPY t FROM STDIN", "20\t21\n"), "23503")
	wantCode(t, c.copyIn("COPY v FROM STDIN", "20\t8\n"), "42809")
	c.want("[[1:8 3:9 8:9 9]]", "SELECT string_agg(concat_ws(':', id, next), ' ' ORDER BY id) FROM t")
	must.Succeed(t, c.copyIn("COPY empty FROM STDIN", "\n\n"))
	if got := c.copyOut("COPY empty TO STDOUT"); got != "\n\n" {
		t.Errorf("a table without columns gave %q", got)
	}
	c.run("BEGIN READ ONLY")
	wantCode(t, c.copyIn("COPY t FROM STDIN", ""), "25006")
}

func TestCopyTo(t *testing.T) {
	c := clientLikePostgres(t)
	c.run(`CREATE TABLE t (n INT, s TEXT, twice INT GENERATED ALWAYS AS (2 * n) STORED); CREATE VIEW v AS TABLE t;
		INSERT INTO t VALUES (1, E'a\t"b\\'), (2, ''), (3, NULL)`)
	for _, test := range [][2]string{
		{"t TO STDOUT", "1\ta\\t\"b\\\\\n2\t\n3\t\\N\n"},
		{"t (s, n) TO STDOUT (FORMAT csv, HEADER)", "s,n\n\"a\t\"\"b\\\",1\n\"\",2\n,3\n"},
		{`t TO STDOUT CSV ESCAPE '\' NULL 'x' FORCE QUOTE *`, "\"1\",\"a\t\\\"b\\\\\"\n\"2\",\"\"\n\"3\",x\n"},
		{`(SELECT '\.' AS "a,b") TO STDOUT CSV HEADER`, "\"a,b\"\n\"\\.\"\n"},
		{`(SELECT true, '\x00ff'::bytea, ARRAY['a b'], '€') TO STDOUT (ENCODING 'LATIN9')`, "t\t\\\\x00ff\t{\"a b\"}\t\xa4\n"},
		{"(SELECT '€') TO STDOUT (ENCODING 'LATIN1')", "22P05"},
		{"(SELECT 7::smallint, NULL::text) TO STDOUT BINARY", "PGCOPY\n\xff\r\n\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x02\x00\x00\x00\x02\x00\x07\xff\xff\xff\xff\xff\xff"},
		{"(SELECT 1 / (n - 2) FROM t) TO STDOUT", "22012"},
		{"(DELETE FROM t WHERE n > 1 RETURNING twice) TO STDOUT", "4\n6\n"},
		{"t (n) TO STDOUT", "1\n"},
		{"(DELETE FROM t) TO STDOUT", "0A000"},
		{"v TO STDOUT", "42809"},
		{"nowhere TO STDOUT", "42P01"},
		{"t (twice) TO STDOUT", "42P10"},
		{"t (n, n) TO STDOUT", "42701"},
		{"t (n) TO STDOUT CSV FORCE QUOTE s", "42P10"},
		{"t TO STDOUT (FORMAT xml)", "22023"},
		{"t TO STDOUT (COLOR)", "42601"},
		{"t TO STDOUT (FORMAT csv, FORMAT text)", "42601"},
		{"t TO STDOUT (FORMAT binary, NULL '')", "42601"},
		{"t TO STDOUT (DELIMITER 'ab')", "0A000"},
		{"t TO STDOUT (DELIMITER 'a')", "22023"},
		{"t TO STDOUT (QUOTE '|')", "0A000"},
		{"t TO STDOUT (HEADER MATCH)", "0A000"},
		{"t TO STDOUT (FORMAT csv, NULL 'a,b')", "0A000"},
		{"t TO STDOUT WHERE n > 1", "42601"},
	} {
		if got := c.copyOut("COPY " + test[0]); got != test[1] {
			t.Errorf("COPY %s:\n got %q\nwant %q", test[0], got, test[1])
		}
	}
}

func TestCopyRoundTrips(t *testing.T) {
	c := clientLikePostgres(t)
	c.run(`CREATE TYPE mood AS ENUM ('calm');
		CREATE TABLE t AS SELECT 1.50::numeric(4, 2) a, 0.1::float8 b, E'\r\n\\N,"'::text c, '\x5c00'::bytea d, timestamptz '2030-01-02 03:04:05.678+02' e,
			interval '1 day 2 hours' f, '{"k": [1]}'::jsonb g, ARRAY['x y', NULL] h, 'calm'::mood i, 'p'::char(3) j, date '2030-01-02' k, gen_random_uuid() l;
		CREATE TABLE copied (LIKE t)`)
	for _, format := range []string{"", "CSV", "BINARY"} {
		must.Succeed(t, c.copyIn("COPY copied FROM STDIN "+format, c.copyOut("COPY t TO STDOUT "+format)))
	}
	if got, want := c.copyOut("COPY copied TO STDOUT"), strings.Repeat(c.copyOut("COPY t TO STDOUT"), 3); got != want {
		t.Errorf("\n got %q\nwant %q", got, want)
	}
	c.run("CREATE TABLE many (n BIGINT PRIMARY KEY, s TEXT)")
	count, err := c.CopyFrom(t.Context(), pgx.Identifier{"many"}, []string{"n", "s"}, pgx.CopyFromSlice(20_000, func(i int) ([]any, error) { return []any{i, fmt.Sprint(i)}, nil }))
	must.Succeed(t, err)
	c.want(fmt.Sprintf("[[%d]]", count), "SELECT count(*) FROM many WHERE s = n::text HAVING count(*) = 20000")
}

func copyData(data string) frontend { return &pgproto3.CopyData{Data: []byte(data)} }

func TestCopyMessages(t *testing.T) {
	c, done := likePostgres(t), &pgproto3.CopyDone{}
	in := unnamed("COPY t FROM STDIN")
	c.expect("CREATE TABLE, ready I", query("CREATE TABLE t (n INT)"))
	c.expect("CopyInResponse, COPY 2, CopyOutResponse, CopyData, CopyData, CopyDone, COPY 2, ready I",
		query("COPY t FROM STDIN; COPY t TO STDOUT"), copyData("1\n"), flush, sync, copyData("2\n"), done)
	c.expect("parsed, bound, CopyInResponse, COPY 1, ready I", append(in, sync, copyData("3\n"), done, sync)...)
	c.expect("parsed, bound, CopyInResponse, ERROR 57014, ready I", append(in, copyData("4\n\\.\n"), &pgproto3.CopyFail{Message: "no"}, sync)...)
	c.expect("CopyInResponse, ERROR 22P02, ready I", query("COPY t FROM STDIN"), copyData("5\nx\n"), copyData("6\n"), done)
	c.expect("parsed, bound, NoData, CopyOutResponse, CopyData, CopyDone, COPY 1, ready I",
		parse("", "COPY (SELECT 1) TO STDOUT"), bind("", ""), describe('P', ""), execute("", 0), sync)
	c.expect("gives sum:20, [6], SELECT 1, ready I", query("SELECT sum(n) FROM t"))
}

func TestCopyThatIsCutShort(t *testing.T) {
	s := serveMemory(t, solidserver.Config{MaxMessageBytes: 1000})
	other := s.connect()
	other.run("CREATE TABLE t (s TEXT PRIMARY KEY)")
	begin := func() *rawConn {
		c := hijack(t, s.url())
		c.send(query("COPY t FROM STDIN"), copyData("a\n"))
		m, err := c.Receive()
		if must.Succeed(t, err); summary(m) != "CopyInResponse" {
			t.Fatalf("got %s", summary(m))
		}
		return c
	}
	c := begin()
	other.want("[[true]]", "SELECT bool_and(pg_cancel_backend(pid)) FROM pg_stat_activity WHERE query LIKE 'COPY%'")
	c.awaits("ERROR 57014, ready I")
	begin().expect("ERROR 54000, ready I", copyData(strings.Repeat("x", 900)), copyData(strings.Repeat("x", 900)))
	begin().expect("FATAL 08P01, closed", query("SELECT 1"))
	must.Succeed(t, begin().socket.Close())
	other.run("INSERT INTO t VALUES ('a')") // it waits for any COPY that still has the key
	other.want("[[1]]", "SELECT count(*) FROM t")
}

func TestCopyWithRightsAndTriggers(t *testing.T) {
	s := serveMemory(t, solidserver.Config{})
	c := s.connect()
	c.run(`CREATE TABLE t (n INT, s TEXT DEFAULT 'usual'); CREATE ROLE clerk; GRANT INSERT (n) ON t TO clerk`,
		`CREATE TRIGGER doubling ON t BEFORE INSERT REFERENCING NEW n AS new_n BEGIN new_n := 2 * new_n; END`, "SET ROLE clerk")
	must.Succeed(t, c.copyIn("COPY t (n) FROM STDIN WHERE n > 1", "1\n2\n"))
	wantCode(t, c.copyIn("COPY t FROM STDIN", "1\ta\n"), "42501")
	if got := c.copyOut("COPY t (n) TO STDOUT"); got != "42501" {
		t.Errorf("got %q without the privilege SELECT", got)
	}
	c.run("RESET ROLE")
	must.Succeed(t, c.copyIn("COPY t FROM STDIN (DEFAULT '?', ON_ERROR ignore)", "3\t?\nx\ty\n4\t\\?\n"))
	wantCode(t, c.copyIn("COPY t FROM STDIN (ON_ERROR ignore, REJECT_LIMIT 1)", "x\t\n5\t\nx\t\n"), "22P02")
	c.want("[[4usual 6usual 8?]]", "SELECT string_agg(n || s, ' ' ORDER BY n) FROM t")
}

// BenchmarkLoad compares COPY with inserts of a hundred rows each.
func BenchmarkLoad(b *testing.B) {
	const rows, batch = 50_000, 100
	var text strings.Builder
	var args []any
	for i := range rows {
		fmt.Fprintf(&text, "%d\tname %[1]d\t%[1]d.5\n", i)
		args = append(args, i, fmt.Sprint("name ", i), float64(i)+0.5)
	}
	tuples := make([]string, batch)
	for i := range tuples {
		tuples[i] = fmt.Sprintf("($%d, $%d, $%d)", 3*i+1, 3*i+2, 3*i+3)
	}
	insert, ctx := "INSERT INTO t VALUES "+strings.Join(tuples, ", "), context.Background()
	c := serveMemory(b, solidserver.Config{}).connect()
	run := func(name string, load func() error) {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				c.run("BEGIN; DROP TABLE IF EXISTS t; CREATE TABLE t (id INT PRIMARY KEY, name TEXT, score FLOAT8)")
				must.Succeed(b, load())
				c.run("COMMIT")
			}
		})
	}
	run("copy", func() error {
		_, err := c.PgConn().CopyFrom(ctx, strings.NewReader(text.String()), "COPY t FROM STDIN")
		return err
	})
	run("inserts", func() error {
		var all pgx.Batch
		for i := 0; i < len(args); i += 3 * batch {
			all.Queue(insert, args[i:i+3*batch]...)
		}
		return c.SendBatch(ctx, &all).Close()
	})
}
