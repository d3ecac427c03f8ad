package exec

import (
	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/query/hashtable"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/value"
)

// hashedSubquery answers IN from a table of the subquery's rows.
type hashedSubquery struct {
	program      *Program
	rows         Iterator
	outer, inner []eval.Expr
	key          []value.Value

	built          bool
	whole, partial *hashtable.Table // the rows without NULLs, and those with
}

func (c *Compiler) hashedSubquery(e *plan.Subquery, outer, inner []plan.Expr) *hashedSubquery {
	h := &hashedSubquery{
		program: c.program, outer: c.Exprs(outer), inner: c.Exprs(inner), key: c.scratch(len(inner)),
		whole: hashtable.New(kindsOf(inner)...), partial: hashtable.New(kindsOf(inner)...),
	}
	h.rows = c.Node(e.Plan)
	c.AtClose(func() {
		h.built = false
		h.whole.Reset()
		h.partial.Reset()
	})
	return h
}

func (h *hashedSubquery) build() {
	for h.rows.Open(); h.rows.Next(); {
		if eval.EvalAll(h.inner, h.key); hasNull(h.key) {
			h.partial.Add(h.key)
		} else {
			h.whole.Add(h.key)
		}
		h.program.limitMemory(h.whole.Bytes()+h.partial.Bytes(), "an IN subquery")
	}
	h.built = true
}

func (h *hashedSubquery) contains() value.Value {
	if !h.built {
		h.build()
	}
	eval.EvalAll(h.outer, h.key)
	switch incomplete := hasNull(h.key); {
	case !incomplete && h.whole.Find(h.key) != hashtable.Absent:
		return value.NewBool(true)
	case h.mayEqualAny(h.partial), incomplete && h.mayEqualAny(h.whole):
		return null
	}
	return value.NewBool(false)
}

// mayEqualAny reports whether a row of t differs from the key only where either is NULL.
func (h *hashedSubquery) mayEqualAny(t *hashtable.Table) bool {
rows:
	for id := range t.Len() {
		h.program.Tick()
		for i, v := range t.Key(id) {
			if !v.IsNull() && !h.key[i].IsNull() && !value.Equal(v, h.key[i]) {
				continue rows
			}
		}
		return true
	}
	return false
}
