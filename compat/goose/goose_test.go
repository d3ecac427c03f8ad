// Package goose_test runs github.com/pressly/goose on SolidGo.
package goose_test

import (
	"database/sql"
	"errors"
	"sync"
	"testing"
	"testing/fstest"
	"time"

	"github.com/pressly/goose/v3"
	"github.com/pressly/goose/v3/lock"

	"github.com/solidgo/solidgo/compat/internal/must"
	"github.com/solidgo/solidgo/solidtest"
)

func migrations() fstest.MapFS {
	return fstest.MapFS{
		"1_create.sql": {Data: []byte(`-- +goose Up
CREATE TABLE berth (id BIGSERIAL PRIMARY KEY, boat TEXT);
INSERT INTO berth (boat) VALUES ('Wren');
-- +goose Down
DROP TABLE berth;`)},
		"2_index.sql": {Data: []byte(`-- +goose NO TRANSACTION
-- +goose Up
ALTER TABLE berth ADD metres NUMERIC(4,1) NOT NULL DEFAULT 7.5;
CREATE INDEX CONCURRENTLY berth_boat ON berth (boat);
-- +goose Down
DROP INDEX berth_boat;
ALTER TABLE berth DROP metres;`)},
	}
}

func provider(t *testing.T, db *sql.DB, files fstest.MapFS, options ...goose.ProviderOption) *goose.Provider {
	p, err := goose.NewProvider(goose.DialectPostgres, db, files, options...)
	must.Succeed(t, err)
	return p
}

func TestUpAndDown(t *testing.T) {
	db := solidtest.New(t)
	p := provider(t, db, migrations())
	_, err := p.Up(t.Context())
	must.Succeed(t, err)
	must.Answer(t, db, "SELECT metres FROM berth", "7.5")
	status, err := p.Status(t.Context())
	must.Succeed(t, err)
	must.Equal(t, status[1].State, goose.StateApplied)
	_, err = p.DownTo(t.Context(), 0)
	must.Succeed(t, err)
	must.Answer(t, db, "SELECT count(*) FROM pg_tables WHERE tablename = 'berth'", 0)
}

func TestFailedMigrationLeavesNothing(t *testing.T) {
	db, files := solidtest.New(t), migrations()
	files["3_broken.sql"] = &fstest.MapFile{Data: []byte("-- +goose Up\nCREATE TABLE half (n INT);\nSELECT 1 / 0;")}
	p := provider(t, db, files)
	_, err := p.Up(t.Context())
	must.Fail(t, err, "22012")
	must.Answer(t, db, "SELECT count(*) FROM pg_tables WHERE tablename = 'half'", 0)
	version, err := p.GetDBVersion(t.Context())
	must.Succeed(t, err)
	must.Equal(t, version, 2)
}

func TestLockersAdmitOneMigratorAtATime(t *testing.T) {
	for name, option := range map[string]func() (goose.ProviderOption, error){
		"session": func() (goose.ProviderOption, error) {
			locker, err := lock.NewPostgresSessionLocker(lock.WithLockTimeout(1, 30))
			return goose.WithSessionLocker(locker), err
		},
		"table": func() (goose.ProviderOption, error) {
			locker, err := lock.NewPostgresTableLocker(lock.WithTableLockTimeout(10*time.Millisecond, 3000))
			return goose.WithLocker(locker), err
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			db := solidtest.New(t)
			errs := make([]error, 2)
			var group sync.WaitGroup
			for i := range errs {
				locking, err := option()
				must.Succeed(t, err)
				p := provider(t, db, migrations(), locking)
				group.Go(func() { _, errs[i] = p.Up(t.Context()) })
			}
			group.Wait()
			must.Succeed(t, errors.Join(errs...))
			must.Answer(t, db, "SELECT count(*) FROM berth", 1)
			must.Answer(t, db, "SELECT count(*) FROM goose_db_version WHERE version_id > 0", 2)
		})
	}
}
