// Package soliddb has solidDB's system tables.
package soliddb

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
)

// Tables lists the tables.
func Tables() []reader.Table {
	return slices.Concat(relationTables(), keyTables(), routineTables(), userTables(), serverTables(), jobTables())
}
