package systable

import (
	"fmt"
	"testing"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/value"
)

func TestColumnsAreWellDeclared(t *testing.T) {
	for _, table := range tables() {
		seen := map[string]bool{}
		for _, c := range table.Described.Columns {
			if c.Type.Kind == value.Null || seen[c.Name] {
				t.Errorf("%s.%s has an unknown type, or comes twice", table.Name, c.Name)
			}
			seen[c.Name] = true
		}
	}
}

func TestWantedNameNarrowsTheWalk(t *testing.T) {
	schema := catalog.Initial
	for i := range 2000 {
		schema = schema.Put(&catalog.Table{
			Header:  catalog.Header{ID: catalog.FirstUserObjectID + catalog.ID(i), Parent: catalog.PublicSchema, Name: fmt.Sprint("t", i)},
			Columns: []catalog.Column{{ID: 1, Name: "n", Type: value.TypeOf(value.Int)}},
		})
	}
	r := NewReader(schema, catalog.Administrator, catalog.NewPath(catalog.DefaultCatalog, "public"), dialect.Solid, nil)
	columns := Find("information_schema", "columns")
	wanted := make([]value.Value, len(columns.Columns))
	wanted[2] = value.NewText("T1234")
	if rows, err := r.Rows(Definition(columns), wanted); err != nil || len(rows) != 1 || rows[0][2].Text() != "t1234" {
		t.Errorf("got %d rows, %v", len(rows), err)
	}
}
