package ddl

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/store/table"
	"github.com/solidgo/solidgo/internal/value"
)

// RecomputeIndexes computes the outdated expressions and predicates of a table's indexes again.
// It rewrites the table only if some row's value differs.
func (s *Statement) RecomputeIndexes(t *catalog.Table, outdated func(*catalog.Source) bool) error {
	return s.changeTable(t, func(d *draft) error {
		var differing []catalog.ColumnID
		for i := range d.t.Columns {
			c := &d.t.Columns[i]
			if !c.Hidden || !outdated(c.Generated) {
				continue
			}
			c.Generated = new(*c.Generated)
			c.Generated.FirstRelease = false
			if differs, err := d.differsFromExpression(c); err != nil {
				return err
			} else if differs {
				differing = append(differing, c.ID)
			}
		}
		if differing == nil {
			return nil
		}
		return d.rewrite(func() error {
			for _, id := range differing {
				if err := d.fillFrom(id, d.t.Column(id).Generated, d.t.Column(id).Type); err != nil {
					return err
				}
			}
			return nil
		})
	})
}

// differsFromExpression reports whether a generated column holds, in some row, a value that its expression does not give.
func (d *draft) differsFromExpression(c *catalog.Column) (differs bool, err error) {
	bound, err := binder.BindStoredOverTable(d.storedEnv(), withoutIndexes(d.t), c.Generated, c.Type)
	if err != nil {
		return false, err
	}
	rows, err := d.Host.Rows(d.Context, d.t)
	if err != nil {
		return false, err
	}
	latest := d.Control.Tx.Latest(d.Context)
	defer latest.Release()
	var cursor table.RowCursor
	decoder, stored := decoderOf(d.t, []catalog.ColumnID{c.ID}), make([]value.Value, 1)
	err = d.scan(d.t, bound, func(computed []value.Value) (bool, error) {
		row, _, err := cursor.Fetch(latest, rows, table.RowID(computed[0].Int()), table.Access{})
		if err != nil {
			return false, err
		}
		decoder.Borrow(row.Data, stored)
		differs = !value.Identical(stored[0], computed[1])
		return !differs, nil
	})
	return differs, err
}

// Revalidate tests the outdated checks of a table or a domain again. One that rows now break becomes NOT VALID.
func (s *Statement) Revalidate(o catalog.Object, outdated func(*catalog.Source) bool) error {
	if t, ok := o.(*catalog.Table); ok {
		return s.changeTable(t, func(d *draft) error {
			return revalidate(d.t.Checks, outdated, func(check *catalog.Check) error { return d.validateCheck(withoutIndexes(d.t), check) })
		})
	}
	domain := o.Copy().(*catalog.Type)
	columns, err := s.columnsOfDomain(domain.ID)
	if err != nil {
		return err
	}
	columns = slices.DeleteFunc(columns, func(c domainColumn) bool { return c.Type.Kind == value.Array })
	for i := range columns {
		columns[i].table = withoutIndexes(columns[i].table)
	}
	if err := revalidate(domain.Checks, outdated, func(check *catalog.Check) error { return s.validateDomain(domain, check, columns) }); err != nil {
		return err
	}
	return s.putType(domain)
}

// withoutIndexes keeps the optimizer from reading an expression out of an index that may be outdated too.
func withoutIndexes(t *catalog.Table) *catalog.Table {
	bare := *t
	bare.Indexes = nil
	return &bare
}

func revalidate(checks []*catalog.Check, outdated func(*catalog.Source) bool, validate func(*catalog.Check) error) error {
	for _, check := range checks {
		if check.Inherited || !outdated(&check.Condition) {
			continue
		}
		check = replaced(checks, check)
		if check.Condition.FirstRelease = false; check.NotValid {
			continue
		}
		switch err := validate(check); {
		case sqlerr.Is(err, sqlerr.CheckViolation), sqlerr.IsOfClass(err, sqlerr.InvalidText):
			check.NotValid = true
		case err != nil:
			return err
		}
	}
	return nil
}
