// Package manual_test runs the examples of docs/libraries.md, line for line.
package manual_test

import (
	"database/sql"
	"errors"
	"os"
	"testing"
	"testing/fstest"

	"entgo.io/ent/dialect"
	entsql "entgo.io/ent/dialect/sql"
	"github.com/go-testfixtures/testfixtures/v3"
	"github.com/golang-migrate/migrate/v4"
	"github.com/golang-migrate/migrate/v4/database/postgres"
	"github.com/golang-migrate/migrate/v4/source/iofs"
	"github.com/jmoiron/sqlx"
	"github.com/pressly/goose/v3"
	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"
	"xorm.io/xorm"
	"xorm.io/xorm/core"
	"xorm.io/xorm/dialects"

	"github.com/solidgo/solidgo/compat/ent"
	"github.com/solidgo/solidgo/compat/internal/must"
	"github.com/solidgo/solidgo/solidtest"
)

func TestSqlx(t *testing.T) {
	t.Chdir(t.TempDir())
	db, err := sqlx.Connect("solidgo", "app.db")
	must.Succeed(t, err)
	must.Succeed(t, db.Close())
}

func TestGoose(t *testing.T) {
	ctx, db := t.Context(), solidtest.New(t)
	migrations := fstest.MapFS{"1_start.sql": {Data: []byte("-- +goose Up\nCREATE TABLE made (n INT);")}}
	provider, err := goose.NewProvider(goose.DialectPostgres, db, migrations)
	must.Succeed(t, err)
	results, err := provider.Up(ctx)
	must.Succeed(t, err)
	must.Equal(t, len(results), 1)
}

func TestMigrate(t *testing.T) {
	db := solidtest.New(t)
	source, err := iofs.New(fstest.MapFS{"1_start.up.sql": {Data: []byte("CREATE TABLE made (n INT)")}}, ".")
	must.Succeed(t, err)
	driver, err := postgres.WithInstance(db, &postgres.Config{})
	must.Succeed(t, err)
	m, err := migrate.NewWithInstance("iofs", source, "postgres", driver)
	must.Succeed(t, err)
	err = m.Up()
	must.Succeed(t, err)
	must.Answer(t, db, "SELECT count(*) FROM made", 0)
	must.Succeed(t, errors.Join(m.Close()))
}

func TestBun(t *testing.T) {
	db, err := sql.Open("solidgo", ":memory:")
	must.Succeed(t, err)
	orm := bun.NewDB(db, pgdialect.New())
	var n int
	must.Succeed(t, errors.Join(orm.NewSelect().ColumnExpr("1 + ?", 2).Scan(t.Context(), &n), orm.Close()))
	must.Equal(t, n, 3)
}

func TestEnt(t *testing.T) {
	ctx, db := t.Context(), solidtest.New(t)
	client := ent.NewClient(ent.Driver(entsql.OpenDB(dialect.Postgres, db)))
	err := client.Schema.Create(ctx)
	must.Succeed(t, err)
	must.Equal(t, client.Part.Query().CountX(ctx), 0)
}

func TestXorm(t *testing.T) {
	db := solidtest.New(t)
	dialect, err := dialects.OpenDialect("postgres", "dbname=dba")
	must.Succeed(t, err)
	engine, err := xorm.NewEngineWithDialectAndDB("postgres", "", dialect, core.FromDB(db))
	must.Succeed(t, err)
	type Made struct{ N int }
	must.Succeed(t, engine.Sync(new(Made)))
	must.Answer(t, db, "SELECT count(n) FROM made", 0)
}

func TestTestfixtures(t *testing.T) {
	t.Chdir(t.TempDir())
	must.Succeed(t, os.CopyFS("fixtures", fstest.MapFS{"made.yml": {Data: []byte("- n: 3")}}))
	db := solidtest.New(t)
	_, err := db.Exec("CREATE TABLE made (n INT)")
	must.Succeed(t, err)
	loader, err := testfixtures.New(testfixtures.Database(db), testfixtures.Dialect("postgres"),
		testfixtures.DangerousSkipTestDatabaseCheck(), testfixtures.Directory("fixtures"))
	must.Succeed(t, err)
	must.Succeed(t, loader.Load())
	must.Answer(t, db, "SELECT n FROM made", 3)
}
