package shapecache

import (
	"fmt"
	"strings"
	"testing"

	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sql/parser"
	"github.com/solidgo/solidgo/internal/testing/must"
)

// textShapes keeps with each shape the text that it was made from.
type textShapes = Cache[string, struct{}]

func teach(t *testing.T, c *textShapes, text string) {
	t.Helper()
	c.Find(text, dialect.Solid)
	if _, add := c.Find(text, dialect.Solid); add != nil {
		parsed, err := parser.Parse(text)
		must.Succeed(t, err)
		add(text, parsed.Statements[0].Node)
	}
}

func TestWhichTextsHaveOneShape(t *testing.T) {
	for _, c := range []struct {
		first, second string
		same          bool
	}{
		{"a = 1", "a = 22", true},
		{"a = -1 AND b = 'x'", "a = -2 AND b = 'it''s'", true},
		{"a = 1 LIMIT 1", "a = 2 LIMIT 1", true},
		{"a = 1 /* don't */ AND \"b'\" = 1", "a = 2 /* don't */ AND \"b'\" = 2", true},
		{"a = 1 LIMIT 1", "a = 2 LIMIT 2", false},
		{"a = 1", "a = 3000000000", false},
		{"a = -3000000000", "a = -2147483648", false},
		{"a = 0b0", "a = 1b0", false},
		{"a = 1_0", "a = 2_0", false},
		{"a = - 1", "a = - 2", false},
		{"a = E'x'", "a = E'y'", false},
		{"a = 'x'\n'y'", "a = 'z'\n'y'", false},
		{`a = E'\'' AND b = 'x'`, `a = E'\'' AND b = 'y'`, false},
		{"a = 1 AND b = $1", "a = 2 AND b = $1", false},
		{"a = 'x'", "a = '\xff'", false},
	} {
		const start = "SELECT * FROM t WHERE "
		var cache textShapes
		teach(t, &cache, start+c.first)
		if found, _ := cache.Find(start+c.second, dialect.Solid); (found != nil) != c.same {
			t.Errorf("%q and %q: one shape is %v", c.first, c.second, !c.same)
		}
	}
}

func TestFixedLiteralsTellShapesApart(t *testing.T) {
	var cache textShapes
	const form = "SELECT * FROM t WHERE a = %d LIMIT %d"
	for limit := range 3 {
		teach(t, &cache, fmt.Sprintf(form, 0, limit))
	}
	for limit := range 3 {
		if found, _ := cache.Find(fmt.Sprintf(form, 7, limit), dialect.Solid); found == nil || found.Parsed() != fmt.Sprintf(form, 0, limit) {
			t.Errorf("LIMIT %d did not find its own shape", limit)
		}
	}
}

func TestCacheIsBounded(t *testing.T) {
	var cache textShapes
	padding := strings.Repeat(" ", 10_000)
	for i := range 3 * maxWeight / len(padding) {
		teach(t, &cache, fmt.Sprintf("SELECT * FROM t%d WHERE a = 1%s", i, padding))
		if kept := len(cache.shapes); kept == 0 || kept*len(padding) > maxWeight {
			t.Fatalf("%d shapes are kept after %d", kept, i+1)
		}
	}
}
