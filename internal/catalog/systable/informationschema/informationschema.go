// Package informationschema has the standard's system tables, with PostgreSQL's columns and values.
package informationschema

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
)

// Tables lists the tables.
func Tables() []reader.Table {
	return slices.Concat(relationTables(), constraintTables(), routineTables(), privilegeTables(), usageTables())
}
