package parser

import (
	"slices"
	"testing"

	"github.com/solidgo/solidgo/internal/sql/dialect"
)

func TestSplit(t *testing.T) {
	const procedure = "CREATE OR REPLACE PROCEDURE p BEGIN a := CASE WHEN b THEN t.end END; IF a THEN BEGIN TRAN; END IF; END"
	for _, c := range []struct {
		text     string
		want     []string
		complete bool
	}{
		{" -- nothing\n;", nil, true},
		{"SELECT ';', $$;$$, [;] /* ; */; SELEC 2 ;", []string{"SELECT ';', $$;$$, [;]", "SELEC 2"}, true},
		{"SELECT 1; SELECT 2 -- no end", []string{"SELECT 1", "SELECT 2"}, false},
		{"SELECT 'a;", []string{"SELECT 'a;"}, false},
		{"SELECT 1; /* open", []string{"SELECT 1", "/* open"}, false},
		{"BEGIN; SELECT 1; END;", []string{"BEGIN", "SELECT 1", "END"}, true},
		{"BEGIN ATOMIC SELECT 1; END; COMMIT;", []string{"BEGIN ATOMIC SELECT 1; END", "COMMIT"}, true},
		{procedure + "; CALL p;", []string{procedure, "CALL p"}, true},
		{`"` + procedure + `;"; CALL p;`, []string{`"` + procedure + `;"`, "CALL p"}, true},
		{"CREATE TRIGGER r ON t AFTER INSERT BEGIN a := 1;", []string{"CREATE TRIGGER r ON t AFTER INSERT BEGIN a := 1;"}, false},
		{"DROP PROCEDURE p; BEGIN;", []string{"DROP PROCEDURE p", "BEGIN"}, true},
		{"IF a COMMIT; ELSE ROLLBACK; SELECT 1;", []string{"IF a COMMIT; ELSE ROLLBACK", "SELECT 1"}, true},
	} {
		var got []string
		for _, s := range Split(c.text) {
			got = append(got, c.text[s.Pos:][:len(s.Text)])
		}
		if !slices.Equal(got, c.want) || For(dialect.Solid).Complete(c.text) != c.complete {
			t.Errorf("%s: got %q, complete %v", c.text, got, For(dialect.Solid).Complete(c.text))
		}
	}
}

func TestSplitAgreesWithParse(t *testing.T) {
	for _, examples := range readExamples(t) {
		for _, e := range examples {
			if script, err := Parse(e.sql); err == nil && len(Split(e.sql)) != len(script.Statements) {
				t.Errorf("%s: split into %v", e.sql, Split(e.sql))
			}
		}
	}
}
