package exec

import (
	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/query/hashtable"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/value"
)

// scansBeforeHashing is about what it costs, in scans, to hash a table.
const scansBeforeHashing = 8

// keyedScan is a heap scan whose filter equates columns with values of an outer row, as in a
// correlated subquery that no index serves. Once it has been run often enough it hashes the
// table by those columns, if that fits in work memory. The rows and their order stay the same.
type keyedScan struct {
	plain, whole *heapScan // with the filter, and without
	probes, keys []eval.Expr
	live         cells
	key, row     []value.Value

	runs   int
	rows   rowList
	chains rowChains
	next   int
}

// keyed returns h, or a keyedScan around it.
func (c *Compiler) keyed(h *heapScan) Iterator {
	n := h.node
	if n.Filter == nil || n.ForWrite || c.leader != nil || plan.IsVolatile(n.Filter) {
		return h
	}
	var probes, keys []plan.Expr
	outer, inner, _ := splitEqualities(n.Filter, plan.OutputSlots(n), plan.SlotSet{})
	for i, probe := range outer {
		// A computed key might fail for a row that the rest of the filter would have left out.
		if _, isColumn := inner[i].(*plan.Ref); isColumn && !plan.ReadSlots(probe).IsEmpty() && !plan.HasSubquery(probe) {
			probes, keys = append(probes, probe), append(keys, inner[i])
		}
	}
	if keys == nil {
		return h
	}
	k := &keyedScan{plain: h, whole: &heapScan{}, probes: c.Exprs(probes), keys: c.Exprs(keys), live: c.liveCells(n), key: c.scratch(len(keys))}
	k.rows.width, k.row, k.chains.keys = len(k.live), c.scratch(len(k.live)), hashtable.New(kindsOf(keys)...)
	unfiltered := *n
	unfiltered.Filter = nil
	k.whole.compile(c, &unfiltered, &k.whole.cursor)
	c.AtClose(func() {
		k.runs = 0
		k.forget()
	})
	return k
}

func (k *keyedScan) forget() {
	k.plain.hashed = false
	k.rows.reset()
	k.chains.reset()
}

func (k *keyedScan) Open() {
	// Reading every row of a pessimistic table would lock every row.
	if k.runs++; k.runs == scansBeforeHashing+1 && !k.plain.program.env.Snapshot.Locking(k.plain.access.Pessimistic) {
		k.build()
	}
	if !k.plain.hashed {
		k.plain.Open()
		return
	}
	if k.next = endOfChain; k.rows.count > 0 {
		if eval.EvalAll(k.probes, k.key); !hasNull(k.key) {
			k.next = k.chains.head(k.chains.keys.Find(k.key))
		}
	}
}

func (k *keyedScan) build() {
	budget := k.plain.program.workMemory()
	for k.whole.Open(); k.whole.Next(); {
		if eval.EvalAll(k.keys, k.key); hasNull(k.key) {
			continue
		}
		id, _ := k.chains.keys.Add(k.key)
		k.chains.add(k.rows.count, id)
		k.live.save(k.row)
		if k.rows.add(k.row); k.rows.bytes+k.chains.bytes() > budget || k.rows.count == maxBuildRows {
			k.forget()
			return
		}
	}
	k.plain.hashed = true
}

func (k *keyedScan) Next() bool {
	if !k.plain.hashed {
		return k.plain.Next()
	}
	for k.next != endOfChain {
		k.plain.program.Tick()
		k.live.restore(k.rows.row(k.next))
		if k.next = k.chains.after(k.next); k.plain.filter.Holds() {
			return true
		}
	}
	return false
}
