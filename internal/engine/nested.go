package engine

import (
	"context"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/statement"
	"github.com/solidgo/solidgo/internal/statement/routine"
	"github.com/solidgo/solidgo/internal/value"
)

// nestedRunner adapts a Session to statement.Runner, by which one statement runs others.
type nestedRunner Session

func (*nestedRunner) Prepare(body *statement.Nested) statement.Prepared {
	return &prepared{node: body.Node, script: &Script{text: body.Text, body: body}, bind: body.Bind, expression: body.Expression}
}

func (h *nestedRunner) Check(ctx context.Context, p statement.Prepared, args []value.Value) error {
	s, stmt := (*Session)(h), p.(*prepared)
	schema, err := s.state.Schema()
	if err != nil {
		return err
	}
	switch node := stmt.node.(type) {
	case *ast.Query, *ast.Insert, *ast.Update, *ast.Delete, *ast.Merge:
		_, err = s.planFor(ctx, stmt, schema, args)
	case *ast.Call:
		err = routine.CheckCall(&request{session: s, ctx: ctx, stmt: stmt, args: args}, node, schema)
	}
	return err
}

// nestedRows is the cursor of a statement in a routine.
type nestedRows struct {
	cursor
	row []value.Value
	// seen is the session's NestedSteps when this one last ran.
	seen   uint64
	counts bool // for @@ERROR and @@ROWCOUNT
}

func (h *nestedRunner) Open(ctx context.Context, p statement.Prepared, args []value.Value) (statement.Rows, error) {
	var r *nestedRows
	if last := len(h.idleRows) - 1; last >= 0 {
		r, h.idleRows = h.idleRows[last], h.idleRows[:last]
	} else {
		r = &nestedRows{}
	}
	stmt := p.(*prepared)
	h.state.NestedSteps++
	(*Session)(h).open(ctx, &r.cursor, stmt, args)
	if r.entered && !stmt.runsOnDemand() && r.advance() {
		r.bufferRow() // a CALL runs up to its first row, whether or not that is fetched
	}
	r.seen, r.counts = h.state.NestedSteps, !stmt.expression && !stmt.enclosed
	if r.err != nil {
		_, err := r.Close(nil)
		return nil, err
	}
	return r, nil
}

func (r *nestedRows) Columns() []plan.Column { return r.columns }

func (r *nestedRows) Table() *catalog.Table { return r.rowsOf }

// reenter keeps a later failure from undoing what the routine has done since the statement last ran.
func (r *nestedRows) reenter() {
	if r.entered && r.seen != r.session.state.NestedSteps {
		r.mark = r.session.state.Control.Mark()
	}
}

func (r *nestedRows) Next() (row []value.Value, ok bool, err error) {
	r.reenter()
	if r.entered {
		r.session.state.NestedSteps++
	}
	if row, ok, err = r.next(r.row); ok {
		r.row = row
	}
	r.seen = r.session.state.NestedSteps
	return row, ok, err
}

func (r *nestedRows) Outcome() statement.Outcome {
	return statement.Outcome{RowCount: r.result.RowsAffected, Outputs: r.outputs}
}

func (r *nestedRows) Close(failure error) (statement.Outcome, error) {
	r.reenter()
	r.finish(failure)
	outcome, err := r.Outcome(), r.err
	if r.counts {
		_ = r.session.state.RecordOutcome(r.result.RowsAffected, err)
	}
	s := r.session
	r.cursor = cursor{}
	clear(r.row)
	s.idleRows = append(s.idleRows, r)
	return outcome, err
}
