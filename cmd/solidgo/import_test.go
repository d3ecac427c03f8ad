package main

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
)

// imported returns the rows of a new table as JSON, which shows their types.
func imported(t *testing.T, content string, flags ...string) string {
	t.Helper()
	db := newDatabase(t)
	succeed(t, append([]string{"import", db, newFile(t, "t.csv", content)}, flags...)...)
	return strings.Trim(succeed(t, db, "--format", "json", "-c", "TABLE t"), "[]\n")
}

func TestCSVAsPeopleSaveIt(t *testing.T) {
	const (
		clean = "id,name,zip,price,day\n1,\"Zoë, \"\"Z\"\"\",01234,1234.50,2024-01-15\n2,\"a\nb\",90210,-0.75,\n"
		want  = `{"id":1,"name":"Zoë, \"Z\"","zip":"01234","price":1234.50,"day":"2024-01-15"},` + "\n" +
			`{"id":2,"name":"a\nb","zip":"90210","price":-0.75,"day":null}`
		european = "id;name;zip;price;day\n1;\"Zoë, \"\"Z\"\"\";01234;1.234,50;15.01.2024\n2;\"a\nb\";90210;-0,75;\n"
	)
	forms := savedForms(t, clean)
	forms["semicolons"] = european
	forms["sep line"] = "sep=;\n" + european
	forms["tabs"] = strings.ReplaceAll(european, ";", "\t")
	forms["title"] = "Sales\n" + clean
	forms["padded title"] = "Sales;;;;\nExported;today;;;\n;;;;\n" + european + ";;;;\n"
	forms["american"] = strings.NewReplacer("1234.50", `"1,234.50"`, "-0.75", "(0.75)", "2024-01-15", "1/15/2024").Replace(clean)
	forms["month names"] = strings.Replace(clean, "2024-01-15", "15-Jan-2024", 1)
	forms["full width"] = strings.Replace(clean, "1234.50", "１２３４．５０", 1)
	forms["padded"] = strings.ReplaceAll(european, ";", "; ")
	forms["repeated header"] = clean + "id,name,zip,price,day\n"
	for name, content := range forms {
		t.Run(name, func(t *testing.T) { equal(t, imported(t, content), want) })
	}
	equal(t, imported(t, encode(t, charmap.Windows1252, clean), "--encoding", "windows-1252"), want)
}

func TestInference(t *testing.T) {
	for content, want := range map[string]string{
		"a,b,c\n007,+4812,12e3\n":                            `{"a":"007","b":"+4812","c":"12e3"}`,
		"a,b,c\n99999999999999999999,1.5E+03,TRUE\n":         `{"a":99999999999999999999,"b":1500,"c":true}`,
		"a,b\n2024-01-02T03:04:05+01:00,1/31/2024 1:02 PM\n": `{"a":"2024-01-02 02:04:05+00","b":"2024-01-31 13:02:00"}`,
		"a,b,c\n1.2.10,2024-02-30,1.234\n":                   `{"a":"1.2.10","b":"2024-02-30","c":1.234}`,
		"n\n601 222 333\n4 000\n":                            `{"n":601222333},` + "\n" + `{"n":4000}`,
		"a;b\n123,456;2,5\n":                                 `{"a":123.456,"b":2.5}`,
		"a;b\n1.234;2,5\n":                                   `{"a":1234,"b":2.5}`,
		",a,A,2024\nx, y ,,1\n":                              `{"column_1":"x","a":" y ","A_2":null,"2024":1}`,
		"d\n01/02/2024\n13/02/2024\n":                        `{"d":"2024-02-01"},` + "\n" + `{"d":"2024-02-13"}`,
		"s\na\nb;c\nd\n":                                     `{"s":"a"},` + "\n" + `{"s":"b;c"},` + "\n" + `{"s":"d"}`,
	} {
		equal(t, imported(t, content), want)
	}
}

