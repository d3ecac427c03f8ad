package binder

import (
	"testing"

	"github.com/solidgo/solidgo/internal/catalog"
)

func TestStoredQueryKnowsASystemTableAsItWas(t *testing.T) {
	f := newFixture(t)
	systemTable := func(columns ...string) {
		table := &catalog.SystemTable{Schema: "pg_catalog", Name: "pg_namespace"}
		for _, name := range columns {
			table.Columns = append(table.Columns, catalog.Column{Name: name, Type: textType})
		}
		f.SystemTable = func(string, string) *catalog.SystemTable { return table }
	}
	const query = "SELECT * FROM pg_namespace, (SELECT 1 AS one) x WHERE one = 1"
	systemTable("oid", "nspname", "nspowner", "nspacl", "second")
	later, err := f.view("later", query)
	f.must(err)

	systemTable("one", "second", "nspacl", "nspowner", "nspname", "oid")
	for source, want := range map[*catalog.Source]string{
		{Text: query}: "oid nspname nspowner nspacl one ",
		&later.Query:  "oid nspname nspowner nspacl second one ",
	} {
		bound, err := BindStoredQuery(&f.Env, source)
		f.must(err)
		var got string
		for _, c := range bound.Columns {
			got += c.Name + " "
		}
		if got != want {
			t.Errorf("the columns are %s, want %s", got, want)
		}
	}
}
