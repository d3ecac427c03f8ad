package routine

import (
	"context"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/session/transaction"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/value"
)

// sequence carries out EXEC SEQUENCE. n is the value for ast.SequenceSet.
func (m *Machine) sequence(ctx context.Context, name ast.Name, action ast.SequenceAction, n int64) (_ int64, err error) {
	s := m.session
	schema, err := s.Schema()
	if err != nil {
		return 0, err
	}
	needed := [...][]catalog.Privilege{
		ast.SequenceCurrent: {catalog.Usage, catalog.Select}, ast.SequenceNext: {catalog.Usage, catalog.Update}, ast.SequenceSet: {catalog.Update},
	}
	scope := s.Scope()
	sequence, err := scope.FindSequence(schema, name, needed[action])
	if err == nil && action != ast.SequenceCurrent {
		err = s.Control.CheckWritable("EXEC SEQUENCE")
	}
	if err != nil {
		return 0, err
	}
	s.NestedSteps++
	var mark transaction.Mark
	alone := s.Control.Enter(&mark)
	switch action {
	case ast.SequenceNext:
		n, err = s.Sequences.Next(ctx, sequence)
	case ast.SequenceSet:
		err = s.Sequences.Set(ctx, sequence, n, true)
	default:
		var drawn bool
		if n, drawn, err = s.Sequences.State(ctx, sequence); err == nil && !drawn {
			n, err = value.SubInt(n, sequence.Increment)
		}
	}
	return n, s.Control.Leave(ctx, &mark, alone, err)
}
