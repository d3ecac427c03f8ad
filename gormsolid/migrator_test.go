package gormsolid_test

import (
	"database/sql"
	"slices"
	"testing"
	"time"

	"gorm.io/gorm"

	"github.com/solidgo/solidgo/internal/testing/must"
)

func TestTables(t *testing.T) {
	db, _ := fleet(t)
	m := db.Migrator()
	equal(t, m.CurrentDatabase(), "dba")
	equal(t, []bool{m.HasTable(&Ship{}), m.HasTable("SHIPS"), m.HasTable("public.ships"), m.HasTable("users")}, []bool{true, true, true, false})
	must.Succeed(t, db.Exec("COMMENT ON TABLE ships IS 'afloat'").Error)
	kind, err := m.TableType(&Ship{})
	must.Succeed(t, err)
	comment, _ := kind.Comment()
	equal(t, []string{kind.Schema(), kind.Name(), kind.Type(), comment}, []string{"public", "ships", "BASE TABLE", "afloat"})

	must.Succeed(t, m.RenameTable(&Boat{}, "dinghies"))
	must.Succeed(t, m.DropTable(&Ship{}, "absent", "users"))
	names, err := m.GetTables()
	must.Succeed(t, err)
	equal(t, names, []string{"calls", "dinghies", "ports"})
	_, err = m.ColumnTypes(&Ship{})
	fails(t, err, "42P01")
}

func TestTableWithoutColumns(t *testing.T) {
	type Blank struct{}
	migrate(t, open(t, &Blank{}).Table("blanks"), &Port{})
}

type Logbook struct {
	ID    uint
	Entry string `gorm:"index;unique;comment:what happened;check:entry <> ''"`
}

func (Logbook) TableName() string { return "archive.logbooks" }

func TestOtherSchema(t *testing.T) {
	db := open(t)
	must.Succeed(t, db.Exec("CREATE SCHEMA archive; CREATE TABLE logbooks (other INT)").Error)
	migrate(t, db, &Logbook{})
	m := db.Migrator()
	equal(t, m.HasColumn(&Logbook{}, "other"), false)
	must.Succeed(t, m.DropIndex(&Logbook{}, "Entry"))
	must.Succeed(t, m.DropConstraint(&Logbook{}, "Entry"))
	must.Succeed(t, m.DropColumn(&Logbook{}, "Entry"))
	migrate(t, db, &Logbook{})
	if m.RenameTable(&Logbook{}, "public.moved") == nil {
		t.Error("a table was renamed into another schema")
	}
	must.Succeed(t, m.RenameTable(&Logbook{}, "archive.old"))
	equal(t, []bool{m.HasTable(&Logbook{}), m.HasTable("archive.old"), m.HasTable("logbooks")}, []bool{false, true, true})
}

func TestIndexes(t *testing.T) {
	type Buoy struct {
		ID     uint
		Name   string `gorm:"index:by_name,unique,expression:lower(name),where:name <> '?',comment:any case"`
		Lat    int    `gorm:"index:by_place,priority:2,sort:desc,type:btree,option:CONCURRENTLY"`
		Lon    int    `gorm:"index:by_place,priority:1"`
		Serial string `gorm:"unique"`
	}
	db := open(t, &Buoy{})
	fails(t, db.Create([]Buoy{{Name: "a", Serial: "1"}, {Name: "A", Serial: "2"}}).Error, "23505")
	must.Succeed(t, db.Create([]Buoy{{Name: "?", Serial: "1"}, {Name: "?", Serial: "2"}}).Error)
	m := db.Migrator()
	must.Succeed(t, m.RenameIndex(&Buoy{}, "by_place", "by_position"))
	indexes, err := m.GetIndexes(&Buoy{})
	must.Succeed(t, err)
	var got []any
	for _, index := range indexes {
		unique, _ := index.Unique()
		got = append(got, index.Name(), index.Columns(), unique)
	}
	equal(t, got, []any{"by_name", []string{"lower(name)"}, true, "by_position", []string{"lon", "lat"}, false})
	must.Succeed(t, m.DropIndex(&Buoy{}, "Name"))
	equal(t, m.HasIndex(&Buoy{}, "Name"), false)
}

func TestConstraints(t *testing.T) {
	db, _ := fleet(t)
	m := db.Migrator()
	for _, name := range []string{"Boats", "afloat", "uni_ships_name"} {
		must.Succeed(t, m.DropConstraint(&Ship{}, name))
		equal(t, m.HasConstraint(&Ship{}, name), false)
		must.Succeed(t, m.CreateConstraint(&Ship{}, name))
		equal(t, m.HasConstraint(&Ship{}, name), true)
	}
	must.Succeed(t, db.Exec("DELETE FROM calls; DELETE FROM ships").Error)
	answer(t, db, "SELECT count(*) FROM boats", 0)
	if m.CreateConstraint(&Ship{}, "misspelt") == nil {
		t.Error("no error for a constraint that the model lacks")
	}
}

func TestViewKeepsItsValuesExactly(t *testing.T) {
	type Reading struct {
		ID    uint
		Note  string
		Taken time.Time
		Raw   []byte
		Depth float64
		Known sql.NullBool
	}
	db := open(t, &Reading{})
	r := Reading{Note: `it's $1 \ ? @x`, Taken: time.Date(2030, 1, 2, 3, 4, 5, 6, time.FixedZone("", 7200)), Raw: []byte{0, 255}, Depth: -1e-9,
		Known: sql.NullBool{Bool: true, Valid: true}}
	must.Succeed(t, db.Create([]*Reading{&r, {}}).Error)
	m := db.Migrator()
	must.Succeed(t, m.CreateView("exact", gorm.ViewOption{Query: db.Model(&Reading{}).Where(&r).Where("0-? = 1 AND '$9' <> ''", -1)}))
	answer(t, db, "SELECT id FROM exact", []uint{r.ID})
	equal(t, m.HasTable("exact"), false)
	must.Succeed(t, m.CreateView("exact", gorm.ViewOption{Query: db.Model(&Reading{}).Where("depth > ?", 0), Replace: true, CheckOption: "WITH CHECK OPTION"}))
	fails(t, db.Exec("INSERT INTO exact (depth) VALUES (0)").Error, "44000")
	must.Succeed(t, m.DropView("exact"))
	fails(t, db.Exec("SELECT * FROM exact").Error, "42P01")
	equal(t, m.CreateView("none", gorm.ViewOption{}), gorm.ErrSubQueryRequired)
}

func TestMigrationInTransactionRollsBack(t *testing.T) {
	db := open(t)
	tx := db.Begin()
	migrate(t, tx, &Ship{}, &Boat{})
	must.Succeed(t, tx.Rollback().Error)
	equal(t, db.Migrator().HasTable(&Ship{}), false)
}

func TestDryRunReadsButChangesNothing(t *testing.T) {
	db, _ := fleet(t)
	dry := db.Session(&gorm.Session{DryRun: true})
	must.Succeed(t, dry.Table("ports").Migrator().AddColumn(&Boat{}, "Seats"))
	must.Succeed(t, dry.Migrator().AlterColumn(&Boat{}, "Seats"))
	equal(t, []bool{dry.Migrator().HasColumn("ports", "code"), db.Migrator().HasColumn("ports", "seats")}, []bool{true, false})
}

func TestTypeAliases(t *testing.T) {
	m := open(t).Migrator()
	equal(t, m.GetTypeAliases("integer"), []string{"int", "int4"})
	equal(t, slices.Contains(m.GetTypeAliases("numeric"), "decimal"), true)
}
