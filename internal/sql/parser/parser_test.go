package parser

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

var update = flag.Bool("update", false, "rewrite the expected results under testdata")

// example is a record of a file under testdata: SQL, a line "----", and the
// tree of each statement or the error. Blank lines separate records.
type example struct{ sql, want string }

func readExamples(tb testing.TB) map[string][]example {
	paths, err := filepath.Glob("testdata/*.txt")
	if err != nil || len(paths) == 0 {
		tb.Fatalf("no examples: %v", err)
	}
	files := map[string][]example{}
	for _, path := range paths {
		content, err := os.ReadFile(path)
		if err != nil {
			tb.Fatal(err)
		}
		text := strings.TrimSpace(strings.ReplaceAll(string(content), "\r\n", "\n"))
		for record := range strings.SplitSeq(text, "\n\n") {
			sql, want, _ := strings.Cut(record, "\n----\n")
			files[path] = append(files[path], example{sql, want})
		}
	}
	return files
}

// outcome parses sql, as an expression if it starts with "expr ".
func outcome(sql string) string {
	var lines []string
	var err error
	if text, ok := strings.CutPrefix(sql, "expr "); ok {
		e, exprErr := ParseExpr(text)
		if sql, err = text, exprErr; err == nil {
			lines = append(lines, dump(e))
		}
	} else if script, scriptErr := Parse(sql); scriptErr != nil {
		err = scriptErr
	} else {
		for _, s := range script.Statements {
			lines = append(lines, dump(s.Node))
		}
	}
	if err != nil {
		return sqlerr.Locate(err, sql).Error()
	}
	return strings.Join(lines, "\n")
}

func TestExamples(t *testing.T) {
	for path, examples := range readExamples(t) {
		var records []string
		for _, e := range examples {
			got := outcome(e.sql)
			records = append(records, e.sql+"\n----\n"+got+"\n")
			if got != e.want && !*update {
				t.Errorf("%s: %s\n got: %s\nwant: %s", path, e.sql, got, e.want)
			}
		}
		if *update {
			if err := os.WriteFile(path, []byte(strings.Join(records, "\n")), 0o644); err != nil {
				t.Fatal(err)
			}
		}
	}
}

func TestPlaceholders(t *testing.T) {
	for _, c := range []struct {
		sql   string
		count int
		names []string
		each  string
	}{
		{"SELECT ?, ?; SELECT 1; DELETE FROM t WHERE a = ?", 3, nil, "[$1 $2][][$3]"},
		{"SELECT $3, $1, $3", 3, nil, "[$3 $1 $3]"},
		{"SELECT :Id, @name; SELECT @id, @@error, a::int", 0, []string{"Id", "name"}, "[:Id :name][:id]"},
		{"SELECT '?', doc ? 'k', ? || ?, ?|? -- ?", 4, nil, "[$1 $2 $3 $4]"},
		{"SELECT ?; CREATE PROCEDURE p BEGIN EXEC SQL PREPARE c SELECT ?, ?; SELECT :v; END; SELECT ?", 2, nil, "[$1][][$2]"},
		{"START AFTER COMMIT UNIQUE CALL p(?)", 1, nil, "[$1]"},
	} {
		script, err := Parse(c.sql)
		if err != nil {
			t.Errorf("%s: %v", c.sql, err)
			continue
		}
		each := ""
		for _, s := range script.Statements {
			each += dump(s.Params)
		}
		if script.NumParams != c.count || !slices.Equal(script.ParamNames, c.names) || each != c.each {
			t.Errorf("%s: got %d %v %s", c.sql, script.NumParams, script.ParamNames, each)
		}
	}
}

func TestStatementText(t *testing.T) {
	const text = "\uFEFF ; /* a */ SELECT 1 -- b\n;\n\"CREATE TABLE t (\"A\" int)\" ;; COMMIT"
	script, err := Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, s := range script.Statements {
		got = append(got, s.Text)
		if !strings.HasPrefix(text[s.Pos:], s.Text) {
			t.Errorf("%q is not at offset %d", s.Text, s.Pos)
		}
	}
	if want := []string{"SELECT 1", `CREATE TABLE t ("A" int)`, "COMMIT"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestInvalidUTF8(t *testing.T) {
	for _, sql := range []string{"SELECT 'a\xff'", "SELECT 1 -- \xc3", `SELECT E'\xff'`} {
		if _, err := Parse(sql); !sqlerr.Is(err, sqlerr.InvalidEncoding) {
			t.Errorf("%q: got %v", sql, err)
		}
	}
}

func TestEntryPoints(t *testing.T) {
	check := func(node any, err error) string {
		if err != nil {
			return sqlerr.From(err).Code
		}
		return dump(node)
	}
	for _, c := range [][2]string{
		{check(ParseName(`App."Order".user`)), "app.Order.user"},
		{check(ParseName("a b")), sqlerr.SyntaxError},
		{check(ParseType("NATIONAL Character Varying")), "national character varying"},
		{check(ParseType("")), sqlerr.SyntaxError},
		{check(ParseQuery("VALUES (1)")), "Query{Body:Values{Rows:[[1]]}}"},
		{check(ParseQuery("DELETE FROM t")), sqlerr.SyntaxError},
		{check(ParseExpr(`"select x" > 1`)), "(> select x 1)"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %s, want %s", c[0], c[1])
		}
	}
}

func TestScannerDoesNotAllocate(t *testing.T) {
	const sql = `SELECT "Name", COUNT(*) FROM users u /* all */ WHERE u.id >= 1.5 AND note <> 'x' ORDER BY $1 DESC`
	allocations := testing.AllocsPerRun(10, func() {
		for scanner := NewScanner(sql); scanner.Next().Kind != EOF; {
		}
	})
	if allocations != 0 {
		t.Errorf("got %v allocations", allocations)
	}
}

func BenchmarkParse(b *testing.B) {
	var rows []string
	for i := range 1000 {
		rows = append(rows, fmt.Sprintf("(%d, 'name %d', %d.50, NULL)", i, i, i))
	}
	for _, c := range [][2]string{
		{"point", `SELECT id, name, email FROM users WHERE id = 42`},
		{"orm", `SELECT * FROM "users" WHERE "users"."name" = 'x' AND "users"."deleted_at" IS NULL ORDER BY "users"."id" LIMIT 1`},
		{"table", `CREATE TABLE orders (id BIGSERIAL PRIMARY KEY, customer BIGINT NOT NULL REFERENCES customers (id),
			total NUMERIC(12,2) NOT NULL DEFAULT 0, note VARCHAR(200), created TIMESTAMPTZ NOT NULL)`},
		{"rows", "INSERT INTO t VALUES " + strings.Join(rows, ", ")},
	} {
		b.Run(c[0], func(b *testing.B) {
			b.ReportAllocs()
			b.SetBytes(int64(len(c[1])))
			for b.Loop() {
				if _, err := Parse(c[1]); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
