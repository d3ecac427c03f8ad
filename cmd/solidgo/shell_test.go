package main

import (
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

func TestFormats(t *testing.T) {
	const sql = `SELECT * FROM (VALUES (1.50, '日本', NULL::bool), (-20, E'a\n\x1b"', true), (3, '', false)) v("N", t, b)`
	equal(t, succeed(t, "-c", sql), `    N | t        | b
------+----------+-------
 1.50 | 日本     | NULL
  -20 | a\n\x1b" | true
    3 |          | false
`)
	equal(t, succeed(t, "--format", "csv", "-c", sql), "N,t,b\n1.50,日本,\n-20,\"a\n\x1b\"\"\",true\n3,\"\",false\n")
	equal(t, succeed(t, "--format", "json", "-c", `SELECT 1.10 a, 'NaN'::float8 a, '{"k": [1]}'::json j, ARRAY['<', NULL] l, DATE '2024-01-02' d`, "-c", "SELECT 1 WHERE false"),
		"[\n"+`{"a":1.10,"a_2":"NaN","j":{"k":[1]},"l":["<",null],"d":"2024-01-02"}`+"\n]\n[]\n")
}

func TestCSVShieldsFormulas(t *testing.T) {
	const sql = `SELECT '=1+1' AS "@h", ' -a' b, '-5' c, -5 d, 'x;=2' e`
	o := solidgoWith(sql, "--format", "csv")
	equal(t, o.out, "'@h,b,c,d,e\n'=1+1,' -a,-5,-5,\"x;=2\"\n")
	contains(t, o.messages, "3 values", "--raw")
	o = solidgoWith(sql, "--format", "csv", "--raw")
	equal(t, o.out+o.messages, "@h,b,c,d,e\n=1+1,\" -a\",-5,-5,\"x;=2\"\n")
}

func TestErrorsArePlaced(t *testing.T) {
	o := solidgoWith("-- note\nCREATE TABLE t (name TEXT); SELECT '日本', nme\n  FROM t;\nSELECT 'not reached';")
	equal(t, fmt.Sprint(o.status, o.out), "1")
	contains(t, o.messages, "stdin:2:42: error: ", "\n  SELECT '日本', nme\n                 ^\n", `hint: did you mean "name"?`)

	o = solidgoWith("SELECT 1 / 0;\n\n\\nope\nSELECT ?;\nCREATE USER u PASSWORD 'xyzzy' oops;\nSELECT 'reached'", "--keep-going")
	contains(t, fmt.Sprint(o.status, o.out, o.messages), "1 ", "reached", "stdin:1: error: division by zero", `stdin:3: error: unknown command \nope`, "stdin:4: error: a placeholder", "stdin:5:")
	if strings.Contains(o.messages, "xyzzy") {
		t.Errorf("a password is shown:\n%s", o.messages)
	}
	fail(t, []string{"-f", newFile(t, "open.sql", "SELECT 1;\nSELECT 'a;\n")}, "open.sql:2:8: error: ")
	loop := newFile(t, "loop.sql", `\ir loop.sql`)
	fail(t, []string{"-f", loop}, "loop.sql:1: error: scripts include one another")
	fail(t, []string{"-c", "\\restrict k\n\\i " + loop}, "not allowed")
}

func TestTransactionsOfScripts(t *testing.T) {
	db := newDatabase(t)
	succeed(t, db, "-c", "CREATE TABLE t (x INT)")
	fail(t, []string{db, "-c", "BEGIN; INSERT INTO t VALUES (1)"}, "rolled back")
	fail(t, []string{db, "-1", "-c", "INSERT INTO t VALUES (2)", "-c", "oops"}, "42601")
	fail(t, []string{db, "--read-only", "-c", "INSERT INTO t VALUES (3)"}, "25006")
	succeed(t, db, "-1", "-c", "INSERT INTO t VALUES (4)", "-c", `\q`, "-c", "oops")
	equal(t, query(t, db, "TABLE t"), "4\n")
}

func TestSingleTransactionCannotBeEnded(t *testing.T) {
	db := newDatabase(t)
	succeed(t, db, "-c", "CREATE TABLE t (x INT)")
	for _, ending := range []string{"COMMIT", "END", "COMMIT AND CHAIN", "ROLLBACK", "BEGIN", "BEGIN TRAN", "IF 1 = 1 ROLLBACK"} {
		fail(t, []string{db, "-1", "-c", "INSERT INTO t VALUES (1)", "-c", ending, "-c", "INSERT INTO t VALUES (2)"}, "--single-transaction")
	}
	succeed(t, db, "-1", "-c", "SAVEPOINT p; INSERT INTO t VALUES (3); ROLLBACK TO p; INSERT INTO t VALUES (4)")
	equal(t, query(t, db, "TABLE t"), "4\n")
}

func TestCommandsOfOtherShells(t *testing.T) {
	o := solidgoWith(".tables\n.import t.csv t\nSELECT 1 +\n.5;", "--keep-going", "--format", "csv", "--no-header")
	contains(t, o.messages, `stdin:1: error: unknown command .tables; use \dt`, `stdin:2: error: unknown command .import; use \copy or solidgo import`)
	equal(t, o.out, "1.5\n")
}

func encode(t *testing.T, e encoding.Encoding, text string) string {
	t.Helper()
	encoded, err := e.NewEncoder().String(text)
	if err != nil {
		t.Fatal(err)
	}
	return encoded
}

// savedForms returns a text as various programs save it.
func savedForms(t *testing.T, text string) map[string]string {
	crlf := strings.ReplaceAll(text, "\n", "\r\n")
	return map[string]string{
		"plain": text, "bom": "\ufeff" + text, "crlf": crlf, "cr": strings.ReplaceAll(text, "\n", "\r"),
		"unended": strings.TrimSuffix(text, "\n"), "dos": crlf + "\x1a", "blank lines": "\n\n" + text + "\n \n",
		"utf-16le":        encode(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), crlf),
		"unmarked utf-16": encode(t, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), text),
	}
}

