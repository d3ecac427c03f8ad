package matview_test

import (
	"context"
	"database/sql"
	"fmt"
	"math/rand/v2"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/solidgo/solidgo/internal/testing/answer"
)

const tables = `
	CREATE TABLE p (id INT PRIMARY KEY, g TEXT, w INT);
	CREATE TABLE c (id INT PRIMARY KEY, p INT REFERENCES p ON UPDATE CASCADE ON DELETE CASCADE, d NUMERIC, f DOUBLE PRECISION);
	CREATE TABLE bag (n INT, g TEXT);
	CREATE VIEW heavy AS SELECT id, g FROM p WHERE w > 1`

// queries define the views v0, v1 and so on. The first solitaryViews need no lock of their own.
var queries = []string{
	`SELECT n, upper(g) AS g FROM bag WHERE n % 3 <> 0`,
	`SELECT p, count(*) AS n, count(d) AS nd, sum(d) AS sd, avg(d) AS ad, sum(f) AS sf, avg(f) AS af FROM c GROUP BY p`,
	`SELECT count(*) AS n, sum(w) FILTER (WHERE g = 'a') AS s, avg(w) AS a FROM p`,
	`SELECT n % 2 AS odd, sum(sd) AS s FROM v1 GROUP BY 1 ORDER BY 2`,
	`SELECT g, d FROM p JOIN c ON c.p = p.id WHERE w IS DISTINCT FROM 0`,
	`SELECT heavy.g, sum(n * d) + count(*) AS s FROM heavy JOIN c ON c.p = heavy.id JOIN bag ON bag.g = heavy.g GROUP BY heavy.g`,
	`SELECT x.n, y.g FROM bag x JOIN bag y ON x.n = y.n + 1`,
	`SELECT c.id, v1.n FROM c JOIN v1 USING (p)`,
	`SELECT count(*) AS n FROM p a, p b, p c, p d, p e WHERE a.w = b.id AND b.w = c.id AND c.w = d.id AND d.w = e.id`,
	`SELECT g, min(d) AS low, count(DISTINCT f) AS kinds FROM p LEFT JOIN c ON c.p = p.id GROUP BY g HAVING count(*) > 1`,
	`SELECT g FROM bag WHERE n NOT IN (SELECT id FROM p) UNION ALL SELECT DISTINCT g FROM v4`,
	`SELECT g, count(*) AS n FROM v10 GROUP BY g`,
	`SELECT c.id, n, one FROM c LEFT JOIN (SELECT n, 1 AS one FROM bag) b ON n = c.p`,
	`SELECT p.g, count(n) AS n, sum(d) AS s FROM bag RIGHT JOIN p USING (g) JOIN c ON c.p = p.id GROUP BY p.g`,
	`SELECT g, n, w FROM bag FULL JOIN p USING (g)`,
}

const solitaryViews = 4

func openWithViews(t *testing.T, count int) *sql.DB {
	setup := tables
	for i, query := range queries[:count] {
		setup += fmt.Sprintf("; CREATE MATERIALIZED VIEW v%d AS %s", i, query)
	}
	return open(t, setup)
}

func compareViews(q answer.Querier, count int) error {
	for i, query := range queries[:count] {
		got, err := answer.Of(q, fmt.Sprint("SELECT * FROM v", i))
		if err != nil {
			return err
		}
		want, err := answer.Of(q, query)
		if err != nil {
			return err
		}
		got.Sort()
		want.Sort()
		if err := answer.Compare(got, want, 0); err != nil {
			return fmt.Errorf("v%d differs from its query: %w", i, err)
		}
	}
	return nil
}

// In writes, # is a small number, $ text, ~ a decimal and ^ a float that sums without rounding.
var writes = []string{
	`INSERT INTO p VALUES (#, $, #), (#, $, #) ON CONFLICT DO NOTHING`,
	`INSERT INTO p VALUES (#, $, #) ON CONFLICT (id) DO UPDATE SET g = excluded.g`,
	`INSERT INTO c SELECT id * 8 + #, id, ~, ^ FROM p WHERE id >= # ON CONFLICT DO NOTHING`,
	`INSERT INTO c VALUES (# + 100, #, ~, ^)`,
	`INSERT INTO bag VALUES (#, $), (#, $)`,
	`UPDATE p SET w = #, g = $ WHERE id = #`,
	`UPDATE p SET id = 7 - id`,
	`UPDATE c SET d = ~, f = ^ WHERE id % 8 = #`,
	`UPDATE c SET p = # WHERE id % 8 = #`,
	`UPDATE bag SET n = (n + 1) % 8 WHERE g = $`,
	`DELETE FROM p WHERE id = #`,
	`DELETE FROM c WHERE id % 8 = #`,
	`DELETE FROM bag WHERE n IN (#, #)`,
	`WITH gone AS (DELETE FROM p WHERE id = # RETURNING *) INSERT INTO bag SELECT w, g FROM gone`,
	`MERGE INTO p USING (SELECT DISTINCT n FROM bag) b ON id = n WHEN MATCHED AND w = # THEN DELETE WHEN MATCHED THEN UPDATE SET w = # WHEN NOT MATCHED AND n >= 0 THEN INSERT VALUES (n, $, #)`,
}

