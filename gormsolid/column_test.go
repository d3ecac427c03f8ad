package gormsolid_test

import (
	"fmt"
	"reflect"
	"strings"
	"testing"
	"time"

	"gorm.io/gorm"

	"github.com/solidgo/solidgo/internal/testing/must"
)

// modelWith returns a model with a key and a field V, of a sample's type and with a tag.
func modelWith(sample any, tag string) any {
	return reflect.New(reflect.StructOf([]reflect.StructField{
		{Name: "ID", Type: reflect.TypeFor[uint]()},
		{Name: "V", Type: reflect.TypeOf(sample), Tag: reflect.StructTag(fmt.Sprintf("gorm:%q", tag))},
	})).Interface()
}

func things(db *gorm.DB) *gorm.DB { return db.Table("things").Session(&gorm.Session{}) }

// describe spells all that ColumnTypes says of the second column.
func describe(t *testing.T, db *gorm.DB) string {
	t.Helper()
	columns, err := db.Migrator().ColumnTypes("things")
	must.Succeed(t, err)
	c := columns[1]
	text, _ := c.ColumnType()
	note := func(shown bool, format string, args ...any) {
		if shown {
			text += fmt.Sprintf(format, args...)
		}
	}
	length, sized := c.Length()
	note(sized, " length=%d", length)
	precision, scale, sized := c.DecimalSize()
	note(sized, " digits=%d,%d", precision, scale)
	nullable, _ := c.Nullable()
	note(!nullable, " required")
	unique, _ := c.Unique()
	note(unique, " unique")
	identity, _ := c.AutoIncrement()
	note(identity, " identity")
	initial, hasDefault := c.DefaultValue()
	note(hasDefault, " default=%s", initial)
	comment, hasComment := c.Comment()
	note(hasComment, " comment=%s", comment)
	return text
}

func TestColumnsAreCreatedOrAddedOnce(t *testing.T) {
	for _, c := range []struct {
		sample    any
		tag, want string
	}{
		{int8(0), "", "smallint"},
		{uint16(0), "not null", "integer required"},
		{uint64(0), "default:0x10", "bigint default=16"},
		{0, "default:-1;unique", "bigint unique default=-1"},
		{0, "default:(1 + 2)", "bigint default=(1 + 2)"},
		{0, "autoIncrement", "bigint required identity"},
		{0, "type:serial", "integer required identity"},
		{0, "generated:identity always", "bigint required identity"},
		{0, "->;generated:ID * 2", "bigint"},
		{0, "type:INT4 NOT NULL DEFAULT 3", "integer required default=3"},
		{0, "default:(-)", "bigint"},
		{float32(0), "default:1.50", "real default=1.5"},
		{0.0, "", "double precision"},
		{0.0, "precision:8;scale:2", "numeric(8,2) digits=8,2"},
		{"", "type:DECIMAL(8)", "decimal(8,0) digits=8,0"},
		{false, "default:1", "boolean default=true"},
		{"", "size:9;comment:'it's ours?'", "varchar(9) length=9 comment=it's ours?"},
		{"", "type:character varying(3);column:MixedCase", "varchar(3) length=3"},
		{"", "default:null", "text"},
		{"", "default:'null'", "text default=null"},
		{"", "default:''", "text default="},
		{"", "default:o'clock? @noon $1", "text default=o'clock? @noon $1"},
		{"", "type:uuid;default:uuid_generate_v4()", "uuid default=uuid_generate_v4()"},
		{"", "type:interval day to second", "interval day to second"},
		{"", "type:Mood;default:calm;not null", "mood required default=calm"},
		{"", "type:public.word", "word"},
		{[]byte{}, "type:jsonb;default:'{}'::jsonb", "jsonb default={}"},
		{[]byte{}, "size:4", "bytea"},
		{[]string{}, "type:text[][]", "text[]"},
		{time.Time{}, "precision:3;default:CURRENT_TIMESTAMP", "timestamp(3) with time zone digits=3,0 default=CURRENT_TIMESTAMP"},
		{time.Time{}, "type:datetime;default:2030-01-02", "timestamp default=2030-01-02 00:00:00"},
	} {
		for _, before := range []string{"", "CREATE TABLE things (id BIGSERIAL PRIMARY KEY)"} {
			t.Run(c.tag, func(t *testing.T) {
				db := things(open(t))
				must.Succeed(t, db.Exec("CREATE TYPE mood AS ENUM ('calm'); CREATE DOMAIN word TEXT NOT NULL; "+before).Error)
				migrate(t, db, modelWith(c.sample, c.tag))
				equal(t, describe(t, db), c.want)
			})
		}
	}
}

