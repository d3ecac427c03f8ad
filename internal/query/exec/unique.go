package exec

import (
	"bytes"

	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/query/hashtable"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/value"
)

// unique yields the first row of each key, in input order. Once its table is full,
// it sets aside the rows with new keys. At the end it sorts those by key to drop
// the repeats, and then back into the order of their arrival.
type unique struct {
	input Iterator
	keys  []eval.Expr
	key   []value.Value
	seen  *hashtable.Table

	byKey     *sorter
	byArrival sortedRows
	row       []value.Value // the live slots, and then the number of the row
	sortKey   []byte
	setAside  int64
	draining  bool
}

func (c *Compiler) unique(n *plan.Unique) Iterator {
	if n.Sorted {
		u := &sortedUnique{keys: c.Exprs(n.Keys), key: c.scratch(len(n.Keys)), last: c.scratch(len(n.Keys))}
		u.input = c.Node(n.Input)
		return u
	}
	u := c.uniqueOf(n.Keys, c.liveCells(n.Input))
	u.input = c.Node(n.Input)
	return u
}

// uniqueOf leaves the input for the caller to set.
func (c *Compiler) uniqueOf(keys []plan.Expr, live cells) *unique {
	u := &unique{
		keys: c.Exprs(keys), key: c.scratch(len(keys)), seen: hashtable.New(kindsOf(keys)...),
		byKey: c.sorter(len(live) + 1), byArrival: sortedRows{c.sorter(len(live) + 1), live}, row: c.scratch(len(live) + 1),
	}
	c.AtClose(func() {
		u.seen.Reset()
		u.sortKey = emptiedBytes(u.sortKey)
	})
	return u
}

func (u *unique) Open() {
	u.seen.Reset()
	if u.setAside > 0 {
		u.byKey.reset()
		u.byArrival.sorter.reset()
	}
	u.setAside, u.draining = 0, false
	u.input.Open()
}

func (u *unique) Next() bool {
	if u.draining {
		return u.byArrival.Next()
	}
	for u.input.Next() {
		eval.EvalAll(u.keys, u.key)
		id, added := admit(u.byKey.program, u.seen, u.key)
		if added {
			return true
		}
		if id == hashtable.Absent {
			u.setAside++
			u.byArrival.target.save(u.row)
			u.row[len(u.row)-1] = value.NewInt(u.setAside)
			u.sortKey = appendKeys(u.sortKey[:0], u.key)
			u.byKey.add(u.sortKey, u.row)
		}
	}
	if u.setAside == 0 {
		return false
	}
	u.dropRepeats()
	u.draining = true
	return u.byArrival.Next()
}

func (u *unique) dropRepeats() {
	u.seen.Reset()
	u.byKey.finish()
	var last []byte
	for row, ok := u.byKey.next(); ok; row, ok = u.byKey.next() {
		if !bytes.Equal(u.byKey.key, last) {
			last = append(last[:0], u.byKey.key...)
			u.sortKey = value.AppendIntKey(u.sortKey[:0], row[len(row)-1].Int())
			u.byArrival.sorter.add(u.sortKey, row)
		}
	}
	u.byKey.reset()
	u.byArrival.sorter.finish()
}

// sortedUnique is unique for an input whose equal keys arrive together.
type sortedUnique struct {
	input     Iterator
	keys      []eval.Expr
	key, last []value.Value
	started   bool
}

func (u *sortedUnique) Open() {
	u.started = false
	u.input.Open()
}

func (u *sortedUnique) Next() bool {
	for u.input.Next() {
		eval.EvalAll(u.keys, u.key)
		if !u.started || !hashtable.Equal(u.key, u.last) {
			u.started, u.key, u.last = true, u.last, u.key
			return true
		}
	}
	return false
}
