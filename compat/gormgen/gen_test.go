// Package gormgen_test runs gorm.io/gen on SolidGo.
package gormgen_test

import (
	"fmt"
	"strings"
	"testing"

	"gorm.io/gen"
	"gorm.io/gorm"

	"github.com/solidgo/solidgo/compat/internal/must"
	"github.com/solidgo/solidgo/gormsolid"
	"github.com/solidgo/solidgo/solidtest"
)

// fieldTypes are what gen makes of each column type on PostgreSQL 15, through gorm.io/driver/postgres.
var fieldTypes = [][2]string{
	{"smallint", "int16"}, {"int", "int32"}, {"serial", "int32"}, {"bigint", "int64"}, {"real", "float32"},
	{"double precision", "float64"}, {"numeric(9,2)", "float64"}, {"boolean", "bool"}, {"text", "string"},
	{"varchar(9)", "string"}, {"char(2)", "string"}, {"bytea", "[]uint8"}, {"json", "string"}, {"jsonb", "string"},
	{"uuid", "string"}, {"date", "time.Time"}, {"time", "string"}, {"timestamp(3)", "time.Time"}, {"timestamptz", "time.Time"},
	{"interval", "string"}, {"int[]", "string"}, {"mood", "string"}, {"headcount", "int32"},
}

func TestModelsHaveTheTypesThatPostgreSQLLeadsTo(t *testing.T) {
	db, err := gorm.Open(gormsolid.New(solidtest.New(t)))
	must.Succeed(t, err)
	var columns []string
	for i, pair := range fieldTypes {
		columns = append(columns, fmt.Sprintf("c%d %s", i, pair[0]))
	}
	must.Succeed(t, db.Exec("CREATE TYPE mood AS ENUM ('calm'); CREATE DOMAIN headcount AS int").Error)
	must.Succeed(t, db.Exec("CREATE TABLE sample ("+strings.Join(columns, ", ")+")").Error)

	generator := gen.NewGenerator(gen.Config{OutPath: t.TempDir()})
	generator.UseDB(db)
	fields := generator.GenerateModel("sample").Fields
	if len(fields) != len(fieldTypes) {
		t.Fatalf("got %d fields, want %d", len(fields), len(fieldTypes))
	}
	for i, pair := range fieldTypes {
		if fields[i].Type != pair[1] {
			t.Errorf("%s became %s, want %s", pair[0], fields[i].Type, pair[1])
		}
	}
}
