package system

import (
	"path/filepath"
	"testing"

	"github.com/solidgo/solidgo"
	"github.com/solidgo/solidgo/internal/testing/dbtest"
	"github.com/solidgo/solidgo/internal/testing/must"
)

// outdatedDatabase returns a copy of the database that testdata/format1-outdated/make.sql made.
func outdatedDatabase(t *testing.T) string {
	path := filepath.Join(t.TempDir(), "test.db")
	copyFile(t, filepath.Join(root, "testdata/format1-outdated/test.db"), path)
	return path
}

const byOutdatedIndex = `SELECT id FROM item WHERE body['0'] = '7' ORDER BY id`

func TestWhatStaysOutdatedIsReported(t *testing.T) {
	var log recorder
	path := outdatedDatabase(t)
	db := openConfig(t, solidgo.Config{Path: path, Logger: log.logger()})
	must.Succeed(t, db.Ping())
	for _, messages := range []string{log.take(), answer(t, db, "messages errors")} {
		expectMatch(t, messages, `(?s)item_first.*duplicate.*REINDEX INDEX.*shares.*division by zero.*REFRESH MATERIALIZED VIEW`)
	}
	dbtest.ExpectCode(t, solidgo.Check(t.Context(), db), "55000", `index "item_first" of table "item"`, "REINDEX INDEX", `materialized view "shares"`)
	must.Succeed(t, db.Close())
	dbtest.ExpectCode(t, solidgo.Check(t.Context(), dbtest.Open(t, path+"?mode=ro")), "55000", "item_first")
}

func TestNothingAnswersFromWhatStaysOutdated(t *testing.T) {
	db := dbtest.Open(t, outdatedDatabase(t))
	dbtest.ExpectRows(t, db, "1, 2", byOutdatedIndex)
	dbtest.ExpectRows(t, db, "1, 2", `SELECT --(* vendor(SOLID), product(Engine), option(hint) INDEX item.item_first *)--
		id FROM item WHERE body['0'] = '7' ORDER BY id`)
	dbtest.ExpectRows(t, db, "2", `SELECT id FROM item WHERE body['1'] = '2'`)
	dbtest.Exec(t, db, `CREATE MATERIALIZED VIEW sevens AS SELECT id FROM item WHERE body['0'] = '7'`)
	dbtest.ExpectRows(t, db, "1, 2", `SELECT id FROM sevens ORDER BY id`)
	for text, name := range map[string]string{
		`SELECT * FROM shares`:                     "shares",
		`SELECT (SELECT n FROM total)`:             "shares",
		`CREATE TABLE copy AS SELECT * FROM total`: "shares",
		`INSERT INTO item VALUES (0, '[7]', 1) ON CONFLICT ((body['0'])) DO UPDATE SET parts = 9`: "item_first",
	} {
		dbtest.ExpectCode(t, dbtest.ExecError(db, text), "55000", name, "outdated")
	}
}

func TestRemediesForWhatStaysOutdated(t *testing.T) {
	for name, remedy := range map[string]string{"statements": `REINDEX INDEX item_first; REFRESH MATERIALIZED VIEW shares`, "reopening": ``} {
		t.Run(name, func(t *testing.T) {
			path := outdatedDatabase(t)
			db := dbtest.Open(t, path)
			dbtest.ExpectCode(t, dbtest.ExecError(db, `REINDEX INDEX item_first`), "23505")
			dbtest.ExpectCode(t, dbtest.ExecError(db, `REFRESH MATERIALIZED VIEW shares`), "22012")
			dbtest.Exec(t, db, `DELETE FROM item WHERE id = 1`)
			if remedy != "" {
				dbtest.Exec(t, db, remedy)
			} else {
				must.Succeed(t, db.Close())
				db = dbtest.Open(t, path)
			}
			must.Succeed(t, solidgo.Check(t.Context(), db))
			dbtest.ExpectRows(t, db, "12", `SELECT n FROM total`)
			dbtest.ExpectCode(t, dbtest.ExecError(db, `INSERT INTO item VALUES (0, '[7]', 1)`), "23505")
			dbtest.Exec(t, db, `UPDATE item SET parts = 2 WHERE body['0'] = '7'`)
			dbtest.ExpectRows(t, db, "15", `SELECT n FROM total`)
		})
	}
}

func TestReadOnlyFileOfFormat1TrustsNoOutdatedIndex(t *testing.T) {
	db := dbtest.Open(t, outdatedDatabase(t)+"?mode=ro")
	dbtest.ExpectRows(t, db, "1, 2", byOutdatedIndex)
	dbtest.ExpectRows(t, db, "30", `SELECT n FROM total`)
	must.Succeed(t, solidgo.Check(t.Context(), db))
}
