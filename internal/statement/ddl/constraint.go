package ddl

import (
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// TimingOf returns the timing that DEFERRABLE and INITIALLY DEFERRED ask for.
func TimingOf(deferrable, initiallyDeferred bool) catalog.Timing {
	switch {
	case initiallyDeferred:
		return catalog.InitiallyDeferred
	case deferrable:
		return catalog.InitiallyImmediate
	}
	return catalog.NotDeferrable
}

func (d *draft) addConstraint(c *ast.Constraint) error {
	switch c.Kind {
	case ast.Check:
		return d.addCheck(c)
	case ast.ForeignKey:
		return d.addForeignKey(c)
	}
	return d.addKey(c)
}

// addKey adds a primary key or a unique constraint.
func (d *draft) addKey(c *ast.Constraint) error {
	columns, err := findColumns(d.t, c.Columns)
	if err != nil {
		return err
	}
	index := &catalog.Index{
		Name: c.Name.Name, Keys: ascendingKeys(columns), Unique: true, NullsNotDistinct: c.NullsNotDistinct,
		Dialect: d.Scope.Dialect, Origin: catalog.UniqueConstraint, Timing: TimingOf(c.Deferrable, c.InitiallyDeferred),
	}
	if index.Options, err = changedOptions(nil, c.Options, false, indexOptions); err != nil {
		return err
	}
	if c.Kind == ast.PrimaryKey {
		if d.t.PrimaryKey() != nil {
			return sqlerr.Positioned(secondPrimaryKey(d.t), c.Offset())
		}
		index.Origin = catalog.PrimaryKey
		for _, id := range columns {
			if err := d.setNotNull(d.t.Column(id)); err != nil {
				return err
			}
		}
	}
	switch {
	case !c.Name.IsZero():
		if err = d.claimIndexName(c.Name); err == nil {
			_, err = d.constraintName(c.Name, "", "")
		}
		if err != nil {
			return err
		}
	case c.Kind == ast.PrimaryKey:
		index.Name = d.indexName(nil, "pkey")
	default:
		index.Name = d.indexName([]string{columnNames(d.t, columns, "_")}, "key")
	}
	return d.addIndex(index)
}

func secondPrimaryKey(t *catalog.Table) error {
	return sqlerr.New(sqlerr.InvalidTableDefinition, "multiple primary keys for table %q are not allowed", t.Name)
}

func ascendingKeys(columns []catalog.ColumnID) []catalog.IndexKey {
	keys := make([]catalog.IndexKey, len(columns))
	for i, id := range columns {
		keys[i].Column = id
	}
	return keys
}

func (d *draft) setNotNull(c *catalog.Column) error {
	if c.NotNull {
		return nil
	}
	c.NotNull = true
	return d.requireNoNulls(c.ID)
}

func (d *draft) addCheck(c *ast.Constraint) (err error) {
	check := &catalog.Check{Timing: TimingOf(c.Deferrable, c.InitiallyDeferred), NotValid: c.NotValid && !d.isNew}
	if check.Condition, check.Subqueries, err = binder.DefineCheck(d.Env(), d.t, c.Check); err != nil {
		return err
	}
	var detail string
	if columns := ownColumns(&check.Condition); len(columns) == 1 {
		detail = d.t.Column(columns[0]).Name
	}
	if check.Name, err = d.constraintName(c.Name, detail, "check"); err != nil {
		return err
	}
	return tolerateViolation(c, check, d.enforceCheck(check))
}

func (d *draft) enforceCheck(check *catalog.Check) error {
	d.t.Checks = append(d.t.Checks, check)
	if check.Subqueries {
		if err := d.Schema().MayConstrain(d.t.Owner, d.t.ID, &check.Condition); err != nil {
			return err
		}
		if err := d.StopWritersOf(check.Condition.Dependencies()); err != nil {
			return err
		}
	}
	if d.isNew || check.NotValid {
		return nil
	}
	return d.validateCheck(d.t, check)
}

// tolerateViolation returns the error of validating a new check. If rows break the check, or make
// it fail, and it is declared NOT VALID IF VIOLATED, it marks the check instead.
func tolerateViolation(declared *ast.Constraint, check *catalog.Check, err error) error {
	if declared.MayBeViolated && IsViolation(err) {
		check.NotValid = true
		return nil
	}
	return err
}

// IsViolation reports whether testing a condition has failed because of the rows that it read.
func IsViolation(err error) bool {
	return sqlerr.Is(err, sqlerr.CheckViolation) || sqlerr.Is(err, sqlerr.RaiseException) || sqlerr.IsOfClass(err, sqlerr.DataException)
}

func (s *Statement) validateCheck(t *catalog.Table, check *catalog.Check) error {
	// The optimizer must not take the checks for granted while one is in question.
	unchecked := *t
	unchecked.Checks = nil
	bound, err := binder.BindViolations(s.storedEnv(), &unchecked, &check.Condition)
	if err != nil {
		return err
	}
	return s.scan(t, bound, func([]value.Value) (bool, error) {
		err := sqlerr.New(sqlerr.CheckViolation, "a row of table %q violates check constraint %q", t.Name, check.Name)
		err.Table, err.Constraint = t.Name, check.Name
		return false, err
	})
}

// A constraint has one of its fields set, or none if it was not found.
type constraint struct {
	key     *catalog.Index
	check   *catalog.Check
	foreign *catalog.ForeignKey
}

func constraintNamed(t *catalog.Table, name ast.Ident) constraint {
	if index := t.IndexOf(name); index != nil && isConstraint(index) {
		return constraint{key: index}
	}
	for _, key := range t.ForeignKeys {
		if name.Means(key.Name) {
			return constraint{foreign: key}
		}
	}
	return constraint{check: checkNamed(t.Checks, name)}
}

func checkNamed(checks []*catalog.Check, name ast.Ident) *catalog.Check {
	if i := slices.IndexFunc(checks, func(c *catalog.Check) bool { return !c.Inherited && name.Means(c.Name) }); i >= 0 {
		return checks[i]
	}
	return nil
}

func isConstraint(index *catalog.Index) bool {
	return index.Origin == catalog.PrimaryKey || index.Origin == catalog.UniqueConstraint
}

// maxParts bounds each list in the definition of a table or domain, which every addition searches.
const maxParts = 4096

// checkRoom fails if such a list, which has count entries, has no room for another.
func (s *Statement) checkRoom(count int, what string) error {
	if count >= maxParts {
		return sqlerr.New(sqlerr.ProgramLimitExceeded, "a table or domain can have at most %d %s", maxParts, what)
	}
	if s.Context.Err() != nil {
		return sqlerr.Canceled(s.Context)
	}
	return nil
}

func hasConstraint(t *catalog.Table, name ast.Ident) bool {
	return constraintNamed(t, name) != constraint{}
}

func findConstraint(t *catalog.Table, name ast.Ident) (constraint, error) {
	c := constraintNamed(t, name)
	if c == (constraint{}) {
		return c, noSuchConstraint(t, name)
	}
	return c, nil
}

func noSuchConstraint(o catalog.Object, name ast.Ident) error {
	return sqlerr.At(name.Offset(), sqlerr.UndefinedObject, "constraint %q of %s does not exist", name.Name, describe(o))
}
