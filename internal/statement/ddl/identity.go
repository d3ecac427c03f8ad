package ddl

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/session/notice"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// addIdentity makes the sequence of an identity or serial column.
func (d *draft) addIdentity(c *catalog.Column, identity *ast.Identity) error {
	o := &identity.Options
	if err := checkIdentityType(c.Type); err != nil {
		return sqlerr.Positioned(err, identity.Offset())
	}
	if err := checkIdentityOptions(o, identity); err != nil {
		return err
	}
	name, err := d.sequenceName(c, o.SequenceName)
	if err != nil {
		return err
	}
	header, err := d.NewHeader(d.t.Parent, name)
	if err != nil {
		return err
	}
	header.Owner = d.t.Owner
	c.Identity, c.IdentityAlways, c.NotNull = header.ID, identity.Always, true
	return d.addSequence(&catalog.Sequence{Header: header, Integer: c.Type.Kind, OwnedBy: catalog.Dependency{Object: d.t.ID, Column: c.ID}}, o)
}

func (d *draft) sequenceName(c *catalog.Column, given ast.Name) (string, error) {
	taken := func(name string) bool {
		id := d.ident(0, name)
		return id.Means(d.t.Name) || d.Schema().Named(d.t.Parent, catalog.Relations, id) != nil
	}
	switch name, schema := given.Object(), given.Schema(); {
	case given == nil:
		return SerialSequenceName(d.t.Name, c.Name, taken), nil
	case !schema.IsZero() && schema.Key != ast.Fold(d.Schema().NameOf(d.t.Parent)):
		return "", sqlerr.At(given.Offset(), sqlerr.NotInPrerequisiteState, "the sequence of an identity column must be in the schema of its table")
	case taken(name.Name):
		return "", sqlerr.At(name.Offset(), sqlerr.DuplicateTable, "the name %q is already in use", name.Name)
	default:
		return name.Name, nil
	}
}

func checkIdentityType(t value.Type) error {
	if !t.Kind.IsInteger() || t.User != nil {
		return invalidOption("the type of an identity column must be an integer type, not %s", t.Name())
	}
	return nil
}

func checkIdentityOptions(o *ast.SequenceOptions, at ast.Node) error {
	if o.Type != nil || o.OwnedBy != nil || o.OwnedByNone {
		return sqlerr.At(at.Offset(), sqlerr.SyntaxError, "the sequence of an identity column takes neither AS nor OWNED BY")
	}
	return nil
}

// identityColumn returns the identity or serial column that a sequence was made for, if it still is one.
func (s *Statement) identityColumn(sequence *catalog.Sequence) (*catalog.Table, *catalog.Column) {
	t := s.Schema().Table(sequence.OwnedBy.Object)
	if t == nil || t.Position(sequence.OwnedBy.Column) < 0 || t.Column(sequence.OwnedBy.Column).Identity != sequence.ID {
		return nil, nil
	}
	return t, t.Column(sequence.OwnedBy.Column)
}

func clearIdentity(c *catalog.Column) {
	c.Identity, c.IdentityAlways, c.Serial = catalog.NoID, false, false
}

// makeIdentity starts the sequence past the values already in the column, as if they had been inserted by hand, if it skips those.
func (d *draft) makeIdentity(action *ast.AddIdentity) error {
	c, err := FindColumn(d.t, action.Column)
	switch {
	case err != nil:
		return err
	case !c.NotNull:
		return columnError(d.t, action.Column, sqlerr.NotInPrerequisiteState, "must be declared NOT NULL before identity can be added")
	case isIdentity(c):
		return columnError(d.t, action.Column, sqlerr.NotInPrerequisiteState, "is already an identity column")
	case c.Serial || c.Default != nil || c.Generated != nil:
		return columnError(d.t, action.Column, sqlerr.NotInPrerequisiteState, "already has a default value")
	}
	if err := d.addIdentity(c, action.Identity); err != nil {
		return err
	}
	sequence := d.Schema().Get(c.Identity).(*catalog.Sequence)
	if sequence.Dialect.Has(dialect.SerialsIgnoreInserts) {
		return nil
	}
	return d.eachRow(d.t, []catalog.ColumnID{c.ID}, func(values []value.Value) error {
		return d.Sequences.SkipPast(sequence, values[0].Int())
	})
}

func notIdentity(t *catalog.Table, name ast.Ident) error {
	return columnError(t, name, sqlerr.NotInPrerequisiteState, "is not an identity column")
}

func (d *draft) alterIdentity(action *ast.AlterIdentity) error {
	c, err := FindColumn(d.t, action.Column)
	switch {
	case err != nil:
		return err
	case !isIdentity(c):
		return notIdentity(d.t, action.Column)
	case action.Options.SequenceName != nil:
		return sqlerr.At(action.Offset(), sqlerr.SyntaxError, "SEQUENCE NAME applies only to a new identity column")
	case action.Always != nil:
		c.IdentityAlways = *action.Always
	}
	if err := checkIdentityOptions(&action.Options, action); err != nil {
		return err
	}
	return d.reconfigure(d.Schema().Get(c.Identity).Copy().(*catalog.Sequence), &action.Options)
}

func (s *Statement) dropIdentity(t *catalog.Table, action *ast.DropIdentity) error {
	c, err := FindColumn(t, action.Column)
	switch {
	case err != nil:
		return err
	case !isIdentity(c) && action.IfExists:
		s.Control.Notices.Raise(notice.Ordinary, sqlerr.Success, "column %q of relation %q is not an identity column, skipping", c.Name, t.Name)
		return nil
	case !isIdentity(c):
		return notIdentity(t, action.Column)
	}
	err = s.changeTable(t, func(d *draft) error {
		clearIdentity(d.t.Column(c.ID))
		return nil
	})
	if err != nil {
		return err
	}
	return s.DropObjects([]catalog.Object{s.Schema().Get(c.Identity)}, false)
}
