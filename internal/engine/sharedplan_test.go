package engine_test

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/solidgo/solidgo"
	"github.com/solidgo/solidgo/internal/engine"
	"github.com/solidgo/solidgo/internal/testing/dbtest"
	"github.com/solidgo/solidgo/internal/testing/must"
)

// sharer runs texts with the cache of shapes and without. A comment that never comes again keeps a text out of it.
type sharer struct {
	t       *testing.T
	conn    *sql.Conn
	session *engine.Session
	serial  int
	// unparsed counts the texts that were served by the plan of another.
	unparsed int
}

func newSharer(t *testing.T, conn *sql.Conn) *sharer {
	session, err := dbtest.SessionOf(conn)
	must.Succeed(t, err)
	return &sharer{t: t, conn: conn, session: session}
}

func (s *sharer) alone(text string) string {
	s.serial++
	return fmt.Sprintf("/*%07d*/%s", s.serial, text)
}

func shared(text string) string { return "/*0000000*/" + text }

// teach has the cache learn the shape of a text, and a plan for it.
func (s *sharer) teach(text string) {
	for range 3 {
		_, _, _ = s.session.PlanOf(shared(text)) // an error shows when the text is run
	}
}

// outcome spells all that a program can see of a text, which it then undoes.
func (s *sharer) outcome(text string) string {
	s.session.ForgetTexts()
	dbtest.Exec(s.t, s.conn, "BEGIN")
	defer dbtest.Exec(s.t, s.conn, "ROLLBACK")
	var columns []string
	var printed string
	rows, err := s.conn.QueryContext(context.Background(), text)
	if err == nil {
		types, _ := rows.ColumnTypes() // which fails only for closed rows
		for _, c := range types {
			nullable, _ := c.Nullable()
			length, _ := c.Length()
			precision, scale, _ := c.DecimalSize()
			columns = append(columns, fmt.Sprint(c.Name(), c.DatabaseTypeName(), nullable, length, precision, scale))
		}
		printed, err = dbtest.PrintRows(rows)
		rows.Close()
	}
	if failure, ok := errors.AsType[*solidgo.Error](err); ok {
		return strings.ReplaceAll(fmt.Sprintf("%#v", *failure), text[:len(shared(""))], "")
	}
	values := strings.Split(printed, ", ")
	slices.Sort(values)
	return fmt.Sprint(columns, values, err)
}

var valuePattern = regexp.MustCompile(`\$\d+|'([^']|'')*'|-?\b\d+(\.\d+)?\b`)

func (s *sharer) plan(text string) (plan string, unparsed bool) {
	lines, unparsed, _ := s.session.PlanOf(text) // an error shows when the text is run
	return valuePattern.ReplaceAllString(strings.Join(lines, "\n"), "?"), unparsed
}

func (s *sharer) compareOutcomes(text string) {
	s.t.Helper()
	if _, unparsed := s.plan(shared(text)); unparsed {
		s.unparsed++
	}
	want := s.outcome(s.alone(text))
	// A text that gives two outcomes by itself reads the clock, a sequence or the like.
	if got := s.outcome(shared(text)); got != want && s.outcome(s.alone(text)) == want {
		s.t.Errorf("%.2000s\ngot  %.500s\nwant %.500s", text, got, want)
	}
}

func (s *sharer) comparePlans(text string) {
	s.t.Helper()
	s.plan(s.alone(text)) // which may gather statistics
	want, _ := s.plan(s.alone(text))
	if got, _ := s.plan(shared(text)); got != want {
		s.t.Errorf("%s\ngot the plan\n%s\nwant\n%s", text, got, want)
	}
}

