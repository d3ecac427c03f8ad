package shapecache

import (
	"maps"
	"slices"

	"github.com/solidgo/solidgo/internal/query/optimizer"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/query/stats"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/value"
)

const (
	maxVariants = 16
	// Once a shape has lacked a plan eagerMisses times, it gains one only every missesPerVariant times. So
	// one whose texts all need plans of their own costs little more than it would without the cache.
	eagerMisses      = 2 * maxVariants
	missesPerVariant = 16
	// maxSharedCost is the estimated cost past which planning is a small part of a statement, and constants may run faster.
	maxSharedCost = 10_000
)

// variant is a plan with what it asks of a text.
type variant[P any] struct {
	plan      *P
	statement *plan.Statement
	constants []constant
}

// costly reports whether the texts that fit it are each planned by themselves. What rests on no estimate, such as an INSERT, is never.
func (v *variant[P]) costly() bool {
	return len(v.statement.Assumptions) > 0 && v.statement.Root.Estimated().Cost > maxSharedCost
}

// constant is an open literal whose value a plan has made use of.
type constant struct {
	number  int
	written string
}

// Planner is how a session makes and judges the plans of one statement.
type Planner[P any] interface {
	Stats() *stats.Cache
	// Valid reports whether the session may run a plan now, and Outdated whether no session will again.
	Valid(*P) bool
	Outdated(*P) bool
	// Parse returns the tree of the text itself.
	Parse() (ast.Statement, error)
	// MayKeep reports whether the text may outlive its statement, as one with a password may not.
	MayKeep() bool
	// PlanWith binds and optimizes that tree.
	PlanWith(open map[*ast.Literal]plan.Literal) (*P, *plan.Statement, error)
}

// Values returns the parameters for the plan that Plan last returned.
func (t *Text[S, P]) Values() []value.Value { return t.values }

// Plan finds or makes a shared plan for the text. It returns nil if the text must be planned by itself.
func (t *Text[S, P]) Plan(planner Planner[P]) *P {
	var fitting *variant[P]
	if variants := t.shape.variants.Load(); variants != nil {
		for _, v := range *variants {
			if t.has(v.constants) && planner.Valid(v.plan) && t.fits(v, planner.Stats()) {
				fitting = v
				break
			}
		}
	}
	if fitting == nil {
		if misses := t.shape.misses.Add(1); misses > eagerMisses && misses%missesPerVariant != 0 || !planner.MayKeep() {
			return nil
		}
		if fitting = t.newVariant(planner); fitting == nil || !t.convert(fitting.statement.Literals) {
			return nil
		}
		t.keep(fitting, planner)
	}
	if fitting.costly() {
		return nil
	}
	return fitting.plan
}

func (t *Text[S, P]) has(constants []constant) bool {
	return !slices.ContainsFunc(constants, func(c constant) bool { return t.spans[c.number].in(t.text) != c.written })
}

func (t *Text[S, P]) fits(v *variant[P], statistics *stats.Cache) bool {
	if !t.convert(v.statement.Literals) {
		return false
	}
	for i := range v.statement.Assumptions {
		if !optimizer.Holds(&v.statement.Assumptions[i], statistics, t.values) {
			return false
		}
	}
	return true
}

// convert makes t.values from the literals of the text, if they all allow that.
func (t *Text[S, P]) convert(literals []*plan.Literal) bool {
	t.values = slices.Grow(t.values[:0], len(literals))[:len(literals)]
	for i, l := range literals {
		var ok bool
		if l.Convert == nil {
			t.values[i], ok = t.spans[l.Number].read(t.text, t.shape.slots[l.Number].signed)
		} else {
			t.values[i], ok = l.Convert(t.values[l.From])
		}
		if !ok {
			return false
		}
	}
	return true
}

// newVariant plans the text with as many of its literals open as can be. It returns nil after any error.
func (t *Text[S, P]) newVariant(planner Planner[P]) *variant[P] {
	node, err := planner.Parse()
	if err != nil {
		return nil
	}
	open := openLiterals(node, t.text, t.spans)
	for {
		made, statement, err := planner.PlanWith(open)
		if err != nil {
			return nil
		}
		// A literal that the binder has not taken as a parameter may have been read in some other way.
		stays := make([]bool, len(t.spans))
		for _, l := range statement.Literals {
			stays[l.Number] = true
		}
		for _, l := range statement.Literals {
			stays[l.Number] = stays[l.Number] && !l.Needed
		}
		before := len(open)
		if maps.DeleteFunc(open, func(_ *ast.Literal, l plan.Literal) bool { return !stays[l.Number] }); len(open) < before {
			continue
		}
		v := &variant[P]{plan: made, statement: statement}
		for i, slot := range t.shape.slots {
			if slot.fixed == "" && !stays[i] {
				v.constants = append(v.constants, constant{i, t.spans[i].in(t.text)})
			}
		}
		return v
	}
}

// keep puts a variant before the others of the shape.
func (t *Text[S, P]) keep(fresh *variant[P], planner Planner[P]) {
	s := t.shape
	kept := []*variant[P]{fresh}
	if others := s.variants.Load(); others != nil {
		for _, v := range *others {
			if len(kept) < maxVariants && !planner.Outdated(v.plan) {
				kept = append(kept, v)
			}
		}
	}
	s.variants.Store(&kept)
	s.cache.mu.Lock()
	defer s.cache.mu.Unlock()
	s.cache.charge(t.text)
}
