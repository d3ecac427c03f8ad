//go:build unix

package clients

import (
	"path/filepath"
	"regexp"
	"testing"
)

// incidental matches the lines of a dump that name the server's version, or hold a random key.
var incidental = regexp.MustCompile(`(?m)^(-- Dumped from|\\restrict|\\unrestrict) .*\n`)

func (db database) dump(t *testing.T, args ...string) string {
	t.Helper()
	return incidental.ReplaceAllString(db.tool(t, "pg_dump", args...), "")
}

// restoredInPostgres returns PostgreSQL's dump of what a script makes there. Every dump that is compared goes through
// it once, because PostgreSQL respells some expressions when it reads its own dump.
func restoredInPostgres(t *testing.T, script string) string {
	t.Helper()
	postgres, _ := newDatabases(t)
	postgres.psql(t, script)
	return postgres.dump(t)
}

func TestDumpsGoBothWays(t *testing.T) {
	postgres, solid := newDatabases(t)
	postgres.loadShop(t)
	solid.loadShop(t)
	original := postgres.dump(t)
	want := restoredInPostgres(t, original)

	t.Run("to PostgreSQL", func(t *testing.T) { sameText(t, restoredInPostgres(t, solid.dump(t)), want) })
	t.Run("to PostgreSQL as inserts", func(t *testing.T) {
		sameText(t, restoredInPostgres(t, solid.dump(t, "--column-inserts", "--clean", "--if-exists")), want)
	})
	t.Run("from PostgreSQL", func(t *testing.T) {
		inPostgres, inSolid := newDatabases(t)
		inPostgres.psql(t, original)
		inSolid.psql(t, original, "--single-transaction")
		sameText(t, restoredInPostgres(t, inSolid.dump(t)), restoredInPostgres(t, want))
		sameText(t, inSolid.psql(t, useShop), inPostgres.psql(t, useShop))
	})
	t.Run("from PostgreSQL by pg_restore", func(t *testing.T) {
		archive := filepath.Join(t.TempDir(), "shop.dump")
		postgres.tool(t, "pg_dump", "--format=custom", "--file="+archive)
		_, restored := newDatabases(t)
		restored.tool(t, "pg_restore", "--exit-on-error", "--jobs=2", "--dbname="+restored.name, archive)
		restored.tool(t, "pg_restore", "--exit-on-error", "--clean", "--dbname="+restored.name, archive)
		sameText(t, restoredInPostgres(t, restored.dump(t)), restoredInPostgres(t, want))
	})
}

// useShop shows that what was restored works: its counters, defaults, constraints and views.
const useShop = `
INSERT INTO author (name, email) VALUES ('Next', 'next@example.com') RETURNING id, mood, tags;
INSERT INTO shop."Book" (author_id, "Title", price, stock) VALUES (1, 'Next', 2.5, 4) RETURNING id, worth, ticket;
DELETE FROM author WHERE id = 2;
TABLE stock_by_author ORDER BY 1;
REFRESH MATERIALIZED VIEW stock_by_author;
TABLE stock_by_author ORDER BY 1;
TABLE prolific;
SELECT with_tax(10);
`
