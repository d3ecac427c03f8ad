package pgwire_test

import (
	"encoding/binary"
	"fmt"
	"testing"

	"github.com/solidgo/solidgo/internal/testing/must"
	"github.com/solidgo/solidgo/solidserver"
)

func TestRegParameterTakesANameOrAnOID(t *testing.T) {
	const regclass, regtype, regclassArray = 2205, 2206, 2210
	s := serveMemory(t, solidserver.Config{})
	s.connect().run("CREATE TABLE t (a int)")
	var table uint32
	must.Succeed(t, s.connect().QueryRow(t.Context(), "SELECT 't'::regclass::oid").Scan(&table))
	number, inBinary := fmt.Sprint(table), string(binary.BigEndian.AppendUint32(nil, table))
	for _, dialect := range []string{"postgres", "solid"} {
		c := connect(t, s.url()+"&dialect="+dialect)
		for _, test := range []struct {
			sql       string
			declared  []uint32
			described uint32
			format    int16
			arg, want string
		}{
			{"SELECT $1::regclass", nil, regclass, 0, "public.t", "t"},
			{"SELECT $1::regclass", nil, regclass, 0, number, "t"},
			{"SELECT $1::regclass", nil, regclass, 1, inBinary, "t"},
			{"SELECT relname FROM pg_class WHERE oid = $1", []uint32{regclass}, regclass, 0, "t", "t"},
			{"SELECT relname FROM pg_class WHERE oid = $1", []uint32{regclass}, regclass, 1, inBinary, "t"},
			{"SELECT relname FROM pg_class WHERE oid = $1::regclass AND oid = $1", nil, regclass, 0, number, "t"},
			{"SELECT pg_relation_size($1) >= 0", nil, regclass, 0, "t", "t"},
			{"SELECT $1::regtype", nil, regtype, 0, "int4", "integer"},
			{"SELECT $1::regclass[]", nil, regclassArray, 0, "{t," + number + "}", "{t,t}"},
			{"SELECT $1::text::regclass", nil, 25, 0, "t", "t"},
		} {
			d, err := c.PgConn().Prepare(t.Context(), "", test.sql, test.declared)
			must.Succeed(t, err)
			result := c.PgConn().ExecPrepared(t.Context(), "", [][]byte{[]byte(test.arg)}, []int16{test.format}, nil).Read()
			if got := fmt.Sprintf("%s", result.Rows); result.Err != nil || got != "[["+test.want+"]]" || d.ParamOIDs[0] != test.described {
				t.Errorf("%s, %+v: got %s and %v, described as %v", dialect, test, got, result.Err, d.ParamOIDs)
			}
		}
		c.fails("42P01", "SELECT $1::regclass", "nothing")
		c.run("PREPARE named (regclass) AS SELECT $1::text")
		c.want("[[t]]", "EXECUTE named ('t')")
	}
}

func TestMissingPrivilegeIsReportedWhenAStatementRuns(t *testing.T) {
	s := serveMemory(t, solidserver.Config{})
	admin := s.connect()
	admin.run(createUser("ida", ""), "CREATE TABLE t AS SELECT 1 AS hidden; CREATE SCHEMA closed; CREATE TABLE closed.t (a int)")
	ida := s.as("ida", "dba")
	statements := []string{"SELECT hidden FROM t WHERE hidden = $1", "UPDATE t SET hidden = $1 RETURNING hidden", "EXPLAIN DELETE FROM t WHERE hidden = $1"}
	for _, sql := range statements {
		_, err := ida.Prepare(t.Context(), sql, sql)
		must.Succeed(t, err)
		ida.fails("42501", sql, 1)
	}
	ida.run("PREPARE later AS TABLE t")
	ida.fails("42501", "EXECUTE later")
	for _, sql := range []string{"TABLE closed.t", "SELECT hidden, hiden FROM t"} {
		_, err := ida.Prepare(t.Context(), "", sql)
		wantCode(t, err, "42501")
	}
	admin.run("GRANT ALL ON t TO ida")
	ida.want("[[1]]", statements[0], 1)
	ida.want("[[1]]", "EXECUTE later")
}
