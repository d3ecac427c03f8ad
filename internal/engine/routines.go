package engine

import (
	"context"
	"time"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/query/write"
	"github.com/solidgo/solidgo/internal/session/transaction"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement/routine"
	"github.com/solidgo/solidgo/internal/value"
)

// routineHost is a session as its procedures, functions and triggers see it.
type routineHost struct {
	routine.Machine
	session   *Session
	functions *routine.GoFunctions
	scope     scope // what Session.routine points to

	// temporary is where the id of that scope's temporary schema is kept: for another user's routine, in guests.
	temporary *catalog.ID
	guests    map[catalog.ID]*catalog.ID
	// interrupted are the statements that wait for a trigger or function, the outermost first.
	interrupted []*execution
	atomic      int // how many BEGIN ATOMIC blocks are running
	callerCount int // @@TRANCOUNT as the outermost CALL found it

	started uint64 // counts what routines have done in the transaction
	spare   []*routineRows
}

func (h *routineHost) init(s *Session, functions *routine.GoFunctions) {
	h.Machine, h.session, h.functions = routine.NewMachine(h, &s.db.programs), s, functions
}

func (h *routineHost) World() (routine.World, error) {
	schema, err := h.session.schema()
	return routine.World{Schema: schema, User: h.session.scope().user, Functions: h.functions}, err
}

func (h *routineHost) Env() (*binder.Env, error) {
	schema, err := h.session.schema()
	if err != nil {
		return nil, err
	}
	return h.session.binderEnv(schema, nil, nil), nil
}

func (h *routineHost) Zone() *time.Location { return h.session.settings.Zone }

func (h *routineHost) SwapScope(next routine.Scope) (outer routine.Scope) {
	s := h.session
	if s.routine != nil {
		outer = routine.Scope{User: s.routine.user, Path: s.routine.path}
	}
	if next.User == catalog.NoID {
		s.routine = nil
		return outer
	}
	h.temporary = s.temporarySchemaOf(next.User)
	if next.Path.Catalog == catalog.NoID { // a trigger on a temporary table
		if next.Path = s.settings.Path; h.temporary != &s.settings.Path.Temporary {
			next.Path = s.scope().path // the connection's path is its user's to choose
		}
	}
	h.scope, s.routine = scope{next.User, next.Path}, &h.scope
	return outer
}

func (h *routineHost) Sequence(ctx context.Context, name ast.Name, action ast.SequenceAction, n int64) (_ int64, err error) {
	s := h.session
	schema, err := s.schema()
	if err != nil {
		return 0, err
	}
	needed := [...][]catalog.Privilege{
		ast.SequenceCurrent: {catalog.Usage, catalog.Select}, ast.SequenceNext: {catalog.Usage, catalog.Update}, ast.SequenceSet: {catalog.Update},
	}
	sequence, err := findSequence(schema, s.scope(), name, needed[action])
	if err == nil && action != ast.SequenceCurrent {
		err = s.control.CheckWritable("EXEC SEQUENCE")
	}
	if err != nil {
		return 0, err
	}
	h.started++
	var mark transaction.Mark
	alone := s.control.Enter(&mark)
	switch action {
	case ast.SequenceNext:
		n, err = s.sequences.Next(ctx, sequence)
	case ast.SequenceSet:
		err = s.sequences.Set(ctx, sequence, n, true)
	default:
		var drawn bool
		if n, drawn, err = s.sequences.State(ctx, sequence); err == nil && !drawn {
			n, err = value.SubInt(n, sequence.Increment)
		}
	}
	return n, s.control.Leave(ctx, &mark, alone, err)
}

// CallRoutine runs a function made by CREATE FUNCTION.
func (x *execution) CallRoutine(call *plan.RoutineCall, args []value.Value) (value.Value, error) {
	if x.writes != nil {
		if err := x.writes.CatchUp(); err != nil {
			return value.Value{}, err
		}
	}
	h := &x.session.routines
	h.interrupted = append(h.interrupted, x)
	defer h.resume()
	caller := x.scope.user
	if call.Routine.Invoker {
		caller = x.userUnder(call.Author)
	}
	return h.CallFunction(x.env.Context, call.Routine, caller, args)
}

// Fire runs a trigger for one row.
func (x *execution) Fire(trigger *catalog.Trigger, row *write.TriggerRow) error {
	h := &x.session.routines
	h.interrupted = append(h.interrupted, x)
	defer h.resume()
	return h.Fire(x.env.Context, trigger, row)
}

func (h *routineHost) resume() {
	last := len(h.interrupted) - 1
	h.interrupted[last], h.interrupted = nil, h.interrupted[:last]
}

// checkTablesKept fails if a trigger or function has changed a table under a statement that is using it.
func (h *routineHost) checkTablesKept(before *catalog.Snapshot) error {
	after := h.session.editor.Snapshot()
	for _, x := range h.interrupted {
		lists := [][]*catalog.Table{x.plan.affected.Written, x.plan.affected.Consulted}
		if x.plan.Statement != nil {
			lists = append(lists, x.plan.Tables)
		}
		for _, tables := range lists {
			for _, t := range tables {
				if before.Table(t.ID) != after.Table(t.ID) {
					return sqlerr.New(sqlerr.ObjectInUse, "cannot change table %q: the statement that set off this trigger or function is using it", t.Name)
				}
			}
		}
	}
	return nil
}

func (h *functionHost) Procedures() []function.Routine { return h.session.routines.Procedures() }

func (h *functionHost) Triggers() []function.Routine { return h.session.routines.Triggers() }

func (s *Session) createRoutine(c *cursor, stmt *statement) error {
	change, err := s.schemaStatement(c.ctx, nil, nil)
	if err != nil {
		return err
	}
	if trigger, ok := stmt.node.(*ast.CreateTrigger); ok {
		return routine.CreateTrigger(change, trigger)
	}
	return routine.CreateRoutine(change, stmt.node.(*ast.CreateRoutine))
}
