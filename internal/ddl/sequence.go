package ddl

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

func (s *Statement) createSequence(node *ast.CreateSequence) error {
	header, _, err := s.declareRelation(node.Name, node.Temporary, node.IfNotExists)
	if err != nil || header.ID == catalog.NoID {
		return err
	}
	sequence := &catalog.Sequence{Header: header, Integer: value.BigInt, Dense: node.Dense}
	if err := s.setOwnedBy(sequence, &node.Options); err != nil {
		return err
	}
	return s.addSequence(sequence, &node.Options)
}

func (s *Statement) addSequence(sequence *catalog.Sequence, o *ast.SequenceOptions) error {
	sequence.Counter, sequence.Increment = sequence.ID, 1
	if err := s.configure(sequence, o, true); err != nil {
		return err
	}
	next := sequence.Start
	if o.RestartWith != nil {
		next = *o.RestartWith
	}
	if err := s.startCounter(sequence, next, false); err != nil {
		return err
	}
	return s.Put(sequence)
}

func (s *Statement) startCounter(sequence *catalog.Sequence, n int64, used bool) error {
	if err := checkBounds(sequence, "RESTART", n); err != nil {
		return err
	}
	return s.Sequences.Create(s.Context, sequence, n, used, s.Editor.IsTemporary(sequence))
}

func invalidOption(format string, args ...any) error {
	return sqlerr.New(sqlerr.InvalidParameterValue, format, args...)
}

// configure applies the options that shape a sequence's values.
func (s *Statement) configure(sequence *catalog.Sequence, o *ast.SequenceOptions, isNew bool) error {
	if o.Type != nil {
		t, err := s.resolvePlainType(o.Type, nil)
		if err != nil {
			return err
		}
		if !t.Kind.IsInteger() {
			return invalidOption("the type of a sequence must be an integer type")
		}
		setInteger(sequence, t.Kind)
	}
	if o.Increment != nil {
		sequence.Increment = *o.Increment
	}
	if o.Cycle != nil {
		sequence.Cycle = *o.Cycle
	}
	low, high := value.IntRange(sequence.Integer)
	defaultMin, defaultMax := int64(1), high
	if sequence.Increment < 0 {
		defaultMin, defaultMax = low, -1
	}
	choose := func(field, given *int64, reset bool, otherwise int64) {
		if given != nil {
			*field = *given
		} else if reset {
			*field = otherwise
		}
	}
	choose(&sequence.Min, o.Min, isNew || o.NoMin, defaultMin)
	choose(&sequence.Max, o.Max, isNew || o.NoMax, defaultMax)
	first := sequence.Min
	if sequence.Increment < 0 {
		first = sequence.Max
	}
	choose(&sequence.Start, o.Start, isNew, first)
	switch {
	case sequence.Increment == 0:
		return invalidOption("INCREMENT must not be zero")
	case o.Cache != nil && *o.Cache < 1:
		return invalidOption("CACHE (%d) must be greater than zero", *o.Cache)
	case sequence.Min < low || sequence.Max > high:
		return invalidOption("MINVALUE (%d) or MAXVALUE (%d) is out of range for type %s", sequence.Min, sequence.Max, sequence.Integer)
	case sequence.Min >= sequence.Max:
		return invalidOption("MINVALUE (%d) must be less than MAXVALUE (%d)", sequence.Min, sequence.Max)
	}
	return checkBounds(sequence, "START", sequence.Start)
}

// setInteger changes the type of a sequence. A bound that was the old type's becomes the new type's.
func setInteger(sequence *catalog.Sequence, kind value.Kind) {
	oldLow, oldHigh := value.IntRange(sequence.Integer)
	low, high := value.IntRange(kind)
	if sequence.Min == oldLow {
		sequence.Min = low
	}
	if sequence.Max == oldHigh {
		sequence.Max = high
	}
	sequence.Integer = kind
}

