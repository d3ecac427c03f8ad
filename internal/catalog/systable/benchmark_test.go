package systable_test

import (
	"fmt"
	"testing"

	"github.com/solidgo/solidgo/internal/testing/answer"
	"github.com/solidgo/solidgo/internal/testing/dbtest"
	"github.com/solidgo/solidgo/internal/testing/must"
)

// BenchmarkTools runs queries of the kinds that tools send. Those about one table should take
// as long whatever the size of the schema, and those about all in proportion to it.
func BenchmarkTools(b *testing.B) {
	const columns = `SELECT c.relname, a.attname, format_type(a.atttypid, a.atttypmod), pg_get_expr(d.adbin, d.adrelid), t.typtype,
			(SELECT count(*) FROM pg_constraint k WHERE k.conrelid = c.oid AND a.attnum = ANY (k.conkey))
		FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace JOIN pg_attribute a ON a.attrelid = c.oid JOIN pg_type t ON t.oid = a.atttypid
		LEFT JOIN pg_attrdef d ON d.adrelid = a.attrelid AND d.adnum = a.attnum WHERE n.nspname = 'public' AND c.relkind = 'r'`
	const keys = `SELECT k.constraint_name, u.column_name FROM information_schema.table_constraints k
		JOIN information_schema.key_column_usage u USING (table_schema, table_name, constraint_name) WHERE k.table_schema = 'public'`
	for _, tables := range []int{100, 1000} {
		db := dbtest.Open(b, ":memory:?dialect=postgres")
		for i := range tables {
			dbtest.Exec(b, db, fmt.Sprintf("CREATE TABLE t%d (id SERIAL PRIMARY KEY, n INT DEFAULT 1 CHECK (n > 0), s TEXT UNIQUE, parent INT REFERENCES t%d)", i, i/2))
		}
		for _, q := range [][2]string{
			{"columns/one", columns + " AND c.relname = 't50'"}, {"columns/all", columns},
			{"keys/one", keys + " AND k.table_name = 't50'"}, {"keys/all", keys},
		} {
			b.Run(fmt.Sprint(q[0], "/", tables), func(b *testing.B) {
				for b.Loop() {
					_, err := answer.Of(db, q[1])
					must.Succeed(b, err)
				}
			})
		}
	}
}
