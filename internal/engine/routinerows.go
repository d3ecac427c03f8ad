package engine

import (
	"context"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/statement/routine"
	"github.com/solidgo/solidgo/internal/value"
)

func (*routineHost) Prepare(body *routine.Statement) routine.Prepared {
	return &statement{node: body.Node, script: &Script{text: body.Text, body: body}, bind: body.Bind, expression: body.Expression}
}

// Statement returns what a statement of a routine was prepared from.
func (stmt *statement) Statement() *routine.Statement { return stmt.script.body }

func (h *routineHost) Check(ctx context.Context, p routine.Prepared, args []value.Value) error {
	s, stmt := h.session, p.(*statement)
	schema, err := s.schema()
	if err != nil {
		return err
	}
	switch node := stmt.node.(type) {
	case *ast.Query, *ast.Insert, *ast.Update, *ast.Delete, *ast.Merge:
		_, err = s.planFor(ctx, stmt, schema, args)
	case *ast.Call:
		_, err = s.callFor(stmt, node, schema, args)
	}
	return err
}

// routineRows is the cursor of a statement in a routine.
type routineRows struct {
	cursor
	host *routineHost
	row  []value.Value
	// seen is the host's count of statements when this one last ran.
	seen   uint64
	counts bool // for @@ERROR and @@ROWCOUNT
}

func (h *routineHost) Open(ctx context.Context, p routine.Prepared, args []value.Value) (routine.Rows, error) {
	var r *routineRows
	if last := len(h.spare) - 1; last >= 0 {
		r, h.spare = h.spare[last], h.spare[:last]
	} else {
		r = &routineRows{host: h}
	}
	stmt := p.(*statement)
	h.started++
	h.open(ctx, &r.cursor, stmt, args)
	if r.entered && !stmt.script.body.Drained && r.advance() {
		r.bufferRow() // a CALL runs up to its first row, whether or not that is fetched
	}
	r.seen, r.counts = h.started, !stmt.expression
	if r.err != nil {
		_, err := r.Close(nil)
		return nil, err
	}
	return r, nil
}

// open is Session.open, but refuses a change of the schema that would pull a table from under a running statement.
func (h *routineHost) open(ctx context.Context, c *cursor, stmt *statement, args []value.Value) {
	s := h.session
	if len(h.interrupted) == 0 {
		s.open(ctx, c, stmt, args)
		return
	}
	switch stmt.node.(type) {
	case *ast.Query, *ast.Insert, *ast.Update, *ast.Delete, *ast.Merge, *ast.Call:
		s.open(ctx, c, stmt, args)
	default:
		mark, before := s.control.Mark(), s.editor.Snapshot()
		if s.open(ctx, c, stmt, args); c.err == nil && s.editor.Changed() {
			if err := h.checkTablesKept(before); err != nil {
				c.finish(err)
				s.control.RollbackTo(mark)
			}
		}
	}
}

func (r *routineRows) Columns() []plan.Column { return r.columns }

func (r *routineRows) Table() *catalog.Table { return r.rowsOf }

// reenter keeps a later failure from undoing what the routine has done since the statement last ran.
func (r *routineRows) reenter() {
	if r.entered && r.seen != r.host.started {
		r.mark = r.session.control.Mark()
	}
}

func (r *routineRows) Next() (row []value.Value, ok bool, err error) {
	r.reenter()
	if r.entered {
		r.host.started++
	}
	if row, ok, err = r.next(r.row); ok {
		r.row = row
	}
	r.seen = r.host.started
	return row, ok, err
}

func (r *routineRows) Outcome() routine.Outcome {
	return routine.Outcome{RowCount: r.result.RowsAffected, Outputs: r.outputs}
}

func (r *routineRows) Close(failure error) (routine.Outcome, error) {
	r.reenter()
	r.finish(failure)
	outcome, err := r.Outcome(), r.err
	if r.counts {
		_ = r.session.conclude(err, r.result)
	}
	r.cursor = cursor{}
	clear(r.row)
	r.host.spare = append(r.host.spare, r)
	return outcome, err
}
