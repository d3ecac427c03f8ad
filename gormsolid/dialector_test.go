package gormsolid_test

import (
	"database/sql"
	"errors"
	"path/filepath"
	"strings"
	"testing"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/logger"

	"github.com/solidgo/solidgo/gormsolid"
	"github.com/solidgo/solidgo/internal/testing/must"
)

func TestOpen(t *testing.T) {
	path := filepath.Join(t.TempDir(), "ports.db")
	for i, code := range []string{"HEL", "RIX"} {
		db, err := gorm.Open(gormsolid.Open(path), &gorm.Config{PrepareStmt: true})
		must.Succeed(t, err)
		migrate(t, db, &Port{})
		must.Succeed(t, db.Create(&Port{code}).Error)
		answer(t, db, "SELECT count(*) FROM ports", i+1)
		pool, err := db.DB()
		must.Succeed(t, err)
		must.Succeed(t, pool.Close())
	}
	for cause, dialector := range map[string]gorm.Dialector{
		"colour": gormsolid.Open(":memory:?colour=red"), "nil database": gormsolid.New((*sql.DB)(nil)),
		"absent": gormsolid.Open(filepath.Join(t.TempDir(), "absent", "a.db")),
	} {
		if _, err := gorm.Open(dialector, &gorm.Config{Logger: logger.Discard}); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got error %v, want one with %q", err, cause)
		}
	}
}

func TestNewOverConnectionOrTransaction(t *testing.T) {
	db := open(t, &Port{})
	pool, err := db.DB()
	must.Succeed(t, err)
	conn, err := pool.Conn(t.Context())
	must.Succeed(t, err)
	defer conn.Close()
	tx, err := pool.Begin()
	must.Succeed(t, err)
	for code, over := range map[string]gorm.ConnPool{"committed": conn, "rolled back": tx} {
		narrow, err := gorm.Open(gormsolid.New(over))
		must.Succeed(t, err)
		must.Succeed(t, narrow.Create(&Port{code}).Error)
	}
	must.Succeed(t, tx.Rollback())
	answer(t, db, "SELECT code FROM ports", []string{"committed"})
}

func TestCreateAndFind(t *testing.T) {
	db, ships := fleet(t)
	equal(t, []any{ships[0].ID, ships[0].Flag, ships[1].ID}, []any{uint(1), "none", uint(2)})
	var tern Ship
	must.Succeed(t, db.Preload(clause.Associations).Order("id DESC").Offset(1).Limit(1).Find(&tern).Error)
	equal(t, tern.Boats, ships[0].Boats)
	equal(t, len(tern.Ports), 2)
	equal(t, tern.CreatedAt.Equal(ships[0].CreatedAt), true)

	var tons []int
	must.Succeed(t, db.Model(&Ship{}).Select("COALESCE(tons, ?)", "42").Order("id").Scan(&tons).Error)
	equal(t, tons, []int{300, 42})
	var skua Ship
	must.Succeed(t, db.Where("name = $1", "Skua").First(&skua).Error)
	equal(t, skua.ID, 2)
}

func TestGeneratedKeys(t *testing.T) {
	type Page struct {
		ID     uint   `gorm:"primaryKey"`
		Locale string `gorm:"primaryKey"`
		Token  string `gorm:"default:gen_random_uuid()"`
	}
	db := open(t, &Page{})
	pages := []Page{{ID: 7, Locale: "fi"}, {Locale: "lv", Token: "given"}}
	must.Succeed(t, db.Create(&pages).Error)
	equal(t, []any{pages[1].ID, pages[1].Token, len(pages[0].Token)}, []any{uint(8), "given", 36})
}

func TestMapsGetAnIDOnlyIfItIsCertain(t *testing.T) {
	db, _ := fleet(t)
	one, upserted, batch := map[string]any{"name": "Gull"}, map[string]any{"name": "Tern"}, []map[string]any{{"name": "Auk"}, {"name": "Shag"}}
	must.Succeed(t, db.Table("ships").Create(one).Error)
	must.Succeed(t, db.Table("ships").Create(&batch).Error)
	must.Succeed(t, db.Table("ships").Clauses(clause.OnConflict{OnConstraint: "uni_ships_name", DoUpdates: clause.AssignmentColumns([]string{"tons"})}).Create(upserted).Error)
	equal(t, []any{one["@id"], upserted["@id"], batch[0]["@id"], batch[1]["@id"]}, []any{int64(3), nil, nil, nil})
}

