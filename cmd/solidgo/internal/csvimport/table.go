package csvimport

import (
	"context"
	"strings"

	"github.com/solidgo/solidgo/cmd/solidgo/internal/client"
	"github.com/solidgo/solidgo/internal/catalog/systable/describe"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// table is one that exists.
type table struct {
	describe.Description
}

// findTable returns nil if there is none of that name. A name without quotes finds one in lower case too.
func findTable(ctx context.Context, conn client.Conn, name ast.Name) (*table, error) {
	spellings := []string{spell(name)}
	if folded := ast.Fold(spellings[0]); folded != spellings[0] && !name.Object().Exact {
		spellings = append(spellings, folded)
	}
	for _, spelling := range spellings {
		switch d, err := client.Describe(ctx, conn, spelling); {
		case sqlerr.Is(err, sqlerr.UndefinedTable):
		case err != nil:
			return nil, err
		case ast.Fold(d.Name) != ast.Fold(name.Object().Name): // the name is that of an index of this table
		case d.Kind == "table":
			return &table{d}, nil
		case d.Columns != nil || d.Kind == "sequence":
			return nil, sqlerr.New(sqlerr.WrongObjectType, "cannot load rows into %s %q", d.Kind, d.Name)
		}
	}
	return nil, nil
}

func spell(name ast.Name) string {
	parts := make([]string, len(name))
	for i, part := range name {
		parts[i] = ast.QuoteIdent(part.Name)
	}
	return strings.Join(parts, ".")
}

// qualifiedName is the name with its schema, as SQL has it.
func (t *table) qualifiedName() string { return strings.TrimPrefix(t.Title, "TABLE ") }

// columnNamed returns the column of a name in any case, or nil. One that is spelled just so comes first.
func (t *table) columnNamed(name string) (found *describe.Column) {
	for i := range t.Columns {
		if c := &t.Columns[i]; c.Name == name || found == nil && ast.Fold(c.Name) == ast.Fold(name) {
			found = c
		}
	}
	return found
}

// storedColumns names the columns that take values.
func (t *table) storedColumns() (names []string) {
	for _, c := range t.Columns {
		if !c.Generated {
			names = append(names, c.Name)
		}
	}
	return names
}

func columnList(names []string) string {
	quoted := make([]string, len(names))
	for i, name := range names {
		quoted[i] = ast.QuoteIdent(name)
	}
	return strings.Join(quoted, ", ")
}
