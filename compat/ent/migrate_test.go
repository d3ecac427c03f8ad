package ent_test

import (
	"database/sql"
	"strings"
	"testing"

	"entgo.io/ent/dialect"
	annotation "entgo.io/ent/dialect/entsql"
	entsql "entgo.io/ent/dialect/sql"
	"entgo.io/ent/dialect/sql/schema"
	"entgo.io/ent/schema/field"

	"github.com/solidgo/solidgo/compat/ent"
	"github.com/solidgo/solidgo/compat/internal/must"
)

func TestSecondCreateChangesNothing(t *testing.T) {
	must.InBothDialects(t, func(t *testing.T, db *sql.DB) {
		client := ent.NewClient(ent.Driver(entsql.OpenDB(dialect.Postgres, db)))
		must.Succeed(t, client.Schema.Create(t.Context()))
		var pending strings.Builder
		must.Succeed(t, client.Schema.WriteTo(t.Context(), &pending, schema.WithDropColumn(true), schema.WithDropIndex(true)))
		must.Equal(t, pending.String(), "")
		must.Succeed(t, client.Schema.Create(t.Context()))
	})
}

// workshop returns the tables of a schema, as ent generates them, before or after a change to it.
func workshop(changed bool) []*schema.Table {
	benches := schema.NewTable("benches").AddPrimary(&schema.Column{Name: "id", Type: field.TypeInt, Increment: true})
	tools := schema.NewTable("tools").AddPrimary(&schema.Column{Name: "id", Type: field.TypeUUID}).
		AddColumn(&schema.Column{Name: "name", Type: field.TypeString, Default: "it's new", Unique: changed}).
		AddColumn(&schema.Column{Name: "state", Type: field.TypeEnum, Enums: []string{"good", "worn"}, Default: "good"}).
		AddColumn(&schema.Column{Name: "bought", Type: field.TypeTime, Nullable: true}).
		AddColumn(&schema.Column{Name: "price", Type: field.TypeFloat64, Default: -1.5}).
		AddColumn(&schema.Column{Name: "sharp", Type: field.TypeBool, Default: !changed})
	if !changed {
		tools.AddColumn(&schema.Column{Name: "grams", Type: field.TypeInt32, Nullable: true}).
			AddColumn(&schema.Column{Name: "notes", Type: field.TypeJSON, Nullable: true}).AddIndex("tool_state", false, []string{"state", "bought"})
		return []*schema.Table{benches, tools}
	}
	bench := &schema.Column{Name: "bench_id", Type: field.TypeInt, Nullable: true}
	tools.AddColumn(&schema.Column{Name: "grams", Type: field.TypeInt64, Default: 0}).AddColumn(bench).AddIndex("tool_price", false, []string{"price"}).
		AddForeignKey(&schema.ForeignKey{Symbol: "tools_bench", Columns: []*schema.Column{bench}, RefTable: benches, RefColumns: benches.PrimaryKey, OnDelete: schema.SetNull}).
		SetAnnotation(&annotation.Annotation{Checks: map[string]string{"light": "grams < 9000"}})
	tools.Indexes[0].Annotation = &annotation.IndexAnnotation{Where: "sharp", Desc: true}
	return []*schema.Table{benches, tools}
}

func TestCreateFollowsAChangedSchema(t *testing.T) {
	must.InBothDialects(t, func(t *testing.T, db *sql.DB) {
		driver := entsql.OpenDB(dialect.Postgres, db)
		create := func(driver dialect.Driver, changed bool) {
			m, err := schema.NewMigrate(driver, schema.WithDropColumn(true), schema.WithDropIndex(true))
			must.Succeed(t, err)
			must.Succeed(t, m.Create(t.Context(), workshop(changed)...))
		}
		for _, changed := range []bool{false, true} {
			create(driver, changed)
			var pending strings.Builder
			create(&schema.WriteDriver{Writer: &pending, Driver: driver}, changed)
			must.Equal(t, pending.String(), "")
			_, err := db.Exec("INSERT INTO tools (id, name, grams) SELECT gen_random_uuid(), count(*), 5 FROM tools")
			must.Succeed(t, err)
		}
		must.Answer(t, db, "SELECT string_agg(sharp || ' ' || pg_typeof(grams), ', ' ORDER BY name) FROM tools", "true bigint, false bigint")
		must.Answer(t, db, "SELECT string_agg(indexname, ' ' ORDER BY indexname) FROM pg_indexes WHERE tablename = 'tools'", "tool_price tools_name_key tools_pkey")
		_, err := db.Exec("UPDATE tools SET bench_id = 1")
		must.Fail(t, err, "23503")
	})
}
