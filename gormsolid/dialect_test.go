package gormsolid_test

import (
	"testing"

	"gorm.io/gorm"
	"gorm.io/gorm/logger"

	"github.com/solidgo/solidgo/gormsolid"
	"github.com/solidgo/solidgo/internal/testing/must"
)

func TestTheDialectPostgres(t *testing.T) {
	db, err := gorm.Open(gormsolid.Open(":memory:?dialect=postgres"), &gorm.Config{Logger: logger.Discard})
	must.Succeed(t, err)
	pool, err := db.DB()
	must.Succeed(t, err)
	defer pool.Close()
	type Quay struct {
		ID   uint
		Code string `gorm:"column:quayCode;uniqueIndex"`
	}
	migrate(t, db, &Quay{})
	must.Succeed(t, db.Create(&Quay{Code: "a"}).Error)
	// The duplicate aborts the transaction, though the program overlooks it.
	err = db.Transaction(func(tx *gorm.DB) error {
		must.Succeed(t, tx.Create(&Quay{Code: "b"}).Error)
		tx.Create(&Quay{Code: "a"})
		return nil
	})
	if err == nil {
		t.Error("the transaction committed")
	}
	answer(t, db, `SELECT "quayCode" FROM quays`, []string{"a"})
}
