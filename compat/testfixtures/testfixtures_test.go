// Package testfixtures_test runs github.com/go-testfixtures/testfixtures on SolidGo.
package testfixtures_test

import (
	"database/sql"
	"testing"
	"testing/fstest"

	"github.com/go-testfixtures/testfixtures/v3"

	"github.com/solidgo/solidgo/compat/internal/must"
)

// fixtures has the bees before their hives, so loading it in order breaks a foreign key.
var fixtures = fstest.MapFS{
	"bees.yml":  {Data: []byte("- {id: 1, hive_id: 7, hatched: 2030-05-06}\n- {id: 2, hive_id: 7}\n")},
	"hives.yml": {Data: []byte("- {id: 7, name: north}\n")},
}

func load(t *testing.T, db *sql.DB, options ...func(*testfixtures.Loader) error) {
	_, err := db.Exec(`CREATE TABLE hives (id INT GENERATED ALWAYS AS IDENTITY PRIMARY KEY, name TEXT);
		CREATE TABLE bees (id SERIAL PRIMARY KEY, hive_id INT NOT NULL REFERENCES hives, hatched DATE)`)
	must.Succeed(t, err)
	loader, err := testfixtures.New(append([]func(*testfixtures.Loader) error{
		testfixtures.Database(db), testfixtures.Dialect("postgres"), testfixtures.DangerousSkipTestDatabaseCheck(),
		testfixtures.FS(fixtures), testfixtures.Files("bees.yml", "hives.yml"),
	}, options...)...)
	must.Succeed(t, err)
	for range 2 {
		must.Succeed(t, loader.Load())
		must.Answer(t, db, "SELECT string_agg(name, ' ') FROM bees JOIN hives ON hives.id = hive_id", "north north")
		must.Answer(t, db, "INSERT INTO bees (hive_id) VALUES (7) RETURNING id", 10001)
		_, err = db.Exec("UPDATE hives SET name = 'changed'")
		must.Succeed(t, err)
		_, err = db.Exec("INSERT INTO bees (hive_id) VALUES (8)")
		must.Fail(t, err, "23503")
	}
}

func TestDisablingTriggers(t *testing.T) { load(t, must.Open(t, "postgres")) }

func TestDeferringConstraints(t *testing.T) {
	must.InBothDialects(t, func(t *testing.T, db *sql.DB) { load(t, db, testfixtures.UseAlterConstraint()) })
}

func TestDroppingConstraints(t *testing.T) {
	must.InBothDialects(t, func(t *testing.T, db *sql.DB) { load(t, db, testfixtures.UseDropConstraint()) })
}
