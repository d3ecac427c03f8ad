package ddl

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/session/notice"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

func (s *Statement) createDomain(node *ast.CreateDomain) error {
	base, err := s.resolvePlainType(node.Type, node.Collation)
	if err != nil {
		return err
	}
	t, err := s.newType(node.Name, base, value.DomainClass)
	if err != nil {
		return err
	}
	t.OwnNotNull, t.NotNull = node.NotNull, t.NotNull || node.NotNull
	if node.Default != nil {
		if t.Default, err = s.DefineDefault(node.Default, t.Name, t.Type.Base()); err != nil {
			return err
		}
	}
	for _, c := range node.Checks {
		if _, err := s.addDomainCheck(t, c); err != nil {
			return err
		}
	}
	return s.Put(t)
}

// domainOf returns the definition of t if it is a domain.
func (s *Statement) domainOf(t value.Type) *catalog.Type {
	if !isDomain(t) || t.Kind == value.Array {
		return nil
	}
	domain, _ := s.Schema().Get(catalog.ID(t.User.ID)).(*catalog.Type)
	return domain
}

func (s *Statement) addDomainCheck(t *catalog.Type, c *ast.Constraint) (check *catalog.Check, err error) {
	if c.Deferrable {
		return nil, sqlerr.At(c.Offset(), sqlerr.FeatureNotSupported, "a deferrable constraint of a domain is not supported")
	}
	if err := s.checkRoom(len(t.Checks), "check constraints"); err != nil {
		return nil, err
	}
	check = &catalog.Check{Name: c.Name.Name, NotValid: c.NotValid}
	if c.Name.IsZero() {
		taken := checkNames(t.Checks)
		check.Name = generateName(t.Name, "", "check", func(name string) bool { return taken[ast.Fold(name)] })
	} else if err := requireCheckFree(t, c.Name); err != nil {
		return nil, err
	}
	check.Condition, err = binder.DefineDomainCheck(s.Env(), t.Type.Base(), c.Check)
	t.Checks = append(t.Checks, check)
	return check, err
}

func requireCheckFree(t *catalog.Type, name ast.Ident) error {
	if checkNamed(t.Checks, name) != nil {
		return sqlerr.At(name.Offset(), sqlerr.DuplicateObject, "constraint %q of domain %q already exists", name.Name, t.Name)
	}
	return nil
}

// A domainColumn is a stored column of a domain, or of one made from it.
type domainColumn struct {
	table *catalog.Table
	*catalog.Column
}

// columnsOfDomain lists the columns of a domain, after stopping their writers and any new use of it.
func (s *Statement) columnsOfDomain(id catalog.ID) (columns []domainColumn, err error) {
	if err := s.Editor.Lock(s.Context, id); err != nil {
		return nil, err
	}
	for _, o := range slices.Collect(s.Schema().Dependents(id)) {
		switch o := o.(type) {
		case *catalog.Type:
			if o.Base == id {
				var more []domainColumn
				more, err = s.columnsOfDomain(o.ID)
				columns = append(columns, more...)
			}
		case *catalog.Table:
			err = s.StopWriters(o)
			for i := range o.Columns {
				if c := &o.Columns[i]; c.Type.User != nil && catalog.ID(c.Type.User.ID) == id && o.Query == nil {
					columns = append(columns, domainColumn{o, c})
				}
			}
		}
		if err != nil {
			return nil, err
		}
	}
	return columns, nil
}

// alterDomain changes t, a private copy, and saves it.
func (s *Statement) alterDomain(t *catalog.Type, action ast.AlterAction) error {
	columns, err := s.columnsOfDomain(t.ID)
	if err != nil {
		return err
	}
	switch action := action.(type) {
	case *ast.SetColumnDefault:
		t.Default, err = s.DefineDefault(action.Default, t.Name, t.Type.Base())
	case *ast.SetNotNull:
		beneath, _ := s.Schema().Get(t.Base).(*catalog.Type)
		t.OwnNotNull, t.NotNull = action.NotNull, action.NotNull || beneath != nil && beneath.NotNull
		if action.NotNull {
			err = s.validateDomain(t, nil, columns)
		}
	case *ast.AddConstraint:
		var check *catalog.Check
		if check, err = s.addDomainCheck(t, action.Constraint); err == nil && !check.NotValid {
			err = tolerateViolation(action.Constraint, check, s.validateDomain(t, check, columns))
		}
	default:
		err = s.alterDomainCheck(t, action, columns)
	}
	if err == nil {
		err = s.putType(t)
	}
	if add, ok := action.(*ast.AddConstraint); ok && err == nil {
		return s.refuseCircularCheck(t, add.Constraint)
	}
	return err
}

