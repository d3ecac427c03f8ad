package parser

import (
	"reflect"
	"strings"
	"testing"

	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// checkText holds for any text: an error is a positioned one of the user's,
// and whatever text a tree keeps parses back to the same tree.
func checkText(t *testing.T, text string) {
	Split(text)
	script, err := Parse(text)
	if err != nil {
		if e := sqlerr.Locate(err, text); e.Code == sqlerr.InternalError || e.Line == 0 {
			t.Fatalf("%q: %v", text, e)
		}
		return
	}
	for _, s := range script.Statements {
		checkStored(t, text, reflect.ValueOf(s.Node))
	}
}

func checkStored(t *testing.T, text string, v reflect.Value) {
	same := func(source ast.Source, node, again any, err error) {
		if err != nil || dump(again) != dump(node) || !strings.HasPrefix(text[source.Pos:], source.Text) {
			t.Fatalf("%q: the stored text %q does not give its tree back: %v", text, source.Text, err)
		}
	}
	switch v.Kind() {
	case reflect.Pointer, reflect.Interface:
		checkStored(t, text, v.Elem())
	case reflect.Slice:
		for i := range v.Len() {
			checkStored(t, text, v.Index(i))
		}
	case reflect.Struct:
		switch n := v.Interface().(type) {
		case ast.StoredExpr:
			again, err := ParseExpr(n.Text)
			same(n.Source, n.Expr, again, err)
		case ast.StoredQuery:
			again, err := ParseQuery(n.Text)
			same(n.Source, n.Query, again, err)
		case ast.CreateRoutine:
			again, err := parse(Grammar{}, n.Text, (*parser).statement)
			same(n.Source, &n, again, err)
		case ast.CreateTrigger:
			again, err := parse(Grammar{}, n.Text, (*parser).statement)
			same(n.Source, &n, again, err)
		}
		for _, field := range v.Fields() {
			checkStored(t, text, field)
		}
	}
}

func seeds(tb testing.TB) []string {
	var texts []string
	for _, examples := range readExamples(tb) {
		for _, e := range examples {
			if expr, ok := strings.CutPrefix(e.sql, "expr "); ok {
				e.sql = "CREATE ASSERTION a CHECK " + expr
			}
			texts = append(texts, e.sql)
		}
	}
	return texts
}

func FuzzParse(f *testing.F) {
	for _, text := range seeds(f) {
		f.Add(text)
	}
	f.Fuzz(checkText)
}

// TestDamagedText cuts each example short at every token, and leaves out every token in turn.
func TestDamagedText(t *testing.T) {
	for _, text := range seeds(t) {
		scanner := NewScanner(text)
		for token := scanner.Next(); token.Kind != EOF; token = scanner.Next() {
			checkText(t, text[:token.End-1])
			checkText(t, text[:token.Pos]+text[token.End:])
		}
	}
}
