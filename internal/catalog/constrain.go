package catalog

import "fmt"

// MayConstrain returns why a user may not have a condition enforced, or nil. A condition
// limits what others can write and tells what they wrote, so it takes REFERENCES and SELECT
// on all that it reads besides its own table. Under a view, the view's owner needs them.
func (s *Snapshot) MayConstrain(user, own ID, condition *Source) error {
	return s.mayConstrain(user, own, condition, make(map[ID]bool))
}

func (s *Snapshot) mayConstrain(user, own ID, source *Source, opened map[ID]bool) error {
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
		for _, p := range []Privilege{Select, References} {
			held := rights.Allows(o, p, AnyColumn)
			for _, c := range pin.Columns {
				held = held && (!c.Used || rights.Allows(o, p, c.ID))
			}
			if !held {
				err := Denied(o)
				err.Detail = fmt.Sprintf("%q needs the %s privilege on the columns that the constraint reads", s.NameOf(user), p)
				return err
			}
		}
		if query != nil && !opened[pin.Object] {
			opened[pin.Object] = true
			if err := s.mayConstrain(o.Head().Owner, own, query, opened); err != nil {
				return err
			}
		}
	}
	return nil
}
