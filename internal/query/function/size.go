package function

import (
	"cmp"
	"fmt"

	"github.com/solidgo/solidgo/internal/catalog/oid"
	"github.com/solidgo/solidgo/internal/catalog/systable/pgcatalog"
	"github.com/solidgo/solidgo/internal/catalog/systable/reader"
	"github.com/solidgo/solidgo/internal/value"
)

// sizeFunctions are volatile, since they read the session's storage, which a parallel worker must not.
func sizeFunctions() []scalarRow {
	size := func(parts pgcatalog.Storage) catalogFunc {
		return func(r *reader.Reader, args []value.Value) (value.Value, error) {
			bytes, found := pgcatalog.Size(r, oidOf(args[0]), parts)
			if len(args) > 1 && args[1].Text() != "main" { // PostgreSQL's other files of a table have no counterpart
				bytes = 0
			}
			return reader.Either(found, value.NewInt(bytes), null), nil
		}
	}
	databaseSize := func(r *reader.Reader, args []value.Value) (value.Value, error) {
		bytes, err := pgcatalog.DatabaseSize(r, args[0])
		return value.NewInt(bytes), err
	}
	return []scalarRow{
		fromCatalog("pg_relation_size(regclass, text?) bigint", size(pgcatalog.OfRows)).volatile(),
		fromCatalog("pg_table_size(regclass) bigint", size(pgcatalog.OfRows)).volatile(),
		fromCatalog("pg_indexes_size(regclass) bigint", size(pgcatalog.OfIndexes)).volatile(),
		fromCatalog("pg_total_relation_size(regclass) bigint", size(pgcatalog.OfRows|pgcatalog.OfIndexes)).volatile(),
		fromCatalog("pg_database_size(text) bigint", databaseSize).volatile(),
		fromCatalog("pg_database_size(oid) bigint", databaseSize).volatile(),
		fromCatalog("pg_tablespace_size(oid) bigint", func(r *reader.Reader, args []value.Value) (value.Value, error) {
			if !pgcatalog.HoldsTables(oidOf(args[0])) {
				return intResult(0)
			}
			return databaseSize(r, []value.Value{value.NewInt(int64(oid.Of(r.Path.Catalog)))})
		}).volatile(),
		strict("pg_size_pretty(bigint) text", func(_ *Context, args []value.Value) (value.Value, error) {
			return textResult(prettySize(args[0].Int()))
		}),
		strict("pg_size_pretty(numeric) text", func(_ *Context, args []value.Value) (value.Value, error) {
			bytes, err := value.DecimalToInt(args[0])
			return value.NewText(prettySize(bytes)), err
		}),
	}
}

// prettySize rounds to the least unit in which the size is below ten of the next.
func prettySize(bytes int64) string {
	const limit = 10 << 10
	if -limit < bytes && bytes < limit {
		return fmt.Sprint(bytes, " bytes")
	}
	halves, units := bytes/512, []string{"kB", "MB", "GB", "TB", "PB"}
	for len(units) > 1 && max(halves, -halves) >= 2*limit-1 {
		halves, units = halves/1024, units[1:]
	}
	return fmt.Sprint((halves+int64(cmp.Compare(halves, 0)))/2, " ", units[0])
}
