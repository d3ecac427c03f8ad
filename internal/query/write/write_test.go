package write_test

import (
	"database/sql"
	"errors"
	"testing"

	"github.com/solidgo/solidgo"
)

func open(tb testing.TB, setup string) *sql.DB {
	tb.Helper()
	db, err := sql.Open("solidgo", ":memory:")
	if err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(func() { db.Close() })
	if _, err := db.Exec(setup); err != nil {
		tb.Fatal(err)
	}
	return db
}

func TestErrorsNameWhatIsAtFault(t *testing.T) {
	db := open(t, `
		CREATE TABLE p (id INT PRIMARY KEY, a INT NOT NULL CHECK (a > 0), b INT, UNIQUE (a, b));
		CREATE TABLE c (p INT REFERENCES p);
		INSERT INTO p VALUES (1, 1, 1);
		INSERT INTO c VALUES (1)`)
	for statement, want := range map[string][4]string{
		`INSERT INTO p VALUES (1, 2, 2)`: {"23505", "p_pkey", "p", "id"},
		`INSERT INTO p VALUES (2, 1, 1)`: {"23505", "p_a_b_key", "p", ""},
		`UPDATE p SET a = NULL`:          {"23502", "", "p", "a"},
		`UPDATE p SET a = 0`:             {"23514", "p_a_check", "p", "a"},
		`UPDATE c SET p = 2`:             {"23503", "c_p_fkey", "c", "p"},
		`DELETE FROM p`:                  {"23503", "c_p_fkey", "c", "p"},
	} {
		_, err := db.Exec(statement)
		var e *solidgo.Error
		if !errors.As(err, &e) {
			t.Fatalf("%s: %v", statement, err)
		}
		if got := [4]string{e.Code, e.Constraint, e.Table, e.ColumnName}; got != want {
			t.Errorf("%s: got %q, want %q", statement, got, want)
		}
	}
}

func TestLastInsertIDIsTheLastGenerated(t *testing.T) {
	db := open(t, `CREATE TABLE t (id SERIAL PRIMARY KEY)`)
	result, err := db.Exec(`INSERT INTO t VALUES (DEFAULT), (10), (DEFAULT), (5)`)
	if err != nil {
		t.Fatal(err)
	}
	if id, err := result.LastInsertId(); id != 11 || err != nil {
		t.Errorf("got %d, %v; want 11", id, err)
	}
}

func BenchmarkPreparedWrite(b *testing.B) {
	for name, statement := range map[string]string{
		"insert":      `INSERT INTO plain VALUES (?, 7, 'some text')`,
		"constrained": `INSERT INTO constrained VALUES (?, 1, 'some text')`,
		"update":      `UPDATE parent SET n = ? WHERE id = 1`,
	} {
		b.Run(name, func(b *testing.B) {
			db := open(b, `
				CREATE TABLE parent (id INT PRIMARY KEY, n INT);
				CREATE TABLE plain (id INT PRIMARY KEY, n INT, note TEXT);
				CREATE TABLE constrained (id INT PRIMARY KEY, n INT NOT NULL REFERENCES parent, note TEXT CHECK (note <> ''));
				INSERT INTO parent VALUES (1, 0)`)
			tx, err := db.Begin()
			if err != nil {
				b.Fatal(err)
			}
			defer tx.Rollback()
			prepared, err := tx.Prepare(statement)
			if err != nil {
				b.Fatal(err)
			}
			b.ReportAllocs()
			for i := 0; b.Loop(); i++ {
				if _, err := prepared.Exec(i); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