func randomWrite(r *rand.Rand) string {
	choices := map[rune][]string{
		'#': strings.Fields("0 1 2 3 4 5 6 7"), '$': strings.Fields("'a' 'b' 'c' NULL"),
		'~': strings.Fields("1 -2.5 0.125 0.00 99999999999999999999.1 NULL"), '^': strings.Fields("0.5 -3 1024.25 NULL"),
	}
	var b strings.Builder
	for _, c := range writes[r.IntN(len(writes))] {
		if from := choices[c]; from != nil {
			b.WriteString(from[r.IntN(len(from))])
		} else {
			b.WriteRune(c)
		}
	}
	return b.String()
}

func TestViewsEqualTheirQueries(t *testing.T) {
	for seed := range uint64(3) {
		r, db := rand.New(rand.NewPCG(seed, 0)), openWithViews(t, len(queries))
		for range 25 {
			tx, err := db.Begin()
			if err != nil {
				t.Fatal(err)
			}
			for step := range 10 {
				statement := randomWrite(r)
				switch {
				case step == 0 || r.IntN(20) == 0:
					statement = "SAVEPOINT s"
				case r.IntN(20) == 0:
					statement = []string{"ROLLBACK TO s", "TRUNCATE bag", "REFRESH MATERIALIZED VIEW v1"}[r.IntN(3)]
				}
				if _, err = tx.Exec(statement); err == nil || hasCode(err, "23503", "23505") {
					err = compareViews(tx, len(queries))
				}
				if err != nil {
					t.Fatalf("seed %d, after %s: %v", seed, statement, err)
				}
			}
			if err := []func() error{tx.Rollback, tx.Commit, tx.Commit}[r.IntN(3)](); err != nil {
				t.Fatal(err)
			}
		}
	}
}

func TestViewsUnderConcurrentWriters(t *testing.T) {
	for round, count := range []int{solitaryViews, 8, len(queries), solitaryViews, len(queries)} {
		db, pessimistic := openWithViews(t, count), round >= 3
		if pessimistic {
			if _, err := db.Exec(`ALTER DATABASE dba SET READ_COMMITTED_SNAPSHOT OFF`); err != nil {
				t.Fatal(err)
			}
		}
		var group sync.WaitGroup
		var commits atomic.Int64
		for seed := range uint64(6) {
			group.Go(func() {
				r := rand.New(rand.NewPCG(seed, 1))
				for range 40 {
					switch err := randomTransaction(db, r, count, pessimistic); {
					case err == nil:
						commits.Add(1)
					case !hasCode(err, "40001", "40P01"):
						t.Errorf("%d views, seed %d: %v", count, seed, err)
						return
					}
				}
			})
		}
		group.Wait()
		if err := compareViews(db, count); err != nil || commits.Load() < 40 {
			t.Errorf("%d views, %d commits: %v", count, commits.Load(), err)
		}
	}
}

// randomTransaction also compares the views, if its level keeps phantoms out.
func randomTransaction(db *sql.DB, r *rand.Rand, views int, pessimistic bool) error {
	levels := []sql.IsolationLevel{sql.LevelReadUncommitted, sql.LevelReadCommitted, sql.LevelRepeatableRead, sql.LevelSerializable}
	level := levels[r.IntN(len(levels))]
	tx, err := db.BeginTx(context.Background(), &sql.TxOptions{Isolation: level})
	if err != nil {
		return err
	}
	defer tx.Rollback()
	for range 1 + r.IntN(3) {
		statement := randomWrite(r)
		if _, err := tx.Exec(statement); err != nil && !hasCode(err, "23503", "23505") {
			return fmt.Errorf("%s: %w", statement, err)
		}
	}
	if level == sql.LevelSerializable || level == sql.LevelRepeatableRead && !pessimistic {
		if err := compareViews(tx, views); err != nil {
			return err
		}
	}
	return tx.Commit()
}