func TestScriptsAsPeopleSaveThem(t *testing.T) {
	const script = `CREATE TABLE t (s TEXT);
INSERT INTO t VALUES ('two;
\lines');
COPY t FROM STDIN; -- rows follow
thé
\.
/* a
\comment; */
CREATE PROCEDURE p() BEGIN
  INSERT INTO t VALUES ('called');
END;
IF 1 = 0 SELECT 'no';
ELSE CALL p();
\format csv
TABLE t;
`
	const want = "s\n\"two;\n\\lines\"\nthé\ncalled\n"
	for name, content := range savedForms(t, script) {
		t.Run(name, func(t *testing.T) {
			equal(t, succeed(t, "-f", newFile(t, "s.sql", content)), want)
			equal(t, solidgoWith(content).out, want)
		})
	}
	db, legacy := newDatabase(t), newFile(t, "s.sql", encode(t, charmap.Windows1252, script))
	fail(t, []string{db, "-f", legacy}, "s.sql:5: ", "--encoding")
	equal(t, succeed(t, db, "-f", legacy, "--encoding", "cp1252"), want)
	fail(t, []string{"-f", legacy, "--encoding", "klingon"}, "unknown encoding")
}

func TestLinesAfterALongStatement(t *testing.T) {
	o := solidgoWith("CREATE TABLE t (s TEXT);\nINSERT INTO t VALUES\n"+strings.Repeat("('a;'),\n", 5000)+"('z');\nCOPY t FROM STDIN;\nit's\n\\.\nSELECT count(*) FROM t;\noops;", "--format", "csv")
	equal(t, o.out, "count\n5002\n")
	contains(t, o.messages, "stdin:5008:1: ")
}

func TestCopy(t *testing.T) {
	db := newDatabase(t)
	succeed(t, db, "-c", "CREATE TABLE t (id INT PRIMARY KEY, s TEXT, next INT REFERENCES t)")
	for rows, message := range map[string]string{
		"1\ta\n2\tb\n3\tc\nDROP TABLE t;\tc\n\\.\n": "stdin:5: error: column \"id\"",
		"1\ta\n2\tb\n1\tc\n\\.\n":                   "stdin:4: error: duplicate key",
		"1\ta\n2\nDROP TABLE t;\n\\.\n":             "stdin:3: error: missing data for column \"s\"",
		"1\ta\n":                                    "the input ends before",
	} {
		contains(t, solidgoWith("COPY t (id, s) FROM STDIN;\n"+rows, db, "--keep-going").messages, message)
		equal(t, query(t, db, "SELECT count(*) FROM t"), "0\n")
	}
	chain := "COPY t FROM STDIN;\n"
	for id := 1; id < 1000; id++ {
		chain += fmt.Sprintf("%d\t\\N\t%d\n", id, id+1)
	}
	succeed(t, db, "-c", chain+"1000\t\\101\\x42\\\t\\xz\\\\N\t\\N\n\\.")
	equal(t, query(t, db, "SELECT count(*), max(s) FROM t"), "1000,\"AB\txz\\N\"\n")
}

func TestDescribe(t *testing.T) {
	db := newDatabase(t)
	succeed(t, db, "-c", `CREATE SCHEMA s; CREATE TABLE s.a (id SERIAL PRIMARY KEY, n INT DEFAULT 3 CHECK (n > 0));
		CREATE TABLE b (a INT REFERENCES s.a); CREATE VIEW v AS SELECT n FROM s.a; CREATE FUNCTION f() RETURNS INT RETURN 7`)
	equal(t, query(t, db, `\dt`), "public,b,table,dba,\"\"\ns,a,table,dba,\"\"\n")
	equal(t, query(t, db, `\d s.*seq`), "s,a_id_seq,sequence,dba,\"\"\n")
	contains(t, succeed(t, db, "-c", `\d s.a`), "nextval('s.a_id_seq')", "a_pkey PRIMARY KEY (id)", "CHECK (n > 0)", "Referenced by:\n    TABLE public.b")
	contains(t, succeed(t, db, "-c", `\d v`, "-c", `\d f`), "SELECT n FROM s.a", "RETURN 7")
	fail(t, []string{db, "-c", `\d missing`}, "42P01")
	contains(t, solidgoWith("\\timing\nSELECT 1;").messages, "Time: ")
}

func TestEmptyScriptIsPointedOut(t *testing.T) {
	contains(t, solidgoWith("-- nothing\n").messages, "stdin has no statements")
}
