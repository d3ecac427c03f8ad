package optimizer_test

import (
	"database/sql"
	"fmt"
	"strings"
	"testing"
)

// joinShapes give the condition that ties table i to an earlier one.
var joinShapes = map[string]func(i int) string{
	"chain":  func(i int) string { return fmt.Sprintf("t%d.next = t%d.id", i-1, i) },
	"star":   func(i int) string { return fmt.Sprintf("t0.next + %d - %[1]d = t%[1]d.id", i) },
	"clique": func(i int) string { return fmt.Sprintf("t%d.id = t%d.id", i-1, i) },
}

func openRing(t testing.TB) *sql.DB {
	return open(t, "CREATE TABLE ring (id INT PRIMARY KEY, next INT)",
		"INSERT INTO ring SELECT i, (i + 1) % 10 FROM generate_series(0, 9) AS g(i)")
}

// wideJoin lists its tables in an order in which no two neighbours are joined.
func wideJoin(shape string, tables int) string {
	var from, where []string
	for i := range tables {
		from = append(from, fmt.Sprint("ring t", i*7%tables))
		if i > 0 {
			where = append(where, joinShapes[shape](i))
		}
	}
	return "SELECT count(*) FROM " + strings.Join(from, ", ") + " WHERE " + strings.Join(where, " AND ")
}

// A single cross product too many would keep these from ending.
func TestWideJoins(t *testing.T) {
	db := openRing(t)
	for shape := range joinShapes {
		for _, tables := range []int{8, 17, 64, 100, 128} {
			if got := mustQuery(t, db, wideJoin(shape, tables)); got != "10" {
				t.Errorf("a %s of %d tables has %s rows, want 10", shape, tables, got)
			}
		}
	}
}

func TestJoinOfMoreTablesThanAreOrderedTogether(t *testing.T) {
	query := "SELECT count(*) FROM ring t0"
	for i := 1; i < 300; i++ {
		query += fmt.Sprintf(" JOIN ring t%d ON %s", i, joinShapes["chain"](i))
	}
	if got := mustQuery(t, openRing(t), query); got != "10" {
		t.Errorf("got %s rows, want 10", got)
	}
}

// Each of these takes time exponential in its depth unless the optimizer limits itself.
func TestDeepNesting(t *testing.T) {
	db := openRing(t)
	for _, layer := range []string{
		"SELECT id + id - id AS id FROM (%s) s",
		"SELECT s.id + r.id - s.id AS id FROM (%s) s JOIN ring r ON r.id = s.id",
		"SELECT s.id FROM (%s) s JOIN ring r ON r.id = s.id JOIN ring q ON q.next = s.id GROUP BY s.id",
		"SELECT r.id FROM ring r LEFT JOIN (%s) s ON r.id = s.id ORDER BY r.id",
		"SELECT id FROM ring WHERE id IN (%s)",
		"SELECT r.id FROM ring r, LATERAL (SELECT DISTINCT id FROM (%s) s WHERE s.id = r.id) l WHERE r.id = 3",
	} {
		query := "SELECT id FROM ring"
		for range 40 {
			query = fmt.Sprintf(layer, query)
		}
		if got := mustQuery(t, db, "SELECT id FROM ("+query+") s WHERE id = 3"); got != "3" {
			t.Errorf("%s: got %q, want 3", layer, got)
		}
	}
}

func TestLongConditions(t *testing.T) {
	const terms = 5000
	db := openRing(t)
	for _, c := range []struct{ term, operator, want string }{
		{"a.id = %d", " OR ", "10"},
		{"a.id <> %d + 1", " AND ", "1"},
		{"a.id < %d + 1", " AND ", "1"},
		{"a.id = %d AND b.next = 1", " OR ", "1"},
		{"a.id = %d AND b.id = %[1]d", " OR ", "10"},
		{"(a.id, a.next) = (%d, 1)", " OR ", "1"},
		{"(a.id = %d OR b.next > 0 OR NULL)", " AND ", "9"},
	} {
		list := make([]string, terms)
		for i := range list {
			list[i] = fmt.Sprintf(c.term, i)
		}
		query := "SELECT count(*) FROM ring a JOIN ring b ON a.id = b.id WHERE " + strings.Join(list, c.operator)
		if got := mustQuery(t, db, query); got != c.want {
			t.Errorf("%s%s...: got %s rows, want %s", c.term, c.operator, got, c.want)
		}
	}
}

// BenchmarkExplain measures parsing, binding, planning and printing together.
func BenchmarkExplain(b *testing.B) {
	db := openRing(b)
	run := func(name, query string) {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				mustQuery(b, db, "EXPLAIN (COSTS OFF) "+query)
			}
		})
	}
	run("point", "SELECT next FROM ring WHERE id = 3")
	for _, shape := range []string{"chain", "star", "clique"} {
		for _, tables := range []int{17, 100} {
			run(fmt.Sprint(shape, tables), wideJoin(shape, tables))
		}
	}
}
