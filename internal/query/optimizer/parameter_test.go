package optimizer_test

import (
	"strings"
	"testing"
)

func TestPlansForUnknownValues(t *testing.T) {
	db := open(t,
		"CREATE TABLE item (id INT PRIMARY KEY, shelf INT, name TEXT)",
		"CREATE INDEX by_shelf ON item (shelf, id)",
		"CREATE INDEX by_name ON item (name)",
		"INSERT INTO item SELECT i, i % 100, 'n' || i FROM generate_series(1, 2000) AS g(i)")
	for _, c := range []struct {
		query      string
		args       []any
		plan, rows string
	}{
		{"SELECT name FROM item WHERE id = ?", []any{7}, "using item_pkey (id = $1)", "n7"},
		{"SELECT name FROM item WHERE id = ?", []any{nil}, "using item_pkey", ""},
		{"SELECT name FROM item WHERE id > ?", []any{1999}, "using item_pkey (id > $1)", "n2000"},
		{"SELECT name FROM item WHERE id BETWEEN ? AND ?", []any{3, 4}, "(id >= $1 AND id <= $2)", "n3\nn4"},
		{"SELECT name FROM item WHERE id = ANY(?)", []any{[]int{9, 2, 9}}, "(id = ANY ($1))", "n2\nn9"},
		{"SELECT id FROM item WHERE name LIKE ?", []any{"n200%"}, "using by_name (name >= like_start($1)", "200\n2000"},
		{"SELECT id FROM item WHERE name LIKE ?", []any{"%1999"}, "using by_name", "1999"},
		{"SELECT id FROM item WHERE name LIKE '%' || ?", []any{"1999"}, "Full Scan", "1999"},
		{"SELECT id FROM item WHERE shelf = ? ORDER BY id DESC LIMIT ?", []any{5, 2}, "by_shelf backward (shelf = $1)", "1905\n1805"},
		{"SELECT id FROM item WHERE (shelf, id) > (?, ?) ORDER BY shelf, id LIMIT 2", []any{5, 1805}, "((shelf, id) >= ($1, $2))", "1905\n6"},
		{"SELECT id FROM item ORDER BY -id LIMIT ? OFFSET ?", []any{1, 2}, "top rows_needed($1, $2)", "1998"},
		{"SELECT id FROM item ORDER BY -id LIMIT ? OFFSET ?", []any{int64(1<<63 - 1), 1999}, "top", "1"},
		{"SELECT id FROM item WHERE ? <> 0 AND id = 10 / ?", []any{0, 0}, "Filter $1 <> 0", ""},
	} {
		if plan := mustQuery(t, db, "EXPLAIN "+c.query, c.args...); !strings.Contains(plan, c.plan) {
			t.Errorf("%s: the plan lacks %q:\n%s", c.query, c.plan, plan)
		}
		if rows := mustQuery(t, db, c.query, c.args...); rows != c.rows {
			t.Errorf("%s with %v gave %q, want %q", c.query, c.args, rows, c.rows)
		}
	}
}
