package catalog

import (
	"fmt"
	"iter"
	"slices"
)

// MayConstrain returns why a user may not have a condition enforced, or nil. A condition
// limits what others can write and tells what they wrote, so it takes REFERENCES and SELECT
// on all that it reads besides its own table. Under a view, the view's owner needs them.
func (s *Snapshot) MayConstrain(user, own ID, condition *Source) error {
	return s.mayConstrain(user, own, condition, make(map[ID]bool), Select, References)
}

// MayMaterialize is MayConstrain for the query of a materialized view, whose upkeep can
// slow or fail writers. SELECT is checked whenever the view is read.
func (s *Snapshot) MayMaterialize(user ID, query *Source) error {
	return s.mayConstrain(user, NoID, query, make(map[ID]bool), References)
}

func (s *Snapshot) mayConstrain(user, own ID, source *Source, opened map[ID]bool, needed ...Privilege) error {
	rights := s.RightsOf(user)
	for _, pin := range source.Pins {
		var query *Source
		o := s.Get(pin.Object)
		switch o := o.(type) {
		case *Table:
			query = o.Query
		case *View:
			query = &o.Query
		default:
			continue
		}
		if pin.Object == own {
			continue
		}
		for _, p := range needed {
			held := rights.Allows(o, p, AnyColumn)
			for _, c := range pin.Columns {
				held = held && (!c.Used || rights.Allows(o, p, c.ID))
			}
			if !held {
				err := Denied(o)
				err.Detail = fmt.Sprintf("%q needs the %s privilege on the columns that a constraint or materialized view reads", s.NameOf(user), p)
				return err
			}
		}
		if query != nil && !opened[pin.Object] {
			opened[pin.Object] = true
			if err := s.mayConstrain(o.Head().Owner, own, query, opened, needed...); err != nil {
				return err
			}
		}
	}
	return nil
}

// Restraint is an object that runs when others write to a table, and so needs its owner to keep
// privileges on that table: an assertion, a materialized view, a trigger made under the TRIGGER
// privilege, or, if Check is set, a table's check that has a subquery.
type Restraint struct {
	Object Object
	Check  *Check
}

// RestraintsOf lists the restraints that an object is or has.
func RestraintsOf(o Object) (all []Restraint) {
	switch o := o.(type) {
	case *Assertion:
		return []Restraint{{Object: o}}
	case *Trigger:
		if o.Guest {
			return []Restraint{{Object: o}}
		}
	case *Table:
		if o.IsMaintained() {
			return []Restraint{{Object: o}}
		}
		for _, check := range o.Checks {
			if check.Subqueries {
				all = append(all, Restraint{o, check})
			}
		}
	}
	return all
}

// ownerMayEnforce reports whether the restraint's owner, as s has it, holds the privileges that it takes.
func (s *Snapshot) ownerMayEnforce(r Restraint) bool {
	switch o := s.Get(r.Object.Head().ID).(type) {
	case *Assertion:
		return s.MayConstrain(o.Owner, NoID, &o.Condition) == nil
	case *Trigger:
		rights, t := s.RightsOf(o.Owner), s.Get(o.Parent)
		return rights.Allows(t, AddTrigger, 0) && rights.Allows(t, Select, 0)
	case *Table:
		if r.Check == nil {
			return s.MayMaterialize(o.Owner, o.Query) == nil
		}
		return s.MayConstrain(o.Owner, o.ID, &r.Check.Condition) == nil
	}
	return false
}

// Undermined yields the restraints whose owners had the privileges for them before, and have them no longer.
func (s *Snapshot) Undermined(before *Snapshot) iter.Seq[Restraint] {
	return func(yield func(Restraint) bool) {
		for o := range s.All() {
			for _, r := range RestraintsOf(o) {
				if !s.ownerMayEnforce(r) && before.ownerMayEnforce(r) && !yield(r) {
					return
				}
			}
		}
	}
}

// AuthorIn returns the user with whose privileges the default or a check of a domain runs. For one
// that was inherited, that is the owner of the lowest base domain that has it.
func (s *Snapshot) AuthorIn(domain *Type, rule *Source) ID {
	same := func(other *Source) bool {
		return rule != nil && other != nil && other.Text == rule.Text && slices.Equal(other.Dependencies(), rule.Dependencies())
	}
	author := domain.Owner
	for base, _ := s.Get(domain.Base).(*Type); base != nil; base, _ = s.Get(base.Base).(*Type) {
		if same(base.Default) || slices.ContainsFunc(base.Checks, func(c *Check) bool { return same(&c.Condition) }) {
			author = base.Owner
		}
	}
	return author
}
