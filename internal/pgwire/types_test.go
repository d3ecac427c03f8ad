package pgwire_test

import (
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"

	"github.com/solidgo/solidgo/internal/testing/must"
	"github.com/solidgo/solidgo/solidserver"
)

// A value is read in each format, and what was read is sent back as an argument in that format.
func TestValuesMakeTheRoundTripInBothFormats(t *testing.T) {
	c := serveMemory(t, solidserver.Config{}).connect()
	c.run("CREATE TYPE mood AS ENUM ('low', 'very high'); CREATE DOMAIN price AS numeric(6,2); CREATE DOMAIN temper AS mood; CREATE TABLE t ()")
	for typeName, text := range map[string]string{
		"bool": "true", "int2": "-7", "int4": "70000", "int8": "-9000000000", "float4": "1.1", "float8": "-Infinity", "numeric": "-12345.06700",
		"text": "żółw", "varchar(4)": "abc", "bytea": `\x00ff`, "date": "1999-12-31", "time": "23:59:59.999999", "timestamp": "1969-07-20 20:17:40.5",
		"timestamptz": "2030-01-01 00:00:00+00", "interval": "1 year -2 days +03:00:00", "uuid": "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11",
		"json": `{"b": 1,  "a": 2}`, "jsonb": `{"a": [null]}`, "oid": "4000000000", "name": "n", `"char"`: "r", "regclass": "t", "int2vector": "1 2",
		"mood": "very high", "price": "12.50", "temper": "low", "int4[]": "{1,NULL}", "text[]": `{"a b","",NULL}`, "numeric[]": "{}",
		"mood[]": `{low,"very high"}`, "price[]": "{1.00}",
	} {
		for format := range int16(2) {
			formats := []int16{format}
			read := c.PgConn().ExecParams(t.Context(), "SELECT $1::text::"+typeName, [][]byte{[]byte(text)}, nil, nil, formats).Read()
			if read.Err != nil {
				t.Fatalf("%s: %v", typeName, read.Err)
			}
			declared := []uint32{read.FieldDescriptions[0].DataTypeOID * uint32(format)} // text leaves the type to the statement
			back := c.PgConn().ExecParams(t.Context(), "SELECT $1::"+typeName+"::text", read.Rows[0], declared, formats, nil).Read()
			if back.Err != nil || string(back.Rows[0][0]) != text {
				t.Errorf("%s in format %d: got %q, %v", typeName, format, back.Rows, back.Err)
			}
		}
	}
}

func TestPgxWorksInEachOfItsModes(t *testing.T) {
	c := serveMemory(t, solidserver.Config{}).connect()
	c.run("CREATE TABLE t (a int, b text[], c bytea, d float8); INSERT INTO t VALUES (1, '{x,y}', 'ab', NULL)")
	for mode := pgx.QueryExecModeCacheStatement; mode <= pgx.QueryExecModeSimpleProtocol; mode++ {
		c.want("[[1 [x y] [97 98] <nil>]]", "SELECT * FROM t WHERE a = ANY ($1) AND c = $2 AND $3 = ANY (b)", mode, []int32{1, 2}, []byte("ab"), "y")
	}
}

func TestColumnsTellTheirTables(t *testing.T) {
	c := serveMemory(t, solidserver.Config{}).connect()
	c.run("CREATE TABLE t (a int, gone int, b int); ALTER TABLE t DROP gone; CREATE VIEW v AS SELECT b, a FROM t")
	const sql = "SELECT t.b AS x, v.*, t.a + 1, s.b FROM t JOIN v USING (a), (SELECT b FROM t) s"
	described, err := c.Prepare(t.Context(), "", sql)
	must.Succeed(t, err)
	for i, want := range []string{"[[t b]]", "[[v b]]", "[[v a]]", "[]", "[[t b]]"} {
		f := described.Fields[i]
		c.want(want, "SELECT attrelid::regclass::text, attname::text FROM pg_attribute WHERE attrelid = $1 AND attnum = $2", f.TableOID, int16(f.TableAttributeNumber))
	}
}

func TestErrorsHaveTheirFields(t *testing.T) {
	c := serveMemory(t, solidserver.Config{}).connect()
	c.run("CREATE SCHEMA s; CREATE DOMAIN positive AS int CONSTRAINT above CHECK (VALUE > 0); CREATE TABLE s.t (id int PRIMARY KEY, name text NOT NULL); INSERT INTO s.t VALUES (1, 'a')")
	fields := func(e *pgconn.PgError) [5]string {
		return [...]string{e.SchemaName, e.TableName, e.ColumnName, e.DataTypeName, e.ConstraintName}
	}
	if e := c.fails("23505", "INSERT INTO s.t VALUES ($1, 'b')", 1); fields(e) != [...]string{"s", "t", "", "", "t_pkey"} || e.Detail == "" || e.SeverityUnlocalized != "ERROR" {
		t.Errorf("got %#v", e)
	}
	if e := c.fails("23502", "INSERT INTO s.t VALUES (2, NULL)"); fields(e) != [...]string{"s", "t", "name", "", ""} {
		t.Errorf("got %#v", e)
	}
	if e := c.fails("23514", "SELECT 0::positive"); fields(e) != [...]string{"public", "", "", "positive", "above"} {
		t.Errorf("got %#v", e)
	}
	if e := c.fails("42703", "SELECT 'ż';\nSELECT 'ó', nam FROM s.t"); e.Position != 25 || e.Hint == "" {
		t.Errorf("got %#v", e)
	}
}