func TestReturningUpdateFromAndUpsert(t *testing.T) {
	db, _ := fleet(t)
	var boats []Boat
	must.Succeed(t, db.Model(&boats).Clauses(clause.From{Tables: []clause.Table{{Name: "ships"}}}, clause.Returning{Columns: []clause.Column{{Name: "seats"}}}).
		Where("ships.id = ship_id AND seats = ?", 4).Update("seats", gorm.Expr("tons")).Error)
	equal(t, boats, []Boat{{Seats: 300}})
	must.Succeed(t, db.Clauses(clause.Returning{}).Delete(&boats, "seats = ?", 6).Error)
	equal(t, boats, []Boat{{2, 1, 6}})

	again := Ship{Name: "Skua", Tons: new(9)}
	must.Succeed(t, db.Clauses(clause.OnConflict{OnConstraint: "uni_ships_name", DoUpdates: clause.AssignmentColumns([]string{"tons"})}).Create(&again).Error)
	equal(t, again.ID, 2)
	answer(t, db, "SELECT sum(tons) FROM ships", 309)
	equal(t, db.Clauses(clause.OnConflict{DoNothing: true}).Create([]Port{{"HEL"}, {"TLL"}}).RowsAffected, 1)
}

func TestLocking(t *testing.T) {
	db, _ := fleet(t)
	tx := db.Begin()
	defer tx.Rollback()
	must.Succeed(t, tx.Clauses(clause.Locking{Strength: "UPDATE", Table: clause.Table{Name: clause.CurrentTable}}).First(&Ship{}).Error)
	fails(t, db.Clauses(clause.Locking{Strength: "SHARE", Options: "NOWAIT"}).First(&Ship{}).Error, "55P03")
	var free Ship
	must.Succeed(t, db.Clauses(clause.Locking{Strength: "UPDATE", Options: "SKIP LOCKED"}).First(&free).Error)
	equal(t, free.Name, "Skua")
}

func TestSavepoints(t *testing.T) {
	db := open(t, &Port{})
	must.Succeed(t, db.Transaction(func(tx *gorm.DB) error {
		must.Succeed(t, tx.Create(&Port{"kept"}).Error)
		fails(t, tx.Transaction(func(tx *gorm.DB) error {
			must.Succeed(t, tx.Create(&Port{"undone"}).Error)
			return tx.Create(&Port{"kept"}).Error
		}), "23505")
		must.Succeed(t, tx.SavePoint("a; b").Error)
		failed := tx.Create(&Port{"also undone"}).Create(&Port{"kept"})
		fails(t, failed.Error, "23505")
		failed.RollbackTo("a; b")
		fails(t, tx.Session(&gorm.Session{}).RollbackTo("unknown").Error, "3B001")
		return nil
	}))
	answer(t, db, "SELECT code FROM ports", []string{"kept"})
}

func TestErrorsAreTranslated(t *testing.T) {
	db, _ := fleet(t)
	for _, c := range []struct {
		got, want error
		code      string
	}{
		{db.Create(&Ship{Name: "Tern"}).Error, gorm.ErrDuplicatedKey, "23505"},
		{db.Create(&Boat{ShipID: 99}).Error, gorm.ErrForeignKeyViolated, "23503"},
		{db.Create(&Ship{Tons: new(0)}).Error, gorm.ErrCheckConstraintViolated, "23514"},
		{db.First(&Ship{}, "masts = 3").Error, gorm.ErrInvalidField, "42703"},
	} {
		if fails(t, c.got, c.code); !errors.Is(c.got, c.want) {
			t.Errorf("%v is not %v", c.got, c.want)
		}
	}
}

func TestQuoting(t *testing.T) {
	db := open(t)
	for name, want := range map[string]string{
		`a`: `"a"`, `s.a`: `"s"."a"`, `"s"."a.b"`: `"s"."a.b"`, `"a""b".c`: `"a""b"."c"`,
		`a"b`: `"a""b"`, `"a" OR "b"`: `"""a"" OR ""b"""`, `"`: `""""`, `"a""`: `"""a"""""`,
	} {
		equal(t, db.Statement.Quote(name), want)
	}
	equal(t, len(db.NamingStrategy.IndexName(strings.Repeat("t", 40), strings.Repeat("c", 40))), 63)
}
