// Package xorm_test runs xorm.io/xorm on SolidGo.
package xorm_test

import (
	"database/sql"
	"regexp"
	"strings"
	"testing"
	"time"

	"xorm.io/xorm"
	"xorm.io/xorm/core"
	"xorm.io/xorm/dialects"
	"xorm.io/xorm/log"
	"xorm.io/xorm/names"

	"github.com/solidgo/solidgo/compat/internal/must"
)

type Loom struct {
	ID      int64     `xorm:"pk autoincr"`
	Name    string    `xorm:"varchar(40) notnull unique default 'new' comment('as painted on it')"`
	Width   float64   `xorm:"index(size) default 1.5"`
	Heddles int       `xorm:"index(size) default 4"`
	Working bool      `xorm:"default true"`
	Built   time.Time `xorm:"created"`
}

// WiredLoom is Loom after a change to the program.
type WiredLoom struct {
	Loom  `xorm:"extends"`
	Volts int `xorm:"index"`
}

func (WiredLoom) TableName() string { return "loom" }

func open(t *testing.T, db *sql.DB) *xorm.Engine {
	dialect, err := dialects.OpenDialect("postgres", "dbname=dba")
	must.Succeed(t, err)
	engine, err := xorm.NewEngineWithDialectAndDB("postgres", "", dialect, core.FromDB(db))
	must.Succeed(t, err)
	engine.SetMapper(names.GonicMapper{"ID": true})
	return engine
}

func TestSync(t *testing.T) {
	must.InBothDialects(t, func(t *testing.T, db *sql.DB) {
		engine := open(t, db)
		var logged strings.Builder
		engine.SetLogger(log.NewSimpleLogger(&logged))
		engine.ShowSQL(true)
		// changes returns the DDL that Sync runs, and its warnings.
		changes := func(model any) []string {
			logged.Reset()
			must.Succeed(t, engine.Sync(model))
			return regexp.MustCompile(`(ALTER|CREATE|DROP) \w+|warn.*`).FindAllString(logged.String(), -1)
		}
		must.Equal(t, changes(new(Loom))[0], "CREATE TABLE")
		loom := Loom{Name: "oak"}
		_, err := engine.Insert(&loom)
		must.Succeed(t, err)

		must.Equal(t, changes(new(Loom)), nil)
		must.Equal(t, changes(new(WiredLoom)), []string{"ALTER TABLE", "CREATE INDEX"})
		must.Equal(t, changes(new(WiredLoom)), nil)

		var found WiredLoom
		_, err = engine.ID(loom.ID).Get(&found)
		must.Succeed(t, err)
		must.Equal(t, found.Name, "oak")
	})
}
