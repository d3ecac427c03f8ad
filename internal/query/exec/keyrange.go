package exec

import (
	"bytes"
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/store/table"
	"github.com/solidgo/solidgo/internal/value"
)

// keyRanges turns a plan.IndexPath into ranges of keys, in the order to read them.
// The keys of a path without an index are row ids.
type keyRanges struct {
	prefix    []keyColumn
	low, high keyBound // in the index's order
	bounded   bool
	point     bool // one value for each prefix column and no bounds, so one range
	empty     bool // the values select nothing

	keyRange table.KeyRange // the current one
}

// keyColumn is the values to visit in one prefix column.
type keyColumn struct {
	values    []eval.Expr
	array     bool // the one expression gives them all
	matchNull bool
	order     value.KeyOrder

	encoded []byte
	keys    [][]byte // in encoded, in the order to visit them
	current int
}

type keyBound struct {
	values    []eval.Expr // none for no bound
	columns   []catalog.IndexKey
	inclusive bool
	nullsHere bool // NULLs sort at this end

	encoded []byte
	open    bool
}

func keyOrder(key catalog.IndexKey) value.KeyOrder {
	return value.OrderOf(key.Descending, key.NullsFirst)
}

func (r *keyRanges) compile(c *Compiler, path *plan.IndexPath) {
	r.keyRange.Reverse, r.bounded = path.Reverse, path.Low != nil || path.High != nil
	r.point = !r.bounded && len(path.Prefix) > 0
	r.prefix = make([]keyColumn, len(path.Prefix))
	for i, match := range path.Prefix {
		values := match.Values
		if match.Array != nil {
			values = []plan.Expr{match.Array}
		}
		r.prefix[i] = keyColumn{values: c.Exprs(values), array: match.Array != nil, matchNull: match.MatchNull}
		if path.Index != nil {
			r.prefix[i].order = keyOrder(path.Index.Keys[i])
		}
		r.point = r.point && len(values) == 1 && match.Array == nil
	}
	if r.bounded {
		columns, low, high := path.Index.Keys[len(path.Prefix):], path.Low, path.High
		if columns[0].Descending {
			low, high = high, low
		}
		r.low, r.high = c.keyBound(low, columns, columns[0].NullsFirst), c.keyBound(high, columns, !columns[0].NullsFirst)
	}
	c.AtClose(r.release)
}

func (c *Compiler) keyBound(bound *plan.Bound, columns []catalog.IndexKey, nullsHere bool) keyBound {
	b := keyBound{columns: columns, nullsHere: nullsHere}
	if bound != nil {
		b.values, b.inclusive = c.Exprs(bound.Values), bound.Inclusive
	}
	return b
}

func (r *keyRanges) release() {
	r.keyRange.Low, r.keyRange.High = emptiedBytes(r.keyRange.Low), emptiedBytes(r.keyRange.High)
	if r.point {
		return
	}
	r.low.encoded, r.high.encoded = emptiedBytes(r.low.encoded), emptiedBytes(r.high.encoded)
	for i := range r.prefix {
		column := &r.prefix[i]
		column.encoded, column.keys = emptiedBytes(column.encoded), emptied(column.keys)
	}
}

// first evaluates the path and moves to its first range, if it has any.
func (r *keyRanges) first() bool {
	r.empty = !r.evaluate()
	return !r.empty
}

func (r *keyRanges) evaluate() bool {
	if r.point {
		return r.evaluatePoint()
	}
	for i := range r.prefix {
		if !r.prefix[i].evaluate(r.keyRange.Reverse) {
			return false
		}
	}
	if r.bounded && !(r.low.evaluate() && r.high.evaluate()) {
		return false
	}
	r.assemble()
	return true
}

func (r *keyRanges) evaluatePoint() bool {
	key := r.keyRange.Low[:0]
	for i := range r.prefix {
		column := &r.prefix[i]
		v := column.values[0].Eval()
		if v.IsNull() && !column.matchNull {
			return false
		}
		key = value.AppendKey(key, v, column.order)
	}
	r.keyRange.Low, r.keyRange.High = key, key
	return true
}

// next moves to the next combination of prefix values.
func (r *keyRanges) next() bool {
	for i := len(r.prefix) - 1; i >= 0; i-- {
		column := &r.prefix[i]
		if column.current++; column.current < len(column.keys) {
			r.assemble()
			return true
		}
		column.current = 0
	}
	return false
}

func (r *keyRanges) assemble() {
	k := &r.keyRange
	k.Low = k.Low[:0]
	for i := range r.prefix {
		k.Low = append(k.Low, r.prefix[i].keys[r.prefix[i].current]...)
	}
	k.High = append(append(k.High[:0], k.Low...), r.high.encoded...)
	k.Low = append(k.Low, r.low.encoded...)
	k.LowOpen, k.HighOpen = r.low.open, r.high.open
}

func (k *keyColumn) evaluate(reverse bool) bool {
	k.encoded, k.keys, k.current = k.encoded[:0], k.keys[:0], 0
	for _, e := range k.values {
		if v := e.Eval(); !k.array {
			k.add(v)
		} else if !v.IsNull() {
			for _, element := range v.Elements() {
				k.add(element)
			}
		}
	}
	slices.SortFunc(k.keys, bytes.Compare)
	if k.keys = slices.CompactFunc(k.keys, bytes.Equal); reverse {
		slices.Reverse(k.keys)
	}
	return len(k.keys) > 0
}

func (k *keyColumn) add(v value.Value) {
	if !v.IsNull() || k.matchNull {
		start := len(k.encoded)
		k.encoded = value.AppendKey(k.encoded, v, k.order)
		k.keys = append(k.keys, k.encoded[start:])
	}
}

// evaluate reports false if the bound selects nothing.
func (b *keyBound) evaluate() bool {
	b.encoded, b.open = b.encoded[:0], !b.inclusive
	if len(b.values) == 0 {
		if b.open = b.nullsHere; b.open {
			b.encoded = value.AppendKey(b.encoded, null, keyOrder(b.columns[0]))
		}
		return true
	}
	for i, e := range b.values {
		v, order := e.Eval(), keyOrder(b.columns[i])
		if v.IsNull() {
			b.open = true // (a, b) >= (1, NULL) holds only where a > 1
			return i > 0
		}
		b.encoded = value.AppendKey(b.encoded, v, order)
	}
	return true
}
