package catalog

import "github.com/solidgo/solidgo/internal/sql/dialect"

// Wording returns what an error calls a missing object of a kind, such as "table", that was looked for in a namespace.
func (p Path) Wording(space Namespace, kind string) string {
	if space == Relations && p.Dialect.Has(dialect.PostgresWording) {
		return "relation"
	}
	return kind
}
