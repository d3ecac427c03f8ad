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
	return s.startCounter(sequence, o)
}

// startCounter makes the state of a sequence and saves it.
func (s *Statement) startCounter(sequence *catalog.Sequence, o *ast.SequenceOptions) error {
	next := sequence.Start
	if o.RestartWith != nil {
		next = *o.RestartWith
	}
	if err := checkBounds(sequence, "RESTART", next); err != nil {
		return err
	}
	if err := s.Sequences.Create(s.Context, sequence, next, s.Editor.IsTemporary(sequence)); err != nil {
		return err
	}
	return s.Put(sequence)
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

// nextValueOf is the default that draws from a sequence.
func nextValueOf(sequence *catalog.Sequence) *catalog.Source {
	return &catalog.Source{
		Text: "nextval(" + ast.QuoteString(ast.QuoteIdent(sequence.Name)) + ")",
		Pins: []catalog.Pin{{Namespace: catalog.Relations, Name: []string{ast.Fold(sequence.Name)}, Object: sequence.ID}},
	}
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

func (s *Statement) alterSequence(old *catalog.Sequence, o *ast.SequenceOptions) error {
	sequence := old.Copy().(*catalog.Sequence)
	if err := s.setOwnedBy(sequence, o); err != nil {
		return err
	}
	if t, c := s.identityColumn(old); c != nil && sequence.OwnedBy != old.OwnedBy {
		if !c.Serial {
			return sqlerr.New(sqlerr.FeatureNotSupported, "cannot change ownership of identity sequence %q", old.Name)
		}
		err := s.changeTable(t, func(d *draft) error {
			c := d.t.Column(c.ID)
			clearIdentity(c)
			c.Default = nextValueOf(old)
			return nil
		})
		if err != nil {
			return err
		}
	}
	return s.reconfigure(sequence, o)
}

// reconfigure applies options to a copy of a sequence and saves it. RESTART takes a new
// counter, so that it can be undone. Other changes keep the old, which others may be drawing from.
func (s *Statement) reconfigure(sequence *catalog.Sequence, o *ast.SequenceOptions) error {
	if err := s.stopSequenceUsers(sequence); err != nil {
		return err
	}
	if err := s.configure(sequence, o, false); err != nil {
		return err
	}
	if !o.Restart {
		n, _, err := s.Sequences.State(s.Context, sequence)
		if err == nil {
			err = checkBounds(sequence, "the current", n)
		}
		if err != nil {
			return err
		}
		return s.Put(sequence)
	}
	err := s.Sequences.Drop(s.Context, sequence)
	if err == nil {
		sequence.Counter, err = s.Editor.NewID()
	}
	if err != nil {
		return err
	}
	return s.startCounter(sequence, o)
}

// stopSequenceUsers locks a sequence, and stops the writers of the tables whose columns draw from it.
func (s *Statement) stopSequenceUsers(sequence *catalog.Sequence) error {
	if err := s.Editor.Lock(s.Context, sequence.ID); err != nil {
		return err
	}
	tables := sequence.Dependencies()
	for o := range s.Schema().Dependents(sequence.ID) {
		if _, ok := o.(*catalog.Table); ok {
			tables = append(tables, whole(o))
		}
	}
	return s.StopWritersOf(tables)
}
