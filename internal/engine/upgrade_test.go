package engine

import (
	"path/filepath"
	"testing"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/session"
	"github.com/solidgo/solidgo/internal/session/transaction"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/testing/must"
	"github.com/solidgo/solidgo/internal/value"
)

// markAsFirstRelease makes the expressions of all indexes look as the first release stored them.
func markAsFirstRelease(t *testing.T, s *Session) {
	var mark transaction.Mark
	alone := s.state.Control.Enter(&mark)
	change, err := (*schemaHost)(s).SchemaChange(t.Context())
	must.Succeed(t, err)
	must.Succeed(t, s.state.Control.Leave(t.Context(), &mark, alone, change.Edit(func() error {
		for o := range change.Schema().All() {
			if table, ok := o.Copy().(*catalog.Table); ok {
				for i := range table.Columns {
					if c := &table.Columns[i]; c.Hidden {
						c.Generated = new(*c.Generated)
						c.Generated.FirstRelease = true
					}
				}
				must.Succeed(t, change.Put(table))
			}
		}
		return nil
	})))
}

func TestOpeningRecomputesWithTheHandlesFunctions(t *testing.T) {
	path := filepath.Join(t.TempDir(), "app.db")
	withSession := func(o SessionOptions, work func(*Session)) {
		h := NewHandle(Options{Path: path}, o, nil)
		s, err := h.Connect(t.Context())
		must.Succeed(t, err)
		work(s)
		must.Succeed(t, s.Close())
		must.Succeed(t, h.Close())
	}
	double := value.TypeOf(value.Double)
	functions, err := session.NewGoFunctions([]session.GoFunction{{
		Name: "same", Args: []value.Type{double}, Result: double, Deterministic: true,
		Call: func(_ *function.Context, args []value.Value) (value.Value, error) { return args[0], nil },
	}})
	must.Succeed(t, err)
	withFunction := SessionOptions{Functions: functions}
	withSession(withFunction, func(s *Session) {
		script, err := s.Prepare(`CREATE TABLE t (x FLOAT); INSERT INTO t VALUES (2); CREATE INDEX ON t (same(power(x, 2)))`)
		must.Succeed(t, err)
		_, err = s.Exec(t.Context(), script, nil)
		must.Succeed(t, err)
		markAsFirstRelease(t, s)
	})
	withSession(SessionOptions{}, func(s *Session) {
		if err := s.Check(t.Context()); !sqlerr.Is(err, sqlerr.NotInPrerequisiteState) {
			t.Errorf("without the function, the check gave %v", err)
		}
	})
	withSession(withFunction, func(s *Session) { must.Succeed(t, s.Check(t.Context())) })
}