const sharedSchema = `
	CREATE DOMAIN positive AS int CHECK (VALUE > 0);
	CREATE TYPE mood AS ENUM ('sad', 'glad');
	CREATE TABLE item (id int PRIMARY KEY, tenant int, state varchar(8), name text, price numeric(6, 2), small smallint,
		count positive, mood mood, at timestamptz, day date, code char(3), doc jsonb, class regclass, password text);
	INSERT INTO item (id, tenant, state, name, price, day, at)
		SELECT i, CASE WHEN i % 2 = 0 THEN 1 ELSE i % 500 END, CASE WHEN i % 100 = 0 THEN 'new' ELSE 'done' END, 'n' || i, i / 4.0,
			DATE '2020-01-01' + i % 50, TIMESTAMPTZ '2020-01-01 00:00Z' + i * INTERVAL '1 hour'
		FROM generate_series(1, 2000) i;
	CREATE INDEX ON item (tenant);
	CREATE INDEX ON item (name);
	CREATE INDEX ON item (price) WHERE state = 'new';
	CREATE INDEX ON item ((id % 100));
	CREATE UNIQUE INDEX ON item ((id + 1));
	ANALYZE;
	SET TIME ZONE 'Asia/Tokyo'`

func TestShapesAreInvisible(t *testing.T) {
	integers := "5|6|0|007|32768|2147483647|2147483648|2147483649|9223372036854775807|9223372036854775808|1.0|1.50|2.555|1e2|1_0|0b0|0x1|'7'|'x'"
	moments := "'2020-01-02 00:00Z'|'2020-01-03 00:00Z'|'2020-01-02 09:00'|'2020-01-03 09:00'|'2020-01-02 00:00:00.0000004Z'|'never'|'2020-02-30'"
	// Each text is run with all of the values. shares says that its second is served by the plan of its first.
	cases := []struct {
		text, values string
		shares       bool
	}{
		{"SELECT name FROM item WHERE id = %s", integers, true},
		{"SELECT name FROM item WHERE %s = id;", integers, true},
		{"SELECT name FROM item WHERE id + 2147483647 * 0 = -%s", integers, true},
		{"SELECT name FROM item WHERE id IN (%s, 9) LIMIT 5", integers, true},
		{"SELECT a.name FROM item a JOIN item b ON a.id = b.tenant WHERE b.id = %s", integers, true},
		{"UPDATE item SET small = %s WHERE id = 1 RETURNING small", integers, true},
		{"UPDATE item SET tenant = tenant + -%s WHERE id = 1 RETURNING tenant", integers, true},
		{"UPDATE item SET price = price * %s WHERE id = 1 RETURNING price", integers, true},
		{"INSERT INTO item (id, price, count) VALUES (0, %s, %[1]s), (-1, 1, 1) RETURNING price, count", integers, true},
		{"INSERT INTO item (id) VALUES (%s) ON CONFLICT ((id + 1)) DO UPDATE SET small = %[1]s RETURNING id, small", integers, true},
		{"INSERT INTO item (id) VALUES (1) ON CONFLICT ((id + %s)) DO NOTHING", "1|2", false},
		{"UPDATE item SET state = %s, code = %[1]s WHERE id = 1 RETURNING state, code", `'a'|'b'|'it''s'|''|'abc  '|'far too long'|E'\''|N'a '|'a'` + "\n'b'|'\xff'|'\x00'", true},
		{"UPDATE item SET mood = %s WHERE id = 1 RETURNING mood", "'sad'|'glad'|'mad'", true},
		{"UPDATE item SET doc = %s::jsonb WHERE id = 1 RETURNING doc", `'{}'|'[1]'|'{'|'"\u0000"'`, true},
		{"UPDATE item SET at = %s WHERE id = 1 RETURNING at", moments, true},
		{"SELECT id FROM item WHERE at = %s::timestamptz", moments, true},
		{"SELECT id FROM item WHERE id < 9 AND day = TIMESTAMP %s", "'2020-01-02'|'2020-01-03'|'2020-01-03 01:00'", false},
		{"UPDATE item SET at = at + INTERVAL %s DAY WHERE id = 1 RETURNING at", "'1'|'2'|'1 hour'|'x'", true},
		{"UPDATE item SET class = %s WHERE id = 1 RETURNING class", "'item'|'pg_class'|'nothing'", false},
		{"SELECT id, name FROM item WHERE id < 12 ORDER BY %s DESC LIMIT 1", "1|2|3", false},
		{"SELECT id FROM item WHERE id < 12 ORDER BY id LIMIT %s", "1|2|0", false},
		{"SELECT %s FROM item WHERE id = 1", integers, false},
		{"SELECT id FROM item WHERE id = '12345'::varchar(%s)::int", "1|2|0", false},
		{"SELECT id / %s FROM item WHERE id < 9 GROUP BY id / 2", "2|3", false},
		{"SELECT id FROM item WHERE tenant = %s ORDER BY id LIMIT 3", "499|497|1|2", true},
		{"SELECT id FROM item WHERE tenant IN (%s, 5)", "499|497|1", true},
		{"SELECT name FROM item WHERE tenant > %s", "490|491|0|250|499", true},
		{"SELECT name FROM item WHERE id BETWEEN %s", "1 AND 200|201 AND 400|1 AND 2000|9 AND 1", true},
		{"SELECT name FROM item WHERE state = %s AND price = 25", "'done'|'new'|'old'", false},
		{"SELECT name FROM item WHERE state = 'new' AND price = %s", "25|50|75.0", true},
		{"SELECT id FROM item WHERE name LIKE %s", "'%%99'|'n199%%'", false},
		{"SELECT id FROM item WHERE id %% %s = 3", "7|100", false},
		{"SELECT id FROM item WHERE id %% 100 = %s", "7|8", true},
		{"SELECT id FROM item WHERE 1 = %s OR id = 3", "1|2", false},
		{"SELECT id FROM item WHERE id > 1900 AND id > %s", "5|1990", false},
		{"SELECT id FROM item WHERE (id = 1 AND small = 2) OR (id = %s AND price = 3)", "2|1", false},
		{"SELECT id FROM (SELECT 1 AS k, id FROM item) x WHERE k = %s OR id = 3", "1|2", false},
		{"SELECT id FROM item WHERE rownum <= %s", "1|2", false},
		{"UPDATE item SET password = %s WHERE id = 1", "'a'|'b'", false},
	}
	for _, dialect := range []string{"solid", "postgres"} {
		t.Run(dialect, func(t *testing.T) {
			s := newSharer(t, dbtest.Conn(t, dbtest.Open(t, ":memory:?dialect="+dialect)))
			dbtest.Exec(t, s.conn, sharedSchema)
			for _, c := range cases {
				values := strings.Split(c.values, "|")
				s.teach(fmt.Sprintf(c.text, values[0]))
				if _, unparsed := s.plan(shared(fmt.Sprintf(c.text, values[1]))); unparsed != c.shares {
					t.Errorf("%s: shares a plan: %v, want %v", c.text, unparsed, c.shares)
				}
				for _, v := range slices.Concat(values, values) {
					text := fmt.Sprintf(c.text, v)
					if s.compareOutcomes(text); strings.HasPrefix(text, "SELECT") {
						s.comparePlans(text)
					}
					s.teach(text)
				}
			}
		})
	}
}

func TestShapesFollowTheSchema(t *testing.T) {
	conn := dbtest.Conn(t, dbtest.Open(t, ":memory:", "CREATE TABLE t (id int PRIMARY KEY, v int); INSERT INTO t VALUES (1, 1), (2, 2)"))
	s := newSharer(t, conn)
	s.teach("SELECT * FROM t WHERE v = 1")
	prepared, err := conn.PrepareContext(t.Context(), shared("SELECT * FROM t WHERE v = 2"))
	must.Succeed(t, err)
	defer prepared.Close()
	for range 2 {
		var id, v int
		if err := prepared.QueryRow().Scan(&id, &v); err != nil || id != 2 {
			t.Errorf("the prepared text gave %d, %v", id, err)
		}
	}
	dbtest.Exec(t, conn, "ALTER TABLE t ALTER v TYPE numeric(3, 1)")
	dbtest.ExpectRows(t, conn, "1 1.0", shared("SELECT * FROM t WHERE v = 01"))
	dbtest.Exec(t, conn, "ALTER TABLE t DROP v")
	s.compareOutcomes("SELECT * FROM t WHERE v = 222")
}
