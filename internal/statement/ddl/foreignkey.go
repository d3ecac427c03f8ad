package ddl

import (
	"fmt"
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/store/table"
	"github.com/solidgo/solidgo/internal/value"
)

var actions = [...]catalog.Action{
	ast.NoAction: catalog.NoAction, ast.Restrict: catalog.Restrict, ast.Cascade: catalog.Cascade,
	ast.SetNull: catalog.SetNull, ast.SetDefault: catalog.SetDefault,
}

func (d *draft) addForeignKey(c *ast.Constraint) error {
	r := c.References
	parent, err := d.findParent(r.Table)
	if err != nil {
		return err
	}
	key := &catalog.ForeignKey{
		Parent: parent.ID, MatchFull: r.MatchFull, OnUpdate: actions[r.OnUpdate], OnDelete: actions[r.OnDelete],
		Timing: TimingOf(c.Deferrable, c.InitiallyDeferred), NotValid: c.NotValid && !d.isNew,
	}
	if key.Columns, err = findColumns(d.t, c.Columns); err != nil {
		return err
	}
	if key.ParentColumns, err = referencedColumns(parent, r); err != nil {
		if !d.Rights().Allows(parent, catalog.References, 0) {
			sqlerr.From(err).Hint = "" // it may name a column that is out of the user's sight
		}
		return err
	}
	for _, id := range key.ParentColumns {
		if !d.Rights().Allows(parent, catalog.References, id) {
			denied := catalog.Denied(parent)
			denied.Detail = fmt.Sprintf("the REFERENCES privilege is needed on column %q", parent.Column(id).Name)
			return denied
		}
	}
	if key.Name, err = d.constraintName(c.Name, columnNames(d.t, key.Columns, "_"), "fkey"); err != nil {
		return err
	}
	if err := checkForeignKey(d.t, parent, key); err != nil {
		return sqlerr.Positioned(err, c.Offset())
	}
	d.t.ForeignKeys = append(d.t.ForeignKeys, key)
	if parent != d.t {
		if err := d.StopWriters(parent); err != nil {
			return err
		}
	}
	if d.isNew || key.NotValid {
		return nil
	}
	return d.validateForeignKey(d.t, parent, key)
}

// findParent returns the referenced table, which is the draft if the name leads to that.
func (d *draft) findParent(name ast.Name) (*catalog.Table, error) {
	if d.isNew && name.Object().Means(d.t.Name) {
		// The new table is not in the catalog yet, so look as if it were.
		found, _ := d.Schema().Put(d.t).Lookup(d.Scope.Path, d.Rights(), catalog.Relations, "table", name)
		if found == catalog.Object(d.t) {
			return d.t, nil
		}
	}
	parent, err := d.FindTable(name)
	switch {
	case err != nil:
		return nil, err
	case parent.ID == d.t.ID:
		return d.t, nil
	case parent.Query != nil:
		return nil, wrongKind(parent, ast.ObjectTable, name)
	}
	return parent, nil
}

func (d *draft) parentOf(key *catalog.ForeignKey) *catalog.Table {
	if key.Parent == d.t.ID {
		return d.t
	}
	return d.Schema().Table(key.Parent)
}

func referencedColumns(parent *catalog.Table, r *ast.References) (columns []catalog.ColumnID, err error) {
	if len(r.Columns) > 0 {
		columns, err = findColumns(parent, r.Columns)
	} else if primary := parent.PrimaryKey(); primary != nil {
		columns = keyColumns(primary)
	} else {
		err = sqlerr.At(r.Table.Offset(), sqlerr.UndefinedObject, "there is no primary key for referenced table %q", parent.Name)
	}
	if err != nil || parent.IndexOn(columns, true) != nil {
		return columns, err
	}
	if index := parent.IndexOn(columns, false); index != nil && index.Timing != catalog.NotDeferrable && len(index.Keys) == len(columns) {
		return nil, sqlerr.At(r.Table.Offset(), sqlerr.NotInPrerequisiteState, "cannot use a deferrable unique constraint for referenced table %q", parent.Name)
	}
	return nil, sqlerr.At(r.Table.Offset(), sqlerr.InvalidForeignKey, "there is no unique constraint matching given keys for referenced table %q", parent.Name)
}

var persistenceNames = [...]string{
	catalog.Durable: "permanent", catalog.Transient: "transient", catalog.GlobalTemporary: "global temporary", catalog.Temporary: "temporary",
}

