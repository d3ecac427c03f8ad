package parser

import (
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/released"
	"github.com/solidgo/solidgo/internal/testing/must"
)

// grammarWords returns every word in the string literals of the parser and of package ast, and so every keyword.
func grammarWords(t *testing.T) []string {
	words := map[string]bool{}
	literal, word := regexp.MustCompile(`"[^"\n]*"`), regexp.MustCompile(`\b[a-z][a-z0-9_]+\b`)
	for _, pattern := range []string{"*.go", "../ast/*.go"} {
		files, err := filepath.Glob(pattern)
		must.Succeed(t, err)
		for _, file := range files {
			if strings.HasSuffix(file, "_test.go") {
				continue
			}
			source, err := os.ReadFile(file)
			must.Succeed(t, err)
			for _, w := range word.FindAllString(strings.Join(literal.FindAllString(string(source), -1), " "), -1) {
				words[w] = true
			}
		}
	}
	return slices.Sorted(maps.Keys(words))
}

func TestReservedWordsNeverGrow(t *testing.T) {
	for _, word := range grammarWords(t) {
		if ast.IsReserved(word) != released.IsReserved(word) {
			t.Errorf("%q is reserved: %t, unlike in the first release", word, ast.IsReserved(word))
		}
	}
}

// namePlaces are statements in which # stands for a user's name. Only add to their end.
var namePlaces = []string{
	"SELECT # FROM t", "SELECT #, a FROM t WHERE # = 1 GROUP BY # ORDER BY # DESC", "SELECT t.#, #.a, #.* FROM t", "SELECT a # FROM t",
	"SELECT a AS # FROM t", "SELECT # a FROM t", "SELECT # - 1, # IS NULL, # IN (1) FROM t", "SELECT DISTINCT # FROM t",
	"SELECT #()", "SELECT #(a)", "SELECT #(a, b)", "SELECT #(a, 1, 'c')", "SELECT s.#(a)", "SELECT a FROM #(a)", "SELECT f(#), f(a, #), f(# => 1)",
	"SELECT a::#, CAST(a AS #), a::#[]", "SELECT # 'a'",
	"SELECT a FROM #", "SELECT a FROM t #", "SELECT a FROM t # WHERE a", "SELECT a FROM t # (a)", "SELECT a FROM # JOIN u # ON a", "SELECT a FROM #.t, s.#",
	"WITH # AS (SELECT 1) SELECT a FROM t", "SELECT f(a) OVER # FROM t", "SELECT f(a) # FROM t",
	"INSERT INTO # (#) VALUES (#) RETURNING #", "INSERT INTO # VALUES (1)", "UPDATE # SET # = 1", "UPDATE t # SET a = 1", "DELETE FROM # WHERE #", "DELETE FROM t #",
	"CREATE TABLE # (a INT)", "CREATE TABLE t (# INT)", "CREATE TABLE t (a INT, # TEXT NOT NULL)", "CREATE TABLE t (a #)", "CREATE TABLE t (a INT, CONSTRAINT # UNIQUE (#))",
	"CREATE VIEW # (#) AS SELECT 1", "CREATE INDEX # ON # (#)", "CREATE SEQUENCE #", "CREATE SCHEMA #", "CREATE DOMAIN # AS INT", "CREATE TYPE # AS ENUM ('a')",
	"ALTER TABLE # ADD # INT", "ALTER TABLE t ALTER # SET NOT NULL", "ALTER TABLE t DROP #", "ALTER TABLE t RENAME # TO a", "ALTER TABLE t RENAME TO #",
	"DROP TABLE #", "DROP VIEW #", "DROP FUNCTION #", "TRUNCATE #", "LOCK TABLE #", "COMMENT ON COLUMN #.# IS 'a'",
	"GRANT SELECT ON # TO u", "GRANT SELECT ON t TO #", "REVOKE SELECT ON # FROM u", "GRANT # TO u", "CREATE USER #",
	"CALL #(1)", "EXEC # 1", "SAVEPOINT #",
	"CREATE FUNCTION #(a INT) RETURNS INT RETURN 1", "CREATE FUNCTION f(# INT) RETURNS # RETURN #",
	"CREATE PROCEDURE p BEGIN DECLARE # INT; END", "CREATE PROCEDURE p BEGIN # := 1; END", "CREATE PROCEDURE p BEGIN SET # = 1; END",
	"CREATE PROCEDURE p BEGIN #(1); END", "CREATE PROCEDURE p BEGIN IF # THEN RETURN; END IF END", "CREATE PROCEDURE p BEGIN SELECT a INTO # FROM t; END",
	"CREATE TRIGGER # BEFORE INSERT ON # FOR EACH ROW BEGIN SET new.# = 1; END",
}

// readWith returns the tree of each of the namePlaces with a name filled in, or else its error.
func readWith(name string) (trees []string) {
	for _, place := range namePlaces {
		if script, err := Parse(strings.ReplaceAll(place, "#", name)); err != nil {
			trees = append(trees, "error: "+err.Error())
		} else {
			trees = append(trees, dump(script.Statements[0].Node))
		}
	}
	return trees
}

// A new keyword must leave alone every statement that used the word as a name. So must a function
// with a syntax of its own: what looks like an ordinary call has to reach the binder as one.
// testdata/keywords.list lists the places, by number, that each word took in the first release. It never grows.
func TestNewKeywordsStayNames(t *testing.T) {
	listed, err := os.ReadFile("testdata/keywords.list")
	must.Succeed(t, err)
	taken := map[string][]string{}
	for line := range strings.Lines(string(listed)) {
		fields := strings.Fields(line)
		taken[fields[0]] = fields[1:]
	}
	const neutral = "some_name"
	wanted := readWith(neutral)
	if i := slices.IndexFunc(wanted, func(tree string) bool { return strings.HasPrefix(tree, "error: ") }); i >= 0 {
		t.Fatalf("%s: %s", namePlaces[i], wanted[i])
	}
	for _, word := range slices.DeleteFunc(grammarWords(t), released.IsReserved) {
		for i, got := range readWith(word) {
			if got != strings.ReplaceAll(wanted[i], neutral, word) && !slices.Contains(taken[word], strconv.Itoa(i)) {
				t.Errorf("%q is no longer a name in: %s", word, strings.ReplaceAll(namePlaces[i], "#", word))
			}
		}
	}
}
