package main

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/solidgo/solidgo/internal/sql/ast"
)

var awkwardTexts = []string{
	"", " ", " a ", "a\r\nb", "\r", "\n", "a\n\nb\n", `"`, `""`, `5" pipe`, "Berg, Anna", "a;b", "a|b", "a\tb", "c0", "c1", "NULL", "N/A", `\N`, `\.`, "-", "007",
	"1,234", "=1+1", "# note", "total", "\ufeffx", "\u200b", "\u00a0", "x\x1a", "żółw", "01/02/2024",
}

// awkwardValues gives literals by type.
var awkwardValues = []struct {
	typ      string
	literals []string
}{
	{"TEXT", awkwardTexts},
	{"TEXT", awkwardTexts},
	{"VARCHAR(20)", awkwardTexts},
	{"CHAR(20)", awkwardTexts},
	{"mood", []string{"", " ", " sad ", "sad", "N/A", "a,b"}},
	{"BOOLEAN", []string{"true", "false"}},
	{"BIGINT", []string{"0", "-1", "9007199254740993", "-9223372036854775808"}},
	{"NUMERIC", []string{"0.000", "1.234", "-123.456", "1e40", "12345678901234567890.123456789"}},
	{"REAL", []string{"-0", "0.1", "3e38", "1e-45", "NaN"}},
	{"DOUBLE PRECISION", []string{"-0", "1.234", "1e-5", "1.7976931348623157e308", "5e-324", "NaN", "Infinity", "-Infinity"}},
	{"BYTEA", []string{"", `\x00ff0a`}},
	{"VARBINARY", []string{"", "00", "1234", "12E3"}},
	{"DATE", []string{"0001-01-01", "2024-01-02", "9999-12-31"}},
	{"TIME", []string{"00:00", "24:00", "01:02:03.123456789"}},
	{"TIMESTAMP", []string{"0001-01-01", "2024-01-02 03:04:05.123456789"}},
	{"TIMESTAMPTZ", []string{"0001-01-01 00:00Z", "1850-01-01 00:00Z", "2024-11-03 05:30Z", "2024-11-03 06:30Z", "9999-12-31 23:59:59Z"}},
	{"INTERVAL", []string{"0", "-1 mon 2 days -3 ns"}},
	{"UUID", []string{"00000000-0000-0000-0000-000000000000"}},
	{"JSON", []string{"null", ` {"a" : "b,c"} `, "[1,\r\n2]\n", `""`, "1.0e5"}},
	{"JSONB", []string{"null", `""`, `{"a": [1, "\""]}`}},
	{"TEXT[]", []string{"{}", `{""}`, `{NULL,"NULL"," a","b,\"c"}`}},
}

func TestImportReadsWhatTheShellWrites(t *testing.T) {
	for seed := range uint64(150) {
		random := rand.New(rand.NewPCG(seed, 0))
		db := newDatabase(t) + "&timezone=" + []string{"UTC", "America/New_York", "Asia/Tokyo"}[random.IntN(3)]
		columns, rows := make([]string, 1+random.IntN(3)), make([][]string, 1+random.IntN(5))
		for i := range columns {
			kind := awkwardValues[random.IntN(len(awkwardValues))]
			name := fmt.Sprintf([]string{"c%d", "c%d", "c%d", "%d", "a, b%d", " x  %d", "#%d", "p|q%d"}[random.IntN(8)], i)
			columns[i] = ast.QuoteIdent(name) + " " + kind.typ
			for r := range rows {
				literal := "NULL"
				if random.IntN(3) > 0 {
					literal = "'" + kind.literals[random.IntN(len(kind.literals))] + "'"
				}
				rows[r] = append(rows[r], literal)
			}
		}
		script := fmt.Sprintf("CREATE TYPE mood AS ENUM ('', ' ', ' sad ', 'sad', 'N/A', 'a,b');\nCREATE TABLE source (%s); CREATE TABLE copy (%[1]s);", strings.Join(columns, ", "))
		for _, row := range rows {
			script += "INSERT INTO source VALUES (" + strings.Join(row, ", ") + ");"
		}
		var flags []string
		if random.IntN(4) == 0 {
			flags = []string{"--no-header"}
		}
		written := succeed(t, append([]string{db, "--format", "csv", "--raw", "-c", script + "TABLE source"}, flags...)...)
		if o := solidgoWith(written, append([]string{"import", db, "-", "copy"}, flags...)...); !strings.Contains(o.messages, "Imported") {
			t.Errorf("seed %d: %q: %s", seed, written, o.messages)
			continue
		}
		if got := succeed(t, append([]string{db, "--format", "csv", "--raw", "-c", "TABLE copy"}, flags...)...); got != written {
			t.Errorf("seed %d: wrote %q, and read it as %q", seed, written, got)
		}
	}
}

func TestNewTableKeepsWhatTheShellWrites(t *testing.T) {
	for _, written := range []string{
		"a,b\n\"\",1\n,\n\"x\r\ny\",\n,\n",
		"a\n\n\"\"\n\" \"\nx\n\n",
		"a,b\n\"\",\" 1\"\n1,2\n",
		"a,b\na,b\nx,y\n",
		"\"a, b\",\"c, d\"\n\" x\",\"y \"\n",
		"a\nx\x00y\n",
		"t\n1850-01-01 00:00:00.123456789\n2024-01-01 00:00:00.1234567891\n",
	} {
		db := newDatabase(t)
		succeed(t, "import", db, newFile(t, "t.csv", written))
		equal(t, succeed(t, db, "--format", "csv", "--raw", "-c", "TABLE t"), written)
	}
}