func TestAmbiguityNamesTheLineAndTheFlag(t *testing.T) {
	for _, c := range []struct {
		content, line string
		flags         []string
		want          string
	}{
		{"a,d\nx,01/01/2024\ny,01/02/2024\n", "3", []string{"--date-order", "mdy"}, `"d":"2024-01-02"`},
		{"a;n\nx;1.234\n", "2", []string{"--decimal", ","}, `"n":1234`},
		{"a,n\nx,\"1,234\"\n", "2", []string{"--decimal", "."}, `"n":1234`},
		{"a,n\nx,1\ny,N/A\n", "3", []string{"--null", "N/A"}, `"n":null`},
		{"a,n\nx,1\nx,2\nx,3\ny,4b\n", "5", []string{"--text", "n"}, `"n":"4b"`},
		{"a,n\n,kg\nx,1\nx,2\nx,3\n", "2", []string{"--skip-line", "2"}, `"n":3`},
		{"a,b\nx,y\ncaf\xe9,z\n", "3", []string{"--encoding", "latin1"}, `"café"`},
		{"1,x\n2,y\n", "1", []string{"--no-header"}, `{"column_1":1,"column_2":"x"}`},
		{"a,b,c\n1,2,3\n4,5\n", "3", []string{"--fill"}, `"c":null`},
		{"a,b\n1,5\" pipe\n", "2", []string{"--loose-quotes"}, `5\" pipe`},
		{"a;b,c\nx;y,z\n", "1", []string{"--delimiter", ";"}, `"b,c":"y,z"`},
		{"by,me\na,b,c\n1,2,3\n", "2", []string{"--skip", "1"}, `"c":3`},
		{"a,ip\nx,192.168.100.200\ny,52.217.160.142\n", "2", []string{"--text", "ip"}, `"ip":"192.168.100.200"`},
		{"a,n\nx,601 222 333\n", "2", []string{"--decimal", "."}, `"n":601222333`},
		{"a;ids\nx;104,105\ny;101,102,103\n", "3", []string{"--text", "ids"}, `"ids":"104,105"`},
		{"price\n1,5\n2,5\n", "2", []string{"--delimiter", ";"}, `"price":1.5`},
	} {
		db := newDatabase(t)
		fail(t, []string{"import", db, newFile(t, "t.csv", c.content)}, "t.csv:"+c.line+": ", c.flags[0])
		equal(t, query(t, db, `\dt`), "")
		contains(t, imported(t, c.content, c.flags...), c.want)
	}
	fail(t, []string{"import", newDatabase(t), newFile(t, "t.csv", "\n")}, "no rows")
	fail(t, []string{"import", newDatabase(t), newFile(t, "t.xlsx", "PK\x03\x04")}, "Excel")
}

func TestImportIntoATable(t *testing.T) {
	db := newDatabase(t)
	succeed(t, db, "-c", `CREATE TABLE t (id SERIAL, full_name TEXT NOT NULL UNIQUE, n INT, twice INT GENERATED ALWAYS AS (2 * n) STORED, d DATE)`)
	for content, message := range map[string]string{
		"full_name,n\na,1\n\nb,x\n":                 `t.csv:4: error: column "n"`,
		"full_name,n\na,1\nb,2\na,3\n":              "t.csv:4: error: duplicate key",
		"full_name,age\na,1\n":                      `t.csv:1: error: table "t" has no column "age"`,
		"full_name,n\na,$1.00\n":                    "currency",
		"full_name,n\na,about 1.5\n":                `invalid input syntax for type integer: "about 1.5"`,
		"full_name,d\na,01/02/24\n":                 "century",
		"full_name,d\na,01/02/2024\n":               "--date-order",
		"full_name,n\n\"a,1\nb,2\n":                 "t.csv:2: ",
		"full_name,n\na,1\nb,NULL\n":                "--null 'NULL'",
		"full_name,d\na,13/01/2024\nb,01/13/2024\n": "--date-order",
	} {
		fail(t, []string{"import", db, newFile(t, "t.csv", content)}, message)
	}
	equal(t, query(t, db, "SELECT count(*) FROM t; ALTER SEQUENCE t_id_seq RESTART"), "0\n")
	o := solidgoWith("N;Full Name;twice\n1 000,0;007;5\n;;9\n", "import", db, "-", "public.t")
	contains(t, o.messages, "Imported 2 rows", `"twice" is generated`)
	equal(t, query(t, db, "TABLE t"), "1,007,1000,2000,\n2,\"\",,,\n")
}

