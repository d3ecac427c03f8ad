package ddl_test

import (
	"database/sql"
	"errors"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/solidgo/solidgo"
)

func open(t testing.TB, dsn string, setup ...string) *sql.DB {
	t.Helper()
	db, err := sql.Open("solidgo", dsn)
	if err != nil {
		t.Fatal(err)
	}
	run(t, db, setup...)
	return db
}

func run(t testing.TB, db *sql.DB, statements ...string) {
	t.Helper()
	for _, text := range statements {
		if _, err := db.Exec(text); err != nil {
			t.Fatalf("%.100s: %v", text, err)
		}
	}
}

func count(t testing.TB, db *sql.DB, query string) (n int) {
	t.Helper()
	if err := db.QueryRow(query).Scan(&n); err != nil {
		t.Fatalf("%s: %v", query, err)
	}
	return n
}

func codeOf(err error) string {
	if e, ok := errors.AsType[*solidgo.Error](err); ok {
		return e.Code
	}
	return fmt.Sprint(err)
}

func TestColumnLimit(t *testing.T) {
	columns := make([]string, 1600)
	for i := range columns {
		columns[i] = fmt.Sprintf("c%d INT DEFAULT %[1]d", i)
	}
	db := open(t, ":memory:", "CREATE TABLE wide ("+strings.Join(columns, ", ")+")", "INSERT INTO wide DEFAULT VALUES", "CREATE INDEX ON wide ((c1 + c1599))")
	defer db.Close()
	if _, err := db.Exec("ALTER TABLE wide ADD more INT"); codeOf(err) != "54011" {
		t.Errorf("got %v, want 54011", err)
	}
	run(t, db, "ALTER TABLE wide DROP c0, ADD more INT DEFAULT 5")
	if n := count(t, db, "SELECT more FROM wide WHERE c1 + c1599 = 1600"); n != 5 {
		t.Errorf("got %d, want 5", n)
	}
}

func TestCreateTableAsTakesArguments(t *testing.T) {
	db := open(t, ":memory:")
	defer db.Close()
	if _, err := db.Exec("CREATE TABLE t AS SELECT n FROM generate_series(1, ?) AS n", 4); err != nil {
		t.Fatal(err)
	}
	if n := count(t, db, "SELECT sum(n) FROM t"); n != 10 {
		t.Errorf("got %d, want 10", n)
	}
}

// Writers add rows to two linked tables while two connections change those tables in
// every way that keeps their rows. No acknowledged row may be lost, nor any constraint.
func TestChangesBesideWriters(t *testing.T) {
	path := filepath.Join(t.TempDir(), "test.db")
	db := open(t, path+"?durability=relaxed",
		"CREATE TABLE parent (id INT PRIMARY KEY, v INT)",
		"CREATE TABLE child (id SERIAL PRIMARY KEY, parent INT NOT NULL REFERENCES parent ON DELETE CASCADE, v INT)")
	changes := []string{
		"ALTER TABLE %s ALTER v TYPE BIGINT USING v + 0", "ALTER TABLE %s ALTER v TYPE INT",
		"ALTER TABLE %s ADD IF NOT EXISTS extra TEXT DEFAULT 'x'", "ALTER TABLE %s DROP IF EXISTS extra",
		"CREATE INDEX IF NOT EXISTS %s_twice ON %[1]s ((v * 2))", "DROP INDEX IF EXISTS %s_twice",
		"CREATE INDEX IF NOT EXISTS wider ON child (parent, v) -- %s", "DROP INDEX IF EXISTS wider -- %s",
		"ALTER TABLE %s DROP CONSTRAINT IF EXISTS counted, ADD CONSTRAINT counted CHECK (v = 1)",
		"CREATE TABLE IF NOT EXISTS %s_note (id INT REFERENCES %[1]s)", "DROP TABLE IF EXISTS %s_note",
		"ALTER TABLE %s SET PESSIMISTIC", "ALTER TABLE %s SET OPTIMISTIC",
	}
	// persist repeats a statement that was the victim of a deadlock.
	persist := func(text string, args ...any) {
		_, err := db.Exec(text, args...)
		for codeOf(err) == "40P01" {
			_, err = db.Exec(text, args...)
		}
		if err != nil {
			t.Errorf("%s: %v", text, err)
		}
	}
	const writers, rounds = 3, 60
	var group sync.WaitGroup
	for w := range writers {
		group.Go(func() {
			for i := range rounds {
				id := w*rounds + i
				persist("INSERT INTO parent (id, v) VALUES (?, 1)", id)
				persist("INSERT INTO child (parent, v) VALUES ($1, 1), ($1, 1)", id)
				persist("SELECT sum(c.v) FROM parent p JOIN child c ON c.parent = p.id WHERE p.id = ?", id)
				if i%2 == 1 {
					persist("DELETE FROM parent WHERE id = ?", id)
				}
			}
		})
	}
	for seed := range uint64(2) {
		group.Go(func() {
			random := rand.New(rand.NewPCG(seed, 0))
			for range 2 * rounds {
				persist(fmt.Sprintf(changes[random.IntN(len(changes))], []string{"parent", "child"}[random.IntN(2)]))
			}
		})
	}
	group.Wait()
	if err := db.Close(); err != nil {
		t.Fatal(err)
	}
	db = open(t, path)
	defer db.Close()
	for query, want := range map[string]int{
		"SELECT sum(v) FROM parent": writers * rounds / 2,
		"SELECT sum(v) FROM child":  writers * rounds,
		"SELECT count(*) FROM parent p JOIN child c ON c.parent = p.id WHERE c.v * 2 = 2": writers * rounds,
	} {
		if got := count(t, db, query); got != want {
			t.Errorf("%s: got %d, want %d", query, got, want)
		}
	}
}
