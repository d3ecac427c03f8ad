//go:build unix

package clients

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"gorm.io/driver/postgres"
	"gorm.io/gorm"
	"gorm.io/gorm/clause"
	"gorm.io/gorm/logger"

	"github.com/solidgo/solidgo/compat/internal/must"
)

type Customer struct {
	gorm.Model
	Email  string  `gorm:"size:100;uniqueIndex;not null;comment:where to write"`
	Credit float64 `gorm:"type:numeric(8,2);default:10;check:credit >= 0"`
	Orders []Order `gorm:"constraint:OnDelete:CASCADE"`
	Labels []Label `gorm:"many2many:customer_labels"`
}

type Order struct {
	ID         int32
	CustomerID uint
	State      string         `gorm:"default:new;index:,where:state <> 'done'"`
	Detail     map[string]int `gorm:"type:jsonb;serializer:json"`
}

type Label struct {
	Name string `gorm:"primaryKey"`
}

// laterOrder is Order after a change to the program.
type laterOrder struct {
	ID    int32
	State string `gorm:"size:20;default:open;not null"`
	Paid  bool   `gorm:"default:false"`
}

func (laterOrder) TableName() string { return "orders" }

// schemaLog records the statements by which GORM changes a schema.
type schemaLog struct {
	logger.Interface
	strings.Builder
}

func (l *schemaLog) Trace(_ context.Context, _ time.Time, statement func() (string, int64), _ error) {
	sql, _ := statement()
	if verb, _, _ := strings.Cut(sql, " "); verb == "CREATE" || verb == "ALTER" || verb == "DROP" || verb == "COMMENT" {
		fmt.Fprintln(l, sql)
	}
}

func (db database) openGorm(t *testing.T, log logger.Interface) *gorm.DB {
	orm, err := gorm.Open(postgres.Open(db.url()), &gorm.Config{Logger: log, TranslateError: true})
	must.Succeed(t, err)
	pool, err := orm.DB()
	must.Succeed(t, err)
	t.Cleanup(func() { must.Succeed(t, pool.Close()) })
	must.Succeed(t, orm.AutoMigrate(&Customer{}, &Order{}))
	return orm
}

func TestGormMigratesByTheSameStatements(t *testing.T) {
	agree(t, func(t *testing.T, db database) string {
		log := &schemaLog{Interface: logger.Discard}
		orm := db.openGorm(t, log)
		log.Reset() // GORM makes a table's constraints in no fixed order
		must.Succeed(t, orm.AutoMigrate(&Customer{}, &Order{}))
		must.Succeed(t, orm.AutoMigrate(&laterOrder{}))
		return log.String() + db.psql(t, `\d+ public.*`, "--no-align")
	})
}

func TestGormKeepsAssociations(t *testing.T) {
	onBoth(t, func(t *testing.T, db database) {
		orm := db.openGorm(t, logger.Discard)
		must.Succeed(t, orm.Create(&Customer{Email: "a@example.com", Orders: []Order{{Detail: map[string]int{"n": 1}}, {State: "done"}}, Labels: []Label{{"new"}}}).Error)
		must.Succeed(t, orm.Transaction(func(tx *gorm.DB) error {
			err := tx.Transaction(func(tx *gorm.DB) error { return tx.Create(&Customer{Email: "a@example.com"}).Error })
			must.Equal(t, errors.Is(err, gorm.ErrDuplicatedKey), true)
			upsert := clause.OnConflict{Columns: []clause.Column{{Name: "email"}}, DoUpdates: clause.AssignmentColumns([]string{"credit"})}
			return tx.Clauses(upsert).Create(&Customer{Email: "a@example.com", Credit: 2.5}).Error
		}))
		var found Customer
		must.Succeed(t, orm.Preload("Orders", "state = ?", "new").Preload("Labels").First(&found).Error)
		must.Equal(t, fmt.Sprint(found.Credit, found.Orders, found.Labels), "2.5 [{1 1 new map[n:1]}] [{new}]")
	})
}
