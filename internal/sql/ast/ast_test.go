package ast_test

import (
	"strings"
	"testing"

	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/parser"
)

func TestQuoteIdentReadsBack(t *testing.T) {
	for name, want := range map[string]string{
		"total_2": "total_2", "value": "value", "order": `"order"`, "Total": `"Total"`,
		"2nd": `"2nd"`, `a "b"`: `"a ""b"""`, "größe": `"größe"`,
	} {
		quoted := ast.QuoteIdent(name)
		if quoted != want {
			t.Errorf("QuoteIdent(%q) = %s, want %s", name, quoted, want)
		}
		if e, err := parser.ParseExpr(quoted); err != nil || e.(*ast.ColumnRef).Name.String() != name {
			t.Errorf("%s reads back as %v, %v", quoted, e, err)
		}
	}
}

func TestNamesMatchWithoutCase(t *testing.T) {
	for _, pair := range [][2]string{{"Users", `"USERS"`}, {"ÉTÉ", "[été]"}, {"ΟΔΟΣ", "`οδος`"}} {
		first, firstErr := parser.ParseName(pair[0])
		second, secondErr := parser.ParseName(pair[1])
		if firstErr != nil || secondErr != nil || first.Object().Key != second.Object().Key {
			t.Errorf("%s and %s do not match: %v, %v", pair[0], pair[1], firstErr, secondErr)
		}
	}
}

func TestWalk(t *testing.T) {
	e, err := parser.ParseExpr(`CASE -a WHEN b[c] THEN (d, ARRAY[e::int]) ELSE f COLLATE "C" END BETWEEN g AND h
		OR i LIKE j ESCAPE k OR l IN (m) OR n = ANY (o) OR p IS DISTINCT FROM q OR (SELECT hidden) IS NULL
		OR sum(r ORDER BY s) FILTER (WHERE t) OVER (PARTITION BY u ORDER BY v ROWS BETWEEN w PRECEDING AND x FOLLOWING) > y
		OR z IN (SELECT hidden)`)
	if err != nil {
		t.Fatal(err)
	}
	var columns strings.Builder
	ast.Walk(e, func(e ast.Expr) bool {
		if column, ok := e.(*ast.ColumnRef); ok {
			columns.WriteString(column.Name.String())
		}
		return true
	})
	if columns.String() != "abcdefghijklmnopqrstuvwxyz" {
		t.Errorf("got columns %s", &columns)
	}
}