func checkBounds(sequence *catalog.Sequence, option string, n int64) error {
	if n < sequence.Min || n > sequence.Max {
		return invalidOption("%s value (%d) is outside MINVALUE (%d) and MAXVALUE (%d)", option, n, sequence.Min, sequence.Max)
	}
	return nil
}

// setOwnedBy applies OWNED BY.
func (s *Statement) setOwnedBy(sequence *catalog.Sequence, o *ast.SequenceOptions) error {
	if o.SequenceName != nil {
		return sqlerr.At(o.SequenceName.Offset(), sqlerr.SyntaxError, "SEQUENCE NAME applies only to a new identity column")
	}
	if o.OwnedByNone {
		sequence.OwnedBy = catalog.Dependency{}
	}
	if o.OwnedBy == nil {
		return nil
	}
	t, err := s.FindTable(o.OwnedBy.Qualifier())
	if err != nil {
		return err
	}
	c, err := FindColumn(t, o.OwnedBy.Object())
	if err != nil {
		return err
	}
	if t.Owner != sequence.Owner || t.Parent != sequence.Parent {
		return sqlerr.At(o.OwnedBy.Offset(), sqlerr.NotInPrerequisiteState, "a sequence must have the owner and the schema of the table that it is linked to")
	}
	sequence.OwnedBy = catalog.Dependency{Object: t.ID, Column: c.ID}
	return nil
}

// addIdentity makes the sequence of an identity or serial column.
func (d *draft) addIdentity(c *catalog.Column, identity *ast.Identity) error {
	o := &identity.Options
	if err := checkIdentityType(c.Type); err != nil {
		return sqlerr.Positioned(err, identity.Offset())
	}
	if err := checkIdentityOptions(o, identity); err != nil {
		return err
	}
	var name string
	if o.SequenceName == nil {
		name = generateName(d.t.Name, c.Name, "seq", func(name string) bool {
			return d.Schema().Find(d.t.Parent, catalog.Relations, name) != nil
		})
	} else if given := o.SequenceName.Object(); given.Key == ast.Fold(d.t.Name) {
		return sqlerr.At(given.Offset(), sqlerr.DuplicateTable, "table %q already exists", given.Name)
	} else if err := d.RequireFree(d.t.Parent, catalog.Relations, given); err != nil {
		return err
	} else {
		name = given.Name
	}
	header, err := d.NewHeader(d.t.Parent, name)
	if err != nil {
		return err
	}
	header.Owner = d.t.Owner
	c.Identity, c.IdentityAlways, c.NotNull = header.ID, identity.Always, true
	return d.addSequence(&catalog.Sequence{Header: header, Integer: c.Type.Kind, OwnedBy: catalog.Dependency{Object: d.t.ID, Column: c.ID}}, o)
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

// nextValueOf is the default that draws from a sequence.
func nextValueOf(sequence *catalog.Sequence) *catalog.Source {
	return &catalog.Source{
		Text: "nextval(" + ast.QuoteString(ast.QuoteIdent(sequence.Name)) + ")",
		Pins: []catalog.Pin{{Namespace: catalog.Relations, Name: []string{ast.Fold(sequence.Name)}, Object: sequence.ID}},
	}
}

// identityColumn returns the identity or serial column that a sequence was made for, if it still is one.
func (s *Statement) identityColumn(sequence *catalog.Sequence) (*catalog.Table, *catalog.Column) {
	t := s.Schema().Table(sequence.OwnedBy.Object)
	if t == nil || t.Position(sequence.OwnedBy.Column) < 0 || t.Column(sequence.OwnedBy.Column).Identity != sequence.ID {
		return nil, nil
	}
	return t, t.Column(sequence.OwnedBy.Column)
}

// ownedSequences lists the sequences that go with the columns of a table.
func (s *Statement) ownedSequences(id catalog.ID) (owned []*catalog.Sequence) {
	for o := range s.Schema().Dependents(id) {
		if sequence, ok := o.(*catalog.Sequence); ok {
			owned = append(owned, sequence)
		}
	}
	return owned
}
