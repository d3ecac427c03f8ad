// Package migrate_test runs github.com/golang-migrate/migrate on SolidGo.
package migrate_test

import (
	"database/sql"
	"errors"
	"strings"
	"sync"
	"testing"
	"testing/fstest"

	"github.com/golang-migrate/migrate/v4"
	"github.com/golang-migrate/migrate/v4/database/postgres"
	"github.com/golang-migrate/migrate/v4/source/iofs"

	"github.com/solidgo/solidgo/compat/internal/must"
	"github.com/solidgo/solidgo/solidtest"
)

func migrations() fstest.MapFS {
	return fstest.MapFS{
		"1_create.up.sql":   {Data: []byte("CREATE TABLE hive (id SERIAL PRIMARY KEY, frames INT); INSERT INTO hive (frames) VALUES (10);")},
		"1_create.down.sql": {Data: []byte("DROP TABLE hive;")},
		"2_mood.up.sql":     {Data: []byte("BEGIN; CREATE TYPE mood AS ENUM ('calm', 'cross'); ALTER TABLE hive ADD mood mood DEFAULT 'calm'; COMMIT;")},
		"2_mood.down.sql":   {Data: []byte("ALTER TABLE hive DROP mood; DROP TYPE mood;")},
	}
}

func open(db *sql.DB, files fstest.MapFS) (*migrate.Migrate, error) {
	source, err := iofs.New(files, ".")
	if err != nil {
		return nil, err
	}
	driver, err := postgres.WithInstance(db, &postgres.Config{})
	if err != nil {
		return nil, err
	}
	return migrate.NewWithInstance("iofs", source, "postgres", driver)
}

func migrator(t *testing.T, db *sql.DB, files fstest.MapFS) *migrate.Migrate {
	m, err := open(db, files)
	must.Succeed(t, err)
	t.Cleanup(func() { must.Succeed(t, errors.Join(m.Close())) })
	return m
}

func TestUpDownAndDrop(t *testing.T) {
	db := solidtest.New(t)
	m := migrator(t, db, migrations())
	must.Succeed(t, m.Up())
	must.Answer(t, db, "SELECT mood FROM hive", "calm")
	must.Equal(t, m.Up(), migrate.ErrNoChange)
	must.Succeed(t, m.Steps(-1))
	must.Answer(t, db, "SELECT version FROM schema_migrations WHERE NOT dirty", 1)
	must.Succeed(t, m.Drop())
	must.Answer(t, db, "SELECT count(*) FROM pg_tables WHERE schemaname = 'public'", 0)
}

func TestFailedMigrationIsDirtyUntilForced(t *testing.T) {
	db, files := solidtest.New(t), migrations()
	files["3_broken.up.sql"] = &fstest.MapFile{Data: []byte("BEGIN; CREATE TABLE half (n INT); SELECT 1 / 0; COMMIT;")}
	m := migrator(t, db, files)
	if err := m.Up(); err == nil || !strings.Contains(err.Error(), "division by zero") {
		t.Fatalf("got error %v", err)
	}
	must.Answer(t, db, "SELECT count(*) FROM pg_tables WHERE tablename = 'half'", 0)
	must.Equal[error](t, m.Up(), migrate.ErrDirty{Version: 3})
	must.Succeed(t, m.Force(2))
	must.Succeed(t, m.Down())
}

func TestMigratorsTakeTurns(t *testing.T) {
	db := solidtest.New(t)
	errs := make([]error, 4)
	var group sync.WaitGroup
	for i := range errs {
		m := migrator(t, db, migrations())
		group.Go(func() {
			if err := m.Up(); err != migrate.ErrNoChange {
				errs[i] = err
			}
		})
	}
	group.Wait()
	must.Succeed(t, errors.Join(errs...))
	must.Answer(t, db, "SELECT count(*) FROM hive", 1)
}

func TestAsTemplate(t *testing.T) {
	template := solidtest.NewTemplate(func(db *sql.DB) error {
		m, err := open(db, migrations())
		if err != nil {
			return err
		}
		return errors.Join(m.Up(), errors.Join(m.Close()))
	})
	must.Answer(t, template.Fork(t), "SELECT frames FROM hive", 10)
}
