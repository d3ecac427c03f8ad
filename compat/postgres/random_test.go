//go:build unix

package postgres

import (
	"database/sql"
	"flag"
	"fmt"
	"testing"

	"github.com/solidgo/solidgo/internal/testing/answer"
	"github.com/solidgo/solidgo/internal/testing/querygen"
)

const queriesPerSeed = 500

var seeds = flag.Uint64("seeds", 20, "how many random databases to query")

// TestRandomQueries gives the odd seeds' tables indexes, in SolidGo alone.
func TestRandomQueries(t *testing.T) {
	t.Parallel()
	postgres := startPostgres(t)
	for seed := range *seeds {
		t.Run(fmt.Sprint("seed", seed), func(t *testing.T) {
			g, solid := querygen.New(seed), open(t, "solidgo", ":memory:")
			tables := g.Tables()
			execAll(t, postgres, "DROP SCHEMA public CASCADE", "CREATE SCHEMA public")
			execAll(t, postgres, append(tables, "ANALYZE")...)
			execAll(t, solid, tables...)
			if seed%2 == 1 {
				execAll(t, solid, g.Indexes()...)
			}
			for range queriesPerSeed {
				query := g.Query()
				if err := compare(solid, postgres, query); err != nil {
					t.Errorf("%s\n%v", query.SQL, err)
				}
			}
		})
	}
}

func compare(solid, postgres *sql.DB, query querygen.Query) error {
	want, err := ask(postgres, query)
	if err != nil {
		return fmt.Errorf("in PostgreSQL: %w", err)
	}
	got, err := ask(solid, query)
	if err != nil {
		return err
	}
	return answer.Compare(got, want, 0)
}

// ask undoes whatever the query writes.
func ask(db *sql.DB, query querygen.Query) (answer.Rows, error) {
	tx, err := db.Begin()
	if err != nil {
		return nil, err
	}
	defer tx.Rollback()
	rows, err := answer.Of(tx, query.SQL)
	if !query.Ordered {
		rows.Sort()
	}
	return rows, err
}
