package reader

import (
	"strings"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/oid"
	"github.com/solidgo/solidgo/internal/value"
)

// KeepsDefault reports whether PostgreSQL would keep a column's DEFAULT. It drops a bare NULL,
// unless that has to be converted: to a domain, or to the length or precision of a type.
func KeepsDefault(c *catalog.Column) bool {
	if c.Default == nil {
		return false
	}
	t := c.Type
	return !strings.EqualFold(strings.Trim(c.Default.Text, "() "), "null") ||
		t.User != nil && t.User.Class == value.DomainClass || oid.Modifier(t) >= 0 && t.Kind != value.Interval
}