func TestColumnsFollowTheirFields(t *testing.T) {
	for _, c := range []struct {
		column, stored  string
		sample          any
		tag, want, kept string
	}{
		{"INT DEFAULT 1 NOT NULL", "5", 0, "", "bigint", "5"},
		{"INT", "5", "", "size:3;default:x;not null;unique;comment:c", "varchar(3) length=3 required unique default=x comment=c", "5"},
		{"TEXT DEFAULT 'x'", "'5'", 0, "default:7", "bigint default=7", "5"},
		{"TEXT DEFAULT 'null'", "'a'", "", "default:null", "text", "a"},
		{"TEXT DEFAULT 'A'", "'a'", "", "default:a", "text default=a", "a"},
		{"TEXT DEFAULT 'x'", "'a'", "", "default:(-)", "text default=x", "a"},
		{"TEXT CONSTRAINT uni_things_v UNIQUE", "'a'", "", "", "text", "a"},
		{"TEXT", "'a'", "", "not null", "text", "a"},
		{"TEXT UNIQUE", "'a'", "", "", "text unique", "a"},
		{"TEXT", `'\x41'`, []byte{}, "", "bytea", `\x5c783431`},
		{"BYTEA", `'\x41'`, "", "", "text", "A"},
		{"SMALLINT DEFAULT 0", "2", false, "default:false", "boolean default=false", "true"},
		{"BOOLEAN", "true", 0, "", "bigint", "1"},
		{"DECIMAL(9,0)", "2", 0.0, "precision:9;scale:2", "numeric(9,2) digits=9,2", "2.00"},
		{"INT DEFAULT 1", "5", 0, "autoIncrement", "bigint required identity", "5"},
		{"SERIAL", "5", 0, "autoIncrement", "bigint required identity", "5"},
		{"SERIAL", "5", int32(0), "default:nextval('things_v_seq'::regclass)", "integer required identity", "5"},
		{"SERIAL", "5", 0, "", "bigint", "5"},
		{"INT GENERATED BY DEFAULT AS IDENTITY", "5", 0, "default:2", "bigint default=2", "5"},
		{"mood NOT NULL", "'calm'", "", "type:mood", "mood", "calm"},
	} {
		t.Run(c.column+" to "+c.tag, func(t *testing.T) {
			db := things(open(t))
			must.Succeed(t, db.Exec("CREATE TYPE mood AS ENUM ('calm'); CREATE TABLE things (id SERIAL PRIMARY KEY, v "+c.column+");"+
				"INSERT INTO things (v) VALUES ("+c.stored+")").Error)
			migrate(t, db, modelWith(c.sample, c.tag))
			equal(t, describe(t, db), c.want)
			answer(t, db, "SELECT v::text FROM things", c.kept)
		})
	}
}

func TestChangeThatWouldLoseDataIsRefused(t *testing.T) {
	db := things(open(t))
	must.Succeed(t, db.Exec("CREATE TABLE things (id SERIAL PRIMARY KEY, v TEXT DEFAULT 'x'); INSERT INTO things (v) VALUES ('too long'), (NULL)").Error)
	fails(t, db.AutoMigrate(modelWith("", "size:3")), "22001")
	fails(t, db.AutoMigrate(modelWith(0, "")), "22P02")
	fails(t, db.Migrator().AlterColumn(modelWith("", "not null"), "V"), "23502")
	for tag, cause := range map[string]string{"generated:id + 1": "drop the column first", "type:int unsigned": "field V"} {
		if err := db.AutoMigrate(modelWith(0, tag)); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: got error %v, want one with %q", tag, err, cause)
		}
	}
	equal(t, describe(t, db), "text default=x")
}

func TestColumnNamesIgnoreCase(t *testing.T) {
	db := things(open(t))
	must.Succeed(t, db.Exec("CREATE TABLE things (id SERIAL PRIMARY KEY, shipName TEXT)").Error)
	model := modelWith("", "column:shipName")
	migrate(t, db, model)
	must.Succeed(t, db.Migrator().RenameColumn(model, "V", "vessel"))
	equal(t, []bool{db.Migrator().HasColumn(model, "V"), db.Migrator().HasColumn(model, "Vessel")}, []bool{false, true})
}
