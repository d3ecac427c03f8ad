package engine

import (
	"context"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/statement/event"
)

// View is the catalog as one session has it. Schema has every object, so whatever shows it to the user must filter it by Rights.
type View struct {
	Schema *catalog.Snapshot
	Path   catalog.Path
	Rights catalog.Rights
}

// View returns what the session's next statement would look names up in.
func (s *Session) View() (view View, err error) {
	err = s.exclusively(func() error {
		schema, err := s.state.Schema()
		if err == nil {
			view = View{schema, s.state.Settings.Path, schema.RightsOf(s.state.Settings.User())}
		}
		return err
	})
	return view, err
}

// SequenceState returns the last number drawn from a sequence or, if not used, the next. It needs an open transaction.
func (s *Session) SequenceState(ctx context.Context, sequence *catalog.Sequence) (n int64, used bool, err error) {
	err = s.exclusively(func() (err error) {
		n, used, err = s.state.Sequences.State(ctx, sequence)
		return err
	})
	return n, used, err
}

// First returns the script's first statement, or nil. It must not be changed.
func (s *Script) First() ast.Statement {
	if len(s.statements) == 0 {
		return nil
	}
	return s.statements[0].node
}

// RowsAffected counts the rows that the statement of the current result changed.
func (r *Results) RowsAffected() int64 { return r.current.result.RowsAffected }

// Listen returns a listener for events, which is independent of the session. It has the session's user, and its search path finds the names.
func (s *Session) Listen(names []string) (l *event.Listener, err error) {
	err = s.exclusively(func() (err error) {
		l, err = s.admin.Events.Listen(&s.state, s.db.catalog.Snapshot, names)
		return err
	})
	return l, err
}
