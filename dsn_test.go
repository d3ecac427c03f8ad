package solidgo_test

import (
	"database/sql"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/solidgo/solidgo"
	"github.com/solidgo/solidgo/internal/testing/dbtest"
)

func TestParseDSN(t *testing.T) {
	for dsn, want := range map[string]solidgo.Config{
		"app.db":                    {Path: "app.db"},
		"./user=7.db":               {Path: "./user=7.db"},
		"100%.db":                   {Path: "100%.db"},
		"file:what%3F.db":           {Path: "what?.db"},
		"file:///srv/app.db":        {Path: "/srv/app.db"},
		"file::memory:":             {Path: ":memory:"},
		"file:memory:x":             {Path: "./memory:x"},
		"memory:x?mode=ro":          {Path: "memory:x", Mode: solidgo.ReadOnly},
		"a?lock_timeout=0":          {Path: "a", LockTimeout: -1},
		"a?user=ann&password=p%26q": {Path: "a", User: "ann", Password: "p&q"},
		"a?durability=relaxed&cache_size=1.5GB&work_memory=64kb&mode=rw&lock_timeout=1m&catalog=c&schema=s": {
			Path: "a", Durability: solidgo.Relaxed, CacheBytes: 3 << 29, WorkMemoryBytes: 64 << 10,
			Mode: solidgo.ReadWrite, LockTimeout: time.Minute, Catalog: "c", Schema: "s",
		},
	} {
		if got, err := solidgo.ParseDSN(dsn); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v, %v; want %+v", dsn, got, err, want)
		}
	}
}

func TestBadDSNNamesTheFault(t *testing.T) {
	for dsn, word := range map[string]string{
		"":                            "names no database",
		"memory:":                     "names no database",
		"postgres://localhost/db":     "postgres URL",
		"file://host/a.db":            "names a host",
		"host=h password=se%cret":     "PostgreSQL connection string",
		"a?_foreign_keys=on":          "the options are cache_size, catalog,",
		"a?cachesize=1MB":             `did you mean "cache_size"`,
		"a?cache_size=512KB":          "cache_size",
		"a?cache_size=big":            "cache_size",
		"a?work_memory=1":             "work_memory",
		"a?durability=full":           "durability",
		"a?timezone=UTC&TimeZone=UTC": "more than once",
		"a?sslmode=require":           "no network connection",
		"a?options=-c+nothing=1":      "-c name=value",
		"a?mode=memory":               "mode",
		"a?mode=ro&mode=rw":           "more than once",
		"a?lock_timeout=30":           "lock_timeout",
		"a?timezone=Mars/Olympus":     "timezone",
		"a?password=se%cret":          "URL query",
	} {
		_, err := sql.Open("solidgo", dsn)
		if e := dbtest.ExpectCode(t, err, "22023", word); strings.Contains(e.Error(), "%cr") {
			t.Errorf("%q shows the password", e)
		}
	}
}

func TestDSNTakesTheSpellingsOfPostgreSQLsDrivers(t *testing.T) {
	for options, shown := range map[string][2]string{
		"TimeZone=Asia/Tokyo&sslmode=disable&connect_timeout=5": {"timezone", "Asia/Tokyo"},
		"time_zone=Asia/Tokyo":                                     {"timezone", "Asia/Tokyo"},
		"search_path=app,public&dbname=dba":                        {"search_path", "app,public"},
		"currentSchema=app":                                        {"search_path", "app"},
		"application_name=till&client_encoding=UTF8":               {"application_name", "till"},
		"statement_timeout=5000":                                   {"statement_timeout", "5s"},
		"lock_timeout=2min":                                        {"lock_timeout", "2min"},
		"shop.branch=north":                                        {"shop.branch", "north"},
		"options=-c%20lock_timeout%3D250+--work-mem=1MB":           {"lock_timeout", "250ms"},
		`options=-cdefault_transaction_isolation=repeatable\+read`: {"transaction_isolation", "repeatable read"},
	} {
		db, err := sql.Open("solidgo", ":memory:?"+options)
		if err != nil {
			t.Fatal(err)
		}
		dbtest.ExpectRows(t, db, shown[1], "SHOW "+shown[0])
		if err := db.Close(); err != nil {
			t.Error(err)
		}
	}
}

func FuzzParseDSN(f *testing.F) {
	for _, seed := range []string{"app.db", "file:///a%20b?mode=ro", "memory:x?cache_size=1.5GB&timezone=+02:00&lock_timeout=1s"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, dsn string) {
		if config, err := solidgo.ParseDSN(dsn); err != nil {
			dbtest.ExpectCode(t, err, "22023")
		} else if config.Path == "" || config.CacheBytes < 0 || config.WorkMemoryBytes < 0 {
			t.Errorf("accepted %+v", config)
		}
	})
}
