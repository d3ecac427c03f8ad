package optimizer

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/value"
)

// maxLookups bounds the combinations of several IN lists on one index.
const maxLookups = 10_000

// indexMatch is the use that can be made of one index.
type indexMatch struct {
	path    plan.IndexPath
	used    []restriction
	ensured []int
	lookups float64
	single  bool // every column of the prefix has one value
	byKey   bool // a lookup finds at most one row
	ordered bool
	// indexShare is the share of the table's rows that a partial index holds.
	indexShare float64
}

func (m *indexMatch) narrows() bool { return len(m.used) > 0 || m.path.Index.Predicate != 0 }

func (m *indexMatch) use(r *restriction) {
	m.used = append(m.used, *r)
	if r.exact {
		m.ensured = append(m.ensured, r.cond)
	}
}

func (r *restriction) keyMatch() plan.KeyMatch {
	switch {
	case r.kind == equalTo:
		return plan.KeyMatch{Values: []plan.Expr{r.value}, MatchNull: r.matchNull}
	case r.list != nil:
		return plan.KeyMatch{Values: slices.Clone(r.list)}
	}
	return plan.KeyMatch{Array: r.value}
}

// match fits restrictions, which come from conds, to an index. It fails for a partial index that may lack rows.
func (a *accessPlanner) match(index *catalog.Index, conds []plan.Expr, restrictions []restriction) (m indexMatch, ok bool) {
	m = indexMatch{path: plan.IndexPath{Index: index}, lookups: 1, single: true, indexShare: 1}
	if index.Predicate != 0 {
		predicate := a.columnExpr(index.Predicate)
		a.needValuesToImply(predicate, conds)
		if predicate == nil || !implied(predicate, conds, a.slots) {
			return m, false
		}
		m.indexShare = a.indexShare(index)
	}
	var buffer [4]plan.Expr
	keys := buffer[:0]
	for _, key := range index.Keys {
		keys = append(keys, a.columnExpr(key.Column))
	}

	m.used = a.stocks.restrictions.Take(min(len(restrictions), len(keys)+1))[:0]
	mayBeNull := false
	for _, key := range keys {
		r := find(restrictions, key, equalTo)
		if r == nil {
			if r = find(restrictions, key, oneOf); r == nil || m.lookups > 1 && m.lookups*r.count() > maxLookups {
				break
			}
			m.lookups, m.single = m.lookups*r.count(), false
		}
		m.use(r)
		m.path.Prefix = append(m.path.Prefix, r.keyMatch())
		mayBeNull = mayBeNull || r.matchNull
	}
	if fixed := len(m.path.Prefix); fixed < len(keys) {
		m.path.Low = m.bound(find(restrictions, keys[fixed], above), keys[fixed:], index.Keys[fixed:])
		m.path.High = m.bound(find(restrictions, keys[fixed], below), keys[fixed:], index.Keys[fixed:])
		if r := find(restrictions, keys[fixed], notNull); r != nil && m.path.Low == nil && m.path.High == nil {
			m.use(r)
			m.path.Low = &plan.Bound{Inclusive: true}
		}
	} else {
		m.byKey = index.Unique && (!mayBeNull || index.NullsNotDistinct)
	}
	m.path.Covering = a.covers(index)
	m.ordered, m.path.Reverse = a.givesOrder(index, keys)
	return m, true
}

// bound makes one end of a range over keys from r, which may be nil.
func (m *indexMatch) bound(r *restriction, keys []plan.Expr, columns []catalog.IndexKey) *plan.Bound {
	if r == nil {
		return nil
	}
	m.use(r)
	bound := &plan.Bound{Values: []plan.Expr{r.value}, Inclusive: r.inclusive}
	if row := r.row; row != nil {
		for i := 1; i < min(len(row.Left), len(keys)); i++ {
			if !plan.SameExpr(bare(row.Left[i]), keys[i]) || columns[i].Descending != columns[0].Descending {
				break
			}
			bound.Values = append(bound.Values, row.Right[i])
		}
	}
	return bound
}

// covers reports whether the scan can take all its columns from the keys of index.
func (a *accessPlanner) covers(index *catalog.Index) bool {
	if a.scan.ForWrite || a.scan.RowVersion != plan.NoSlot {
		return false
	}
	for i, slot := range a.scan.Columns {
		column := &a.scan.Table.Columns[i]
		if slot != plan.NoSlot && (!value.KeyDecodable(column.Type) ||
			!slices.ContainsFunc(index.Keys, func(k catalog.IndexKey) bool { return k.Column == column.ID })) {
			return false
		}
	}
	return true
}

// wantedOrder returns the keys of the requested order that can tell rows apart.
func (a *accessPlanner) wantedOrder() []plan.SortKey {
	return slices.DeleteFunc(slices.Clone(a.req.order.keys), func(k plan.SortKey) bool {
		return !reads(k.Expr, a.slots) || find(a.restrictions, bare(k.Expr), equalTo) != nil
	})
}

// givesOrder reports whether index, whose columns hold keys, has the requested order, and in which direction.
func (a *accessPlanner) givesOrder(index *catalog.Index, keys []plan.Expr) (ordered, reverse bool) {
	if len(a.req.order.keys) == 0 {
		return false, false
	}
	wanted := a.wantedOrder()
	// Uniqueness that is deferred may not hold just now.
	distinct := index.Unique && index.Timing == catalog.NotDeferrable
	first := true
	for i, key := range keys {
		if len(wanted) == 0 {
			break
		}
		if key == nil {
			return false, false
		}
		hasNulls := !a.scan.Table.Column(index.Keys[i].Column).NotNull && !excludesNull(a.restrictions, key)
		distinct = distinct && !hasNulls
		if find(a.restrictions, key, equalTo) != nil {
			continue
		}
		at := slices.IndexFunc(wanted, func(k plan.SortKey) bool { return plan.SameExpr(bare(k.Expr), key) })
		if at < 0 || at > 0 && !a.req.order.grouping {
			return false, false
		}
		if !a.req.order.grouping {
			flipped := wanted[0].Descending != index.Keys[i].Descending
			if !first && flipped != reverse || hasNulls && (wanted[0].NullsFirst != index.Keys[i].NullsFirst) != flipped {
				return false, false
			}
			reverse, first = flipped, false
		}
		wanted = slices.Delete(wanted, at, at+1)
	}
	if len(wanted) > 0 && !distinct {
		return false, false
	}
	return true, reverse
}