// refuseCircularCheck fails if testing a value of the domain, as just saved, has no end.
func (s *Statement) refuseCircularCheck(t *catalog.Type, added *ast.Constraint) error {
	check := t.Checks[len(t.Checks)-1]
	if check.Condition.Pins == nil {
		return nil
	}
	// A value of the base type has yet to pass the checks.
	values := &catalog.Table{Columns: []catalog.Column{{ID: 1, Name: "value", Type: t.Type.Base()}}}
	_, err := binder.BindStoredOverTable(s.storedEnv(), values, &catalog.Source{Text: "value"}, t.Type)
	if !sqlerr.Is(err, sqlerr.StatementTooComplex) {
		return nil
	}
	circular := sqlerr.At(added.Offset(), sqlerr.InvalidObjectDefinition, "check constraint %q would need a value of domain %q to test one", check.Name, t.Name)
	return sqlerr.Hinted(circular, "have its functions and casts take the base type, %s", t.Type.Base().Name())
}

func (s *Statement) alterDomainCheck(t *catalog.Type, action ast.AlterAction, columns []domainColumn) error {
	change := func(name ast.Ident, how func(*catalog.Check) error) error {
		check := checkNamed(t.Checks, name)
		if check == nil {
			return noSuchConstraint(t, name)
		}
		return how(replaced(t.Checks, check))
	}
	switch action := action.(type) {
	case *ast.DropConstraint:
		if action.IfExists && checkNamed(t.Checks, action.Name) == nil {
			s.Control.Notices.Raise(notice.Ordinary, sqlerr.Success, "constraint %q of domain %q does not exist, skipping", action.Name.Name, t.Name)
			return nil
		}
		return change(action.Name, func(check *catalog.Check) error {
			t.Checks = without(t.Checks, check)
			return nil
		})
	case *ast.RenameConstraint:
		return change(action.Name, func(check *catalog.Check) (err error) {
			if !changesCase(check.Name, action.To) {
				err = requireCheckFree(t, action.To)
			}
			check.Name = action.To.Name
			return err
		})
	case *ast.ValidateConstraint:
		return change(action.Name, func(check *catalog.Check) error {
			check.NotValid = false
			return s.validateDomain(t, check, columns)
		})
	}
	return doesNotApply(action, describe(t))
}

// validateDomain fails if a stored value breaks a check of the domain or, for nil, is NULL.
func (s *Statement) validateDomain(t *catalog.Type, check *catalog.Check, columns []domainColumn) (err error) {
	for _, c := range columns {
		switch {
		case c.Type.Kind == value.Array:
			err = sqlerr.Unsupported("constraining the domain %q while %s is an array of it", t.Name, partOf("column", c.Name, c.table))
		case check == nil:
			err = s.requireNoNullsIn(c.table, c.ID)
		case !s.Rights().Allows(c.table, catalog.Select, c.ID):
			err = sqlerr.Hinted(catalog.Denied(c.table), "testing the values of the domain's columns takes SELECT on them; NOT VALID leaves them untested")
		default:
			values := ValueTable(c.table, c.ID)
			values.Owner = s.Schema().AuthorIn(t, &check.Condition) // whose check it is
			err = s.validateCheck(values, check)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// ValueTable shows a table as the check of a domain sees it: with one column, named VALUE.
func ValueTable(of *catalog.Table, column catalog.ColumnID) *catalog.Table {
	t := of.Copy().(*catalog.Table)
	for i := range t.Columns {
		t.Columns[i].Hidden = true
	}
	subject := t.Column(column)
	subject.Name, subject.Type, subject.Hidden = "value", subject.Type.Base(), false
	return t
}
