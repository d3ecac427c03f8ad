package exec

import (
	"slices"

	"github.com/solidgo/solidgo/internal/query/hashtable"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/store/table"
	"github.com/solidgo/solidgo/internal/value"
)

// A topNFilter holds the last row that a top-N sort still wants. Its first key alone rules
// out most rows, and a scan below can test that before it decodes anything.
type topNFilter struct {
	active bool
	key    []byte
	first  value.Value
	order  value.KeyOrder

	// The first key's place and kind in the stored rows of a scan that applies the filter.
	field int
	kind  value.Kind
}

func (c *topNFilter) reset() { c.active, c.key, c.first = false, emptiedBytes(c.key), null }

func (c *topNFilter) set(key []byte, first value.Value) {
	c.active, c.key, c.first = true, append(c.key[:0], key...), first
}

// rejects reports whether a row with the first key v sorts after the last row wanted.
func (c *topNFilter) rejects(v value.Value) bool {
	if v.IsNull() || c.first.IsNull() {
		return v.IsNull() != c.first.IsNull() && v.IsNull() != (c.order&value.NullsFirst != 0)
	}
	if c.order&value.Descending != 0 {
		return value.Compare(v, c.first) < 0
	}
	return value.Compare(v, c.first) > 0
}

// skip returns the number of stored rows at the start of rows that are surely rejected.
func (c *topNFilter) skip(rows []table.Row) int {
	descending, field := c.order&value.Descending != 0, c.field
	switch {
	case c.kind == value.Double && !c.first.IsNull():
		limit := c.first.Float()
		for i := range rows {
			f, presence := value.RowFloat(rows[i].Data, field)
			if presence != value.Present || !(descending && f < limit || !descending && f > limit) {
				return i
			}
		}
	case hashtable.IsIntegral(c.kind) && !c.first.IsNull():
		limit := c.first.Int()
		for i := range rows {
			n, presence := value.RowInt(rows[i].Data, field)
			if presence != value.Present || !(descending && n < limit || !descending && n > limit) {
				return i
			}
		}
	default:
		for i := range rows {
			if v, presence := value.BorrowRowValue(rows[i].Data, field, c.kind); presence == value.Missing || !c.rejects(v) {
				return i
			}
		}
	}
	return len(rows)
}

// offerTopNFilter lets the scan under n apply a top-N filter, if key is one of its columns
// and dropping a row early has no other effect.
func (c *Compiler) offerTopNFilter(n plan.Node, key plan.Expr, limit *topNFilter) {
	ref, ok := key.(*plan.Ref)
	if !ok || c.options.Analyze || plan.IsVolatileTree(n) {
		return
	}
	switch n := n.(type) {
	case *plan.Project:
		if i := slices.IndexFunc(n.Outputs, func(o plan.Output) bool { return o.Slot == ref.Slot }); i >= 0 {
			key = n.Outputs[i].Expr
		}
		c.offerTopNFilter(n.Input, key, limit)
	case *plan.Filter:
		c.offerTopNFilter(n.Input, key, limit)
	case *plan.Join:
		if !joinRules[n.Kind].revisitsRight {
			c.offerTopNFilter(n.Left, key, limit)
		}
	case *plan.Scan:
		if i := slices.Index(n.Columns, ref.Slot); i >= 0 {
			column := &n.Table.Columns[i]
			limit.field, limit.kind = column.Field, column.Type.Kind.Runtime()
			c.program.scanOf(n).topN = limit
		}
	}
}
