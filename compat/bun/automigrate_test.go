package bun_test

import (
	"database/sql"
	"testing"
	"time"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"
	"github.com/uptrace/bun/migrate"

	"github.com/solidgo/solidgo/compat/internal/must"
)

type Shelf struct {
	bun.BaseModel `bun:"table:shelves"`
	ID            int64  `bun:",pk,identity"`
	Room          string `bun:",notnull,default:'hall'"`
}

type Jar struct {
	bun.BaseModel `bun:"table:jars"`
	ID            int64  `bun:",pk,autoincrement"`
	Label         string `bun:",type:varchar(10)"`
	Cracked       bool
	ShelfID       int64 // bun adds a column and its foreign key in no fixed order, so they cannot come in one step
}

// ShelvedJar is Jar after a change to the program.
type ShelvedJar struct {
	bun.BaseModel `bun:"table:jars"`
	ID            int64     `bun:",pk,autoincrement"`
	Label         string    `bun:",type:varchar(40),notnull,unique"`
	Filled        time.Time `bun:",default:current_timestamp"`
	ShelfID       int64
	Shelf         *Shelf `bun:"rel:belongs-to,join:shelf_id=id"`
}

func TestAutoMigrator(t *testing.T) {
	must.InBothDialects(t, func(t *testing.T, db *sql.DB) {
		// converge migrates, and then finds nothing left to do.
		converge := func(name string, models ...any) {
			m, err := migrate.NewAutoMigrator(bun.NewDB(db, pgdialect.New()), migrate.WithModel(models...),
				migrate.WithMigrationsDirectoryAuto(t.TempDir()), migrate.WithTableNameAuto(name), migrate.WithExcludeTable("first"))
			must.Succeed(t, err)
			must.Succeed(t, done(m.Migrate(t.Context())))
			pending, err := m.CreateSQLMigrations(t.Context())
			must.Succeed(t, err)
			for _, file := range pending {
				must.Equal(t, file.Content, "")
			}
		}
		converge("first", (*Jar)(nil))
		must.Succeed(t, done(db.Exec("INSERT INTO jars (label) VALUES ('plum')")))
		converge("second", (*Shelf)(nil), (*ShelvedJar)(nil))

		must.Answer(t, db, "SELECT label FROM jars WHERE filled IS NOT NULL", "plum")
		must.Fail(t, done(db.Exec("SELECT cracked FROM jars")), "42703")
		must.Fail(t, done(db.Exec("INSERT INTO jars (label) VALUES ('plum')")), "23505")
		must.Fail(t, done(db.Exec("UPDATE jars SET shelf_id = 1")), "23503")
	})
}
