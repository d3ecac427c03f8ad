package systable

import (
	"fmt"
	"testing"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/value"
)

func TestColumnsAreWellDeclared(t *testing.T) {
	for _, table := range tables() {
		if len(table.positions) != len(table.view.Columns) {
			t.Errorf("%s has a column twice", table.name)
		}
		for _, c := range table.view.Columns {
			if c.Type.Kind == value.Null {
				t.Errorf("%s.%s has an unknown type", table.name, c.Name)
			}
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
	r := Reader{Schema: schema, User: catalog.Administrator, Path: catalog.NewPath(catalog.DefaultCatalog, "public")}
	columns := Find("information_schema", "columns")
	wanted := make([]value.Value, len(columns.Columns))
	wanted[2] = value.NewText("T1234")
	if rows, err := r.Rows(columns, wanted); err != nil || len(rows) != 1 || rows[0][2].Text() != "t1234" {
		t.Errorf("got %d rows, %v", len(rows), err)
	}
}
