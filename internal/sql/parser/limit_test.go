package parser

import (
	"strings"
	"testing"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

// shape is a statement with a part that repeats on either side of its core.
type shape struct{ head, open, core, close string }

func (s shape) times(n int) string {
	return s.head + strings.Repeat(s.open, n) + s.core + strings.Repeat(s.close, n)
}

func checkLimit(t *testing.T, shapes []shape, allowed, refused int) {
	for _, s := range shapes {
		if _, err := Parse(s.times(allowed)); err != nil {
			t.Errorf("%s, %d times: %v", s.times(1), allowed, err)
		}
		if _, err := Parse(s.times(refused)); !sqlerr.Is(err, sqlerr.StatementTooComplex) {
			t.Errorf("%s, %d times: got %v", s.times(1), refused, err)
		}
	}
}

func TestNestingLimit(t *testing.T) {
	checkLimit(t, []shape{
		{"SELECT ", "(", "1", ")"},
		{"SELECT ", "NOT ", "a", ""},
		{"SELECT ", "- ", "a", ""},
		{"SELECT ", "f(", "a", ")"},
		{"SELECT ", "{fn ", "a", "}"},
		{"SELECT ", "(SELECT ", "1", ")"},
		{"SELECT ", "CASE WHEN a THEN 1 + (SELECT ", "1", ") END"},
		{"SELECT ", "1 FROM t WHERE a AND b IN (SELECT ", "1", ")"},
		{"SELECT ", "1 FROM a JOIN b ON x OR EXISTS (SELECT ", "1", ")"},
		{"SELECT ", "* FROM (SELECT ", "1", ") t"},
		{"", "(", "SELECT 1", " UNION SELECT 2)"},
		{"SELECT ", "(", "(SELECT 1)", " UNION SELECT 2)"},
		{"SELECT * FROM ", "(", "a", " CROSS JOIN b)"},
		{"SELECT * FROM ", "a JOIN ", "b", " ON x"},
		{"", "WITH w AS (", "SELECT 1", ") SELECT 1"},
		{"SELECT 1 GROUP BY ", "GROUPING SETS (", "a", ")"},
		{"", "BEGIN ATOMIC ", "SELECT 1", " END"},
		{"", "START AFTER COMMIT ", "CALL p", ""},
		{"", "CREATE PROCEDURE p BEGIN IF a THEN ", "RETURN", " END IF END"},
	}, 250, 2000)
}

func TestChainLimit(t *testing.T) {
	checkLimit(t, []shape{
		{"SELECT ", "", "1", " + 1"},
		{"SELECT ", "", "a", "::int"},
		{"SELECT ", "", "a", " IS NULL"},
		{"SELECT * FROM ", "", "a", " JOIN b ON x"},
		{"SELECT * FROM ", "", "a", ", b"},
		{"", "", "SELECT 1", " EXCEPT SELECT 1"},
	}, 4000, 6000)
	// Chains that are short enough alone add up when one is inside another.
	checkLimit(t, []shape{{"SELECT ", "(", "1", strings.Repeat(" + 1", 1000) + ")"}}, 4, 6)
}

func TestListsAreNotNesting(t *testing.T) {
	for _, s := range []shape{
		{"SELECT ", "a = 1 AND b OR ", "c", ""},
		{"SELECT ", "a + 1 > 0 AND ", "c", ""},
		{"SELECT a IN (", "1 + 1, ", "2)", ""},
		{"VALUES ", "(1, 2), ", "(3, 4)", ""},
		{"", "SELECT 1 FROM a, b UNION ALL ", "SELECT 2", ""},
		{"", "WITH w AS (SELECT 1) SELECT 1;", "", ""},
	} {
		if _, err := Parse(s.times(20000)); err != nil {
			t.Errorf("%s: %v", s.times(1), err)
		}
	}
}
