package engine

import (
	"cmp"
	"context"
	"encoding/binary"
	"slices"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/catalog/oid"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// Described is at most one statement, with the types of its parameters and its result settled before any value is seen.
type Described struct {
	Script     *Script
	Parameters []value.Type
	Columns    []plan.Column
	// HasEffects says that running it may do more than read.
	HasEffects bool

	key planKey // under which it was last found to hold
	// borrowsColumns says that its columns are those of a cursor or a prepared statement, and change with what a name means.
	borrowsColumns bool
}

// ErrResultTypeChanged says that a statement would no longer give the columns that it was described with.
var ErrResultTypeChanged = sqlerr.New(sqlerr.FeatureNotSupported, "cached plan must not change result type")

// Describe prepares a text. declared has the types of its first parameters, with 0 for one that is left to the statement.
func (s *Session) Describe(ctx context.Context, text string, declared []oid.OID, d *Described) (err error) {
	s.mu.Lock()
	defer s.unlock(&err)
	return s.settleTypes(ctx, d, declared, func(declared []oid.OID) (*Script, error) { return s.prepareTyped(text, declared) })
}

// settleTypes describes the script that prepare gives for some declared types.
func (s *Session) settleTypes(ctx context.Context, d *Described, declared []oid.OID, prepare func([]oid.OID) (*Script, error)) (err error) {
	if d.Script, err = prepare(declared); err != nil {
		return err
	}
	if d.Script.Len() > 1 {
		return errSeveralStatements()
	}
	dependsOnArguments, err := s.describe(ctx, d)
	if err != nil || !dependsOnArguments {
		return err
	}
	// The dialect would plan it anew for each kind of argument, and its result could change type.
	if d.Script, err = prepare(d.ParameterOIDs()); err == nil {
		_, err = s.describe(ctx, d)
	}
	return err
}

// Revalidate fails if a described statement cannot be run now, or would give other columns. Its parameters keep their types.
func (s *Session) Revalidate(ctx context.Context, d *Described) (err error) {
	s.mu.Lock()
	defer s.unlock(&err)
	return s.revalidate(ctx, d)
}

func (s *Session) revalidate(ctx context.Context, d *Described) error {
	if s.ended == nil && !d.borrowsColumns && s.state.Control.Failed() == nil && d.key == s.planKey(s.state.Editor.Snapshot()) {
		return nil
	}
	fresh := Described{Script: d.Script}
	if _, err := s.describe(ctx, &fresh); err != nil {
		return err
	}
	if !d.borrowsColumns && !d.Gives(fresh.Columns) {
		return ErrResultTypeChanged
	}
	for i, t := range fresh.Parameters {
		if !t.Equal(d.Parameters[i]) { // an equal one may be an enum that has gained labels
			fresh.Parameters[i] = d.Parameters[i]
		}
	}
	*d = fresh
	return nil
}

// Gives reports whether columns have the names and the types of those described.
func (d *Described) Gives(columns []plan.Column) bool {
	if len(columns) > 0 && len(columns) == len(d.Columns) && &columns[0] == &d.Columns[0] {
		return true
	}
	return slices.EqualFunc(d.Columns, columns, func(a, b plan.Column) bool { return a.Name == b.Name && a.Type.Equal(b.Type) })
}

// describe fills in d for its Script.
func (s *Session) describe(ctx context.Context, d *Described) (dependsOnArguments bool, err error) {
	if s.ended != nil {
		return false, s.ended
	}
	schema, err := s.state.Schema()
	if err != nil {
		return false, err
	}
	script, signature := d.Script, signature{}
	count := max(script.Positional+len(script.Names), len(script.declared))
	if count > maxDescribedParameters {
		return false, sqlerr.New(sqlerr.TooManyArguments, "a prepared statement can have at most %d parameters", maxDescribedParameters)
	}
	if script.Len() > 0 {
		r := request{session: s, ctx: ctx, stmt: &script.statements[0], args: make([]value.Value, count)}
		if signature, err = r.signature(schema); err != nil {
			return false, sqlerr.Locate(err, script.text)
		}
	}
	d.Parameters = make([]value.Type, count)
	for i := range d.Parameters {
		t, err := script.declaredType(i, schema)
		if t.Kind == value.Null && i < len(signature.params) {
			t, dependsOnArguments = cmp.Or(signature.params[i].LookedUpAs, signature.params[i].Type), dependsOnArguments || signature.params[i].ByArgument
		}
		switch {
		case err != nil:
			return false, err
		case t.Kind == value.Null && script.unpreparable != nil:
			return false, script.unpreparable
		case t.Kind == value.Null:
			t = value.TypeOf(value.Text)
		}
		d.Parameters[i] = t
	}
	d.Columns, d.HasEffects, d.key = signature.columns, signature.effects, s.planKey(schema)
	switch node := script.First().(type) {
	case *ast.Fetch, *ast.ExecuteStatement:
		d.borrowsColumns = true
	case *ast.Call:
		d.borrowsColumns = node.Execute
	}
	return dependsOnArguments, nil
}

// maxDescribedParameters is as many as the protocol can count.
const maxDescribedParameters = 1<<16 - 1

// prepareTyped is Prepare for a text some of whose parameters have declared types, which makes it another script.
func (s *Session) prepareTyped(text string, declared []oid.OID) (*Script, error) {
	plain, err := s.Prepare(text)
	if err != nil || len(declared) <= plain.Positional && !slices.ContainsFunc(declared, func(o oid.OID) bool { return o != 0 }) {
		return plain, err
	}
	key := binary.AppendUvarint([]byte{0}, uint64(len(declared))) // no statement starts with NUL
	for _, o := range declared {
		key = binary.AppendUvarint(key, uint64(o))
	}
	cache, name := &s.db.scripts[s.state.Dialect], string(key)+text
	script := cache.get(name)
	if script == nil {
		if script, err = parseScript(text, s.state.Dialect); err != nil {
			return nil, err
		}
		script.declared = declared
		if script.omitPlacesOfResults(); !script.secret {
			cache.put(name, script)
		}
	}
	return script, nil
}

// declaredType returns the type that was declared for an argument, or the zero type.
func (s *Script) declaredType(argument int, schema *catalog.Snapshot) (value.Type, error) {
	if argument >= len(s.declared) || s.declared[argument] == 0 {
		return value.Type{}, nil
	}
	declared := s.declared[argument]
	if declared == oid.Void {
		return s.voidParameterType(argument), nil
	}
	if t, found := declared.Type(schema); found {
		return t, nil
	}
	if known, _ := declared.BuiltIn(); known != nil {
		return value.Type{}, sqlerr.Unsupported("a parameter of type %s", known.SQLName)
	}
	return value.Type{}, sqlerr.New(sqlerr.UndefinedObject, "type with OID %d does not exist", declared)
}