func TestSkippedColumns(t *testing.T) {
	equal(t, imported(t, ",a,Note\n0,1,x\n", "--skip-column", "column_1", "--skip-column", "note"), `{"a":1}`)

	db, file := newDatabase(t), newFile(t, "t.csv", "Remarks,b,a\nN/A,2,1\n")
	succeed(t, db, "-c", "CREATE TABLE t (a INT, b INT)")
	fail(t, []string{"import", db, file}, "--skip-column 'Remarks'")
	fail(t, []string{"import", db, file, "--skip-column", "c"}, `"c", which the file does not have`)
	fail(t, []string{"import", db, newFile(t, "t.csv", "a\n1\n"), "--skip-column", "a"}, "no column to import")
	succeed(t, "import", db, file, "--skip-column", "Remarks")
	succeed(t, "import", db, newFile(t, "t.csv", "3,x,4\n"), "--no-header", "--skip-column", "column_2")
	equal(t, query(t, db, "TABLE t"), "1,2\n3,4\n")
}

func TestEveryDigitIsKept(t *testing.T) {
	for content, want := range map[string]string{
		"id\n9007199254740993\n1.2E+15\n":    "9007199254740993\n1200000000000000\n",
		"x\n0.12345678901234567891\n1E-02\n": "0.12345678901234567891\n0.01\n",
		"x\n1.23456789012345678E+05\n":       "123456.789012345678\n",
		"x\n1E-400\n":                        "0." + strings.Repeat("0", 399) + "1\n",
		"x\n0.30000000000000004\n1E+20\n":    "0.30000000000000004\n1e+20\n",
	} {
		db := newDatabase(t)
		succeed(t, "import", db, newFile(t, "t.csv", content))
		equal(t, query(t, db, "TABLE t"), want)
	}
}

func TestOnlyWhatShowsItselfATitleIsPassedOver(t *testing.T) {
	for content, want := range map[string]string{
		"# made by tool, v1\nname,age\nAnn,30\n": `{"name":"Ann","age":30}`,
		"# made by tool\n# v1\nname,city\nA,B\n": `{"name":"A","city":"B"}`,
		"# one, two, three\nname,city\nA,B\n":    `{"name":"A","city":"B"}`,
		"People\n\nname,city\nA,B\nA,B\n":        `{"name":"A","city":"B"},` + "\n" + `{"name":"A","city":"B"}`,
		"#id,name\n1,Ann\n":                      `{"#id":1,"name":"Ann"}`,
		"#,name\nx,Ann\n":                        `{"#":"x","name":"Ann"}`,
		"# of items\n5\n":                        `{"# of items":5}`,
		"\"a\",\"b\"\n\"\",\"1\"\n\"\",\"\"\n":   `{"a":null,"b":1},` + "\n" + `{"a":null,"b":null}`,
		"\"a\",\"b\"\n\"\",\n\"x\",\"y\"\n":      `{"a":"","b":null},` + "\n" + `{"a":"x","b":"y"}`,
		"a,b\r\n1,2\r\n,\r\n":                    `{"a":1,"b":2}`,
		"a, b\n\" x \" , y \n":                   `{"a":" x ","b":"y"}`,
	} {
		equal(t, imported(t, content), want)
	}
	for _, content := range []string{
		"name\nBerg, Anna\nReed, Tom\n", "name\n\nBerg, Anna\nReed, Tom\n", "path\na|b\nc|d\n", "name,,\nAnn,Oslo,x\nBob,Rome,y\n",
		"# made by tool, v1\nname,city\nAnn,Oslo\n",
	} {
		fail(t, []string{"import", newDatabase(t), newFile(t, "t.csv", content)}, "t.csv:1: ", "--skip 0")
	}
	equal(t, imported(t, "name\nBerg, Anna\n", "--skip", "0", "--delimiter", "tab"), `{"name":"Berg, Anna"}`)

	db := newDatabase(t)
	succeed(t, db, "-c", "CREATE TABLE t (name TEXT, city TEXT)")
	succeed(t, "import", db, newFile(t, "t.csv", "# made by tool, v1\nname,city\nAnn,Oslo\n"))
	equal(t, query(t, db, "TABLE t"), "Ann,Oslo\n")
}

func TestEmptyRows(t *testing.T) {
	equal(t, imported(t, "a,b\n1,2\n,\n", "--empty-rows", "skip"), `{"a":1,"b":2}`)
	equal(t, imported(t, "a;b\n;\n", "--empty-rows", "keep"), `{"a":null,"b":null}`)

	db := newDatabase(t)
	succeed(t, db, "-c", "CREATE TABLE t (a INT PRIMARY KEY, b INT)")
	contains(t, solidgoWith("a,b\n1,2\n,\n", "import", db, "-", "t").messages, "Imported 1 row", "1 empty row, from line 3 on, passed over")
}
