package binder

import (
	"slices"
	"strings"
	"testing"

	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// A type ends in ! if the plan serves only that kind of argument.
func TestParameterTypes(t *testing.T) {
	const integer, float, str, instant, raw = value.BigInt, value.Double, value.Text, value.TimestampTZ, value.Bytes
	for _, c := range []struct {
		sql  string
		kind value.Kind
		want string
	}{
		{"SELECT 1 FROM t WHERE id = ?", integer, "bigint!"},
		{"SELECT 1 FROM t WHERE id = ?", float, "double precision!"},
		{"SELECT 1 FROM t WHERE id = ?", str, "integer!"},
		{"SELECT 1 FROM t WHERE id IN (?, ?)", value.Null, "integer!, integer!"},
		{"SELECT 1 FROM t WHERE id = ANY (?)", value.Array, "bigint[]"},
		{"SELECT 1 FROM t WHERE name = ? AND name LIKE ?", integer, "varchar, text"},
		{"SELECT 1 FROM t WHERE price BETWEEN ? AND ?", float, "numeric, numeric"},
		{"SELECT 1 FROM t WHERE day < ?", instant, "date"},
		{"SELECT 1 FROM t WHERE (name, day) > (?, ?)", str, "varchar, date"},
		{"SELECT price * ?, id * ? FROM t", float, "numeric!, double precision!"},
		{"SELECT day - ? FROM t", instant, "date!"},
		{"SELECT doc @> ?, lower(?) FROM t", raw, "jsonb!, text!"},
		{"SELECT coalesce(id, ?) FROM t", str, "integer!"},
		{"SELECT ?, ? + ?", integer, "bigint!, bigint!, bigint!"},
		{"SELECT ?, ? + ?", str, "text!, text!, text!"},
		{"SELECT ?::date LIMIT ? OFFSET ?", str, "date, bigint, bigint"},
		{"SELECT ? UNION SELECT day FROM t", str, "date"},
		{"INSERT INTO t VALUES (?, ?, ?)", float, "integer, varchar, numeric"},
		{"INSERT INTO t (day, doc) SELECT ?, ? WHERE ?", str, "date, jsonb, boolean"},
		{"UPDATE t SET name = $1 WHERE name <> $1", str, "varchar"},
		{"UPDATE t SET day = $1, name = $1 WHERE price = $2", str, "unknown, numeric"},
	} {
		f := newFixture(t)
		f.Argument = func(p *ast.Param) (int, value.Kind) { return p.Number - 1, c.kind }
		s, err := f.bind(c.sql)
		if err != nil {
			t.Errorf("%s with %s: %v", c.sql, c.kind, err)
			continue
		}
		got := make([]string, len(s.Params))
		for i, p := range s.Params {
			if got[i] = p.Type.String(); p.ByArgument && p.Argument == c.kind {
				got[i] += "!"
			}
		}
		if got := strings.Join(got, ", "); got != c.want {
			t.Errorf("%s with %s: got %s, want %s", c.sql, c.kind, got, c.want)
		}
	}
}

func TestVariables(t *testing.T) {
	f := newFixture(t)
	f.Variable = func(name ast.Name) (int, value.Type, bool) {
		i := slices.Index([]string{"name", "total", "new.id"}, name.String())
		return i, integerType, i >= 0
	}
	_, err := f.view("v", "SELECT name FROM t")
	f.must(err)
	for sql, want := range map[string]string{
		"SELECT total + :total FROM t WHERE id = new.id": "",
		"SELECT t.name, v.name FROM t, v":                "",
		"SELECT name FROM t":                             sqlerr.AmbiguousColumn,
		"SELECT :other":                                  sqlerr.UndefinedParameter,
	} {
		if _, err := f.bind(sql); codeOf(err) != want {
			t.Errorf("%s: got %v, want %q", sql, err, want)
		}
	}
}

func TestNullability(t *testing.T) {
	f := newFixture(t)
	for sql, want := range map[string]bool{
		"SELECT id + 1 FROM t":                                              false,
		"SELECT coalesce(price, 0) FROM t":                                  false,
		"SELECT count(*) FROM t":                                            false,
		"SELECT id FROM t UNION SELECT 1":                                   false,
		"SELECT id FROM t a LEFT JOIN t b USING (id)":                       false,
		"SELECT max(id) FROM t":                                             true,
		"SELECT id FROM t UNION SELECT NULL":                                true,
		"SELECT id FROM t GROUP BY ROLLUP (id)":                             true,
		"SELECT n FROM (SELECT b.id n FROM t LEFT JOIN t b ON false) s":     true,
		"SELECT j.id FROM t LEFT JOIN (t a JOIN t b USING (id)) j ON false": true,
		"WITH c AS (SELECT a.id FROM t a RIGHT JOIN t ON false) TABLE c":    true,
	} {
		s, err := f.bind(sql)
		if err != nil || s.Columns[0].Nullable != want {
			t.Errorf("%s: want nullable = %t (error: %v)", sql, want, err)
		}
	}
}
