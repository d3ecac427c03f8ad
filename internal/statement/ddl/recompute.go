package ddl

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/query/continuous"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/store/table"
	"github.com/solidgo/solidgo/internal/value"
)

// RecomputeIndex computes the outdated expressions and predicate of an index again.
func (s *Statement) RecomputeIndex(t *catalog.Table, index *catalog.Index) error {
	return s.changeTable(t, func(d *draft) error { return d.recomputeOutdated(index) })
}

// recomputeOutdated is RecomputeIndex for several. Only if some row's value differs does it
// rewrite the table, which builds all of its indexes anew under other ids.
func (d *draft) recomputeOutdated(indexes ...*catalog.Index) error {
	var differing []catalog.ColumnID
	for _, index := range indexes {
		for _, id := range continuous.OutdatedColumns(d.Schema(), d.t, index) {
			c := d.t.Column(id)
			c.Generated = new(*c.Generated)
			c.Generated.FirstRelease = false
			if differs, err := d.differsFromExpression(c); err != nil {
				return err
			} else if differs {
				differing = append(differing, id)
			}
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
}

// differsFromExpression reports whether a generated column holds, in some row, a value that its expression does not give.
func (d *draft) differsFromExpression(c *catalog.Column) (differs bool, err error) {
	bound, err := binder.BindStoredOverTable(d.storedEnv(), d.t, c.Generated, c.Type)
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
func (s *Statement) Revalidate(o catalog.Object) error {
	if t, ok := o.(*catalog.Table); ok {
		return s.changeTable(t, func(d *draft) error {
			return s.revalidateChecks(d.t.Checks, func(check *catalog.Check) error { return d.validateCheck(d.t, check) })
		})
	}
	domain := o.Copy().(*catalog.Type)
	columns, err := s.columnsOfDomain(domain.ID)
	if err != nil {
		return err
	}
	columns = slices.DeleteFunc(columns, func(c domainColumn) bool { return c.Type.Kind == value.Array })
	if err := s.revalidateChecks(domain.Checks, func(check *catalog.Check) error { return s.validateDomain(domain, check, columns) }); err != nil {
		return err
	}
	return s.putType(domain)
}

func (s *Statement) revalidateChecks(checks []*catalog.Check, validate func(*catalog.Check) error) error {
	for _, check := range checks {
		if check.Inherited || !continuous.IsOutdated(s.Schema(), &check.Condition) {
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
