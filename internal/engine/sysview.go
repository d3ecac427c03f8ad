package engine

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// SystemRows computes a system table.
func (*execution) SystemRows(t *catalog.SystemTable) ([][]value.Value, error) {
	return nil, sqlerr.Unsupported("system table %q", t.Name)
}
