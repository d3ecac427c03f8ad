package write

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/value"
)

// foreignKey is a foreign key with both its ends resolved.
type foreignKey struct {
	key           *catalog.ForeignKey
	child, parent foreignKeyEnd
	before, after []value.Value // scratch keys
	updater       *Updater      // of the child's columns, made when first needed
	lastBlock     int           // in Statement.keyChecks, the place of the last that has a rowBlock
}

// foreignKeyEnd is the columns of a foreign key in one table. A key is their values, in the order of the constraint.
type foreignKeyEnd struct {
	table     *catalog.Table
	columns   []catalog.ColumnID
	positions []int
	decoder   *value.RowDecoder
	index     *catalog.Index // nil if none starts with the columns
	order     []int          // for each leading key of the index, its place in a key
	// conversions turn the other end's values into this end's. It is nil if none needs it.
	conversions []conversion
}

// conversion is a cast there and back. Its zero value changes nothing.
type conversion struct{ there, back value.CastFunc }

func resolveForeignKey(schema *catalog.Snapshot, child *catalog.Table, key *catalog.ForeignKey) *foreignKey {
	n := len(key.Columns)
	fk := &foreignKey{
		key: key, child: newForeignKeyEnd(child, key.Columns, false), parent: newForeignKeyEnd(schema.Table(key.Parent), key.ParentColumns, true),
		before: make([]value.Value, n), after: make([]value.Value, n),
	}
	for i := range n {
		c, p := fk.child.typeOf(i).Base().Unsized(), fk.parent.typeOf(i).Base().Unsized()
		if c.Kind.Runtime() == p.Kind.Runtime() {
			continue
		}
		if fk.child.conversions == nil {
			fk.child.conversions, fk.parent.conversions = make([]conversion, n), make([]conversion, n)
		}
		up, _ := value.FindCast(c, p, value.Explicit)
		down, _ := value.FindCast(p, c, value.Explicit)
		fk.parent.conversions[i], fk.child.conversions[i] = conversion{up, down}, conversion{down, up}
	}
	return fk
}

func newForeignKeyEnd(t *catalog.Table, ids []catalog.ColumnID, unique bool) foreignKeyEnd {
	e := foreignKeyEnd{table: t, columns: ids, index: t.IndexOn(ids, unique)}
	columns := make([]value.RowColumn, len(ids))
	for i, id := range ids {
		e.positions, columns[i] = append(e.positions, t.Position(id)), rowColumn(t.Column(id), i)
		if e.index != nil {
			e.order = append(e.order, slices.Index(ids, e.index.Keys[i].Column))
		}
	}
	e.decoder = value.NewRowDecoder(columns)
	return e
}

func (e *foreignKeyEnd) typeOf(i int) value.Type { return e.table.Columns[e.positions[i]].Type }

// adopt returns a key of the other end in this end's types. It fails if no value of those is equal to it.
func (e *foreignKeyEnd) adopt(key []value.Value) (adopted []value.Value, ok bool) {
	if e.conversions == nil {
		return key, true
	}
	adopted = slices.Clone(key)
	for i, c := range e.conversions {
		if c.there == nil {
			continue
		}
		var err error
		if adopted[i], err = c.there(key[i], nil); err != nil {
			return nil, false
		}
		if c.back != nil {
			if back, err := c.back(adopted[i], nil); err != nil || !value.Equal(back, key[i]) {
				return nil, false
			}
		}
	}
	return adopted, true
}

// appendPrefix appends what the index's entries for a key start with.
func (e *foreignKeyEnd) appendPrefix(dst []byte, key []value.Value) []byte {
	for i, place := range e.order {
		k := &e.index.Keys[i]
		dst = value.AppendKey(dst, key[place], value.OrderOf(k.Descending, k.NullsFirst))
	}
	return dst
}

// has reports whether a stored row has the key.
func (e *foreignKeyEnd) has(row []byte, key []value.Value) bool {
	var few [4]value.Value
	own := slices.Grow(few[:0], len(key))[:len(key)]
	e.decoder.Borrow(row, own)
	return sameKey(own, key)
}

func sameKey(a, b []value.Value) bool { return slices.EqualFunc(a, b, value.Equal) }

func countNulls(key []value.Value) (n int) {
	for _, v := range key {
		if v.IsNull() {
			n++
		}
	}
	return n
}

// keepKey copies a key that was borrowed from a row.
func keepKey(key []value.Value) []value.Value {
	kept := make([]value.Value, len(key))
	for i, v := range key {
		kept[i] = v.Clone()
	}
	return kept
}