// checkForeignKey fails unless the two ends of a key can be kept in step.
func checkForeignKey(child, parent *catalog.Table, key *catalog.ForeignKey) error {
	switch {
	case child.Persistence != parent.Persistence && (child.Persistence != catalog.Transient || parent.Persistence != catalog.Durable):
		return sqlerr.New(sqlerr.InvalidTableDefinition, "a %s table cannot reference the %s table %q",
			persistenceNames[child.Persistence], persistenceNames[parent.Persistence], parent.Name)
	case parent.DeleteOnCommit && !child.DeleteOnCommit:
		return sqlerr.New(sqlerr.FeatureNotSupported, "table %q keeps its rows at a commit, so it cannot reference %q, which does not", child.Name, parent.Name)
	case len(key.Columns) != len(key.ParentColumns):
		return sqlerr.New(sqlerr.InvalidForeignKey, "number of referencing and referenced columns for foreign key disagree")
	}
	for i, id := range key.Columns {
		c, p := child.Column(id), parent.Column(key.ParentColumns[i])
		if !canReference(c.Type, p.Type) {
			err := sqlerr.New(sqlerr.DatatypeMismatch, "foreign key constraint %q cannot be implemented", key.Name)
			err.Detail = fmt.Sprintf("key columns %q and %q are of incompatible types: %s and %s", c.Name, p.Name, c.Type.Name(), p.Type.Name())
			return err
		}
		if c.Generated != nil && (key.OnUpdate >= catalog.Cascade || key.OnDelete >= catalog.SetNull) {
			return sqlerr.New(sqlerr.SyntaxError, "an action of foreign key %q would set the generated column %q", key.Name, c.Name)
		}
	}
	return nil
}

// canReference reports whether values of the two types can be matched without regard to the time zone.
func canReference(child, parent value.Type) bool {
	if child.Elem.Runtime() != parent.Elem.Runtime() || value.CastUsesZone(child, parent) {
		return false
	}
	_, up := value.FindCast(child, parent.Unsized(), value.Implicit)
	_, down := value.FindCast(parent, child.Unsized(), value.Implicit)
	return up || down && (child.Kind.Runtime() == parent.Kind.Runtime() || parent.Kind == value.Date)
}

// Matcher returns a function that gives the value of the parent's type that equals one of the child's, if there is one.
func Matcher(child, parent value.Type) func(value.Value) (value.Value, bool) {
	child, parent = child.Base().Unsized(), parent.Base().Unsized()
	there, _ := value.FindCast(child, parent, value.Explicit)
	back, _ := value.FindCast(parent, child, value.Explicit)
	if child.Kind.Runtime() == parent.Kind.Runtime() || there == nil || back == nil {
		return func(v value.Value) (value.Value, bool) { return v, true }
	}
	return func(v value.Value) (value.Value, bool) {
		converted, err := there(v, nil)
		if err != nil {
			return v, false
		}
		again, err := back(converted, nil)
		return converted, err == nil && value.Equal(again, v)
	}
}

func (s *Statement) validateForeignKey(child, parent *catalog.Table, key *catalog.ForeignKey) error {
	index := parent.IndexOn(key.ParentColumns, true)
	stored, err := s.Host.Index(s.Context, parent, index)
	if err != nil {
		return err
	}
	latest := s.Control.Tx.Latest(s.Context)
	defer latest.Release()
	matchers := make([]func(value.Value) (value.Value, bool), len(key.Columns))
	for i, id := range key.Columns {
		matchers[i] = Matcher(child.Column(id).Type, parent.Column(key.ParentColumns[i]).Type)
	}
	var probe []byte
	var cursor table.IndexCursor
	return s.eachRow(child, key.Columns, func(values []value.Value) error {
		if slices.ContainsFunc(values, value.Value.IsNull) {
			if key.MatchFull && slices.ContainsFunc(values, func(v value.Value) bool { return !v.IsNull() }) {
				return brokenReference(child, key, "MATCH FULL does not allow mixing of null and nonnull key values")
			}
			return nil
		}
		probe = probe[:0]
		for _, k := range index.Keys {
			i := slices.Index(key.ParentColumns, k.Column)
			v, exact := matchers[i](values[i])
			if !exact {
				return s.missingParent(child, parent, key, values)
			}
			probe = value.AppendKey(probe, v, value.OrderOf(k.Descending, k.NullsFirst))
		}
		if cursor.Seek(latest, stored, probe, table.Access{}); cursor.Next() || cursor.Err() != nil {
			return cursor.Err()
		}
		return s.missingParent(child, parent, key, values)
	})
}

// missingParent is the error for a row without a parent. It shows the key only to a user who may read it: a change to the parent can bring it about.
func (s *Statement) missingParent(child, parent *catalog.Table, key *catalog.ForeignKey, values []value.Value) error {
	if !s.Rights().Allows(child, catalog.Select, 0) {
		return brokenReference(child, key, "")
	}
	return brokenReference(child, key, fmt.Sprintf("%s is not present in table %q", describeKey(child, key.Columns, values), parent.Name))
}

func brokenReference(child *catalog.Table, key *catalog.ForeignKey, detail string) error {
	err := sqlerr.New(sqlerr.ForeignKeyViolation, "a row of table %q violates foreign key constraint %q", child.Name, key.Name)
	err.Table, err.Constraint, err.Detail = child.Name, key.Name, detail
	return err
}

func (d *draft) dropForeignKey(key *catalog.ForeignKey) error {
	d.t.ForeignKeys = without(d.t.ForeignKeys, key)
	if parent := d.parentOf(key); parent != nil && parent != d.t {
		return d.StopWriters(parent)
	}
	return nil
}
