package gormsolid_test

import (
	"context"
	"errors"
	"reflect"
	"strings"
	"testing"
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/logger"

	"github.com/solidgo/solidgo"
	"github.com/solidgo/solidgo/gormsolid"
	"github.com/solidgo/solidgo/internal/testing/must"
	"github.com/solidgo/solidgo/solidtest"
)

func open(t *testing.T, models ...any) *gorm.DB {
	t.Helper()
	db, err := gorm.Open(gormsolid.New(solidtest.New(t)), &gorm.Config{Logger: logger.Discard, TranslateError: true})
	must.Succeed(t, err)
	migrate(t, db, models...)
	return db
}

// migrate runs AutoMigrate, and checks that a second one has nothing to do.
func migrate(t *testing.T, db *gorm.DB, models ...any) {
	t.Helper()
	must.Succeed(t, db.AutoMigrate(models...))
	log := &changeLog{Interface: logger.Discard}
	must.Succeed(t, db.Session(&gorm.Session{Logger: log}).AutoMigrate(models...))
	if len(log.changes) > 0 {
		t.Fatalf("the second migration sent:\n%s", strings.Join(log.changes, "\n"))
	}
}

// changeLog keeps the statements that are not queries, or that fail.
type changeLog struct {
	logger.Interface
	changes []string
}

func (l *changeLog) Trace(_ context.Context, _ time.Time, statement func() (string, int64), err error) {
	if text, _ := statement(); err != nil || !strings.HasPrefix(text, "SELECT") {
		l.changes = append(l.changes, text)
	}
}

func equal[T any](t *testing.T, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func fails(t *testing.T, err error, code string) {
	t.Helper()
	if cause, ok := errors.AsType[*solidgo.Error](err); !ok || cause.Code != code {
		t.Errorf("got error %v, want SQLSTATE %s", err, code)
	}
}

func answer[T any](t *testing.T, db *gorm.DB, query string, want T) {
	t.Helper()
	var got T
	must.Succeed(t, db.Raw(query).Scan(&got).Error)
	equal(t, got, want)
}

type Ship struct {
	gorm.Model
	Name  string `gorm:"unique;size:20"`
	Tons  *int   `gorm:"check:afloat,tons > 0"`
	Flag  string `gorm:"default:none;index"`
	Boats []Boat `gorm:"constraint:OnDelete:CASCADE"`
	Ports []Port `gorm:"many2many:calls"`
}

type Boat struct {
	ID     uint
	ShipID uint
	Seats  int
}

type Port struct {
	Code string `gorm:"primaryKey"`
}

func fleet(t *testing.T) (*gorm.DB, []Ship) {
	t.Helper()
	db := open(t, &Ship{}, &Boat{}, &Port{})
	ships := []Ship{
		{Name: "Tern", Tons: new(300), Boats: []Boat{{Seats: 4}, {Seats: 6}}, Ports: []Port{{"HEL"}, {"RIX"}}},
		{Name: "Skua", Flag: "red", Ports: []Port{{"HEL"}}},
	}
	must.Succeed(t, db.Create(&ships).Error)
	return db, ships
}
