package engine

import (
	"context"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/statement/routine"
)

func (h *routineHost) WaitEvent(ctx context.Context, names []ast.Name) (routine.Posted, error) {
	s := h.session
	post, which, err := s.admin.Events.Wait(ctx, func() ([]*catalog.Event, error) {
		in, err := s.eventScope()
		if err != nil {
			return nil, err
		}
		return in.FindToReceive(names...)
	})
	if err != nil {
		return routine.Posted{}, err
	}
	return routine.Posted{Which: which, Params: post.Event.Params, Values: post.Values}, nil
}

func (h *routineHost) WriteTrace(_ context.Context, writer catalog.Object, text string) error {
	h.session.admin.WriteTrace(writer, text)
	return nil
}

func (h *routineHost) Tracer(_ context.Context, traced catalog.Object) func(line string) {
	return h.session.admin.Tracer(traced)
}
