package continuous

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/binder"
	"github.com/solidgo/solidgo/internal/query/eval"
	"github.com/solidgo/solidgo/internal/query/exec"
	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/query/stats"
	"github.com/solidgo/solidgo/internal/store/table"
	"github.com/solidgo/solidgo/internal/value"
)

// Host is what a Query needs of the connection. It is the Host of the exec.Env.
type Host interface {
	exec.Host
	// StoredEnv is for binding stored SQL, whose privileges were checked when it was defined.
	StoredEnv() *binder.Env
	// Optimize rewrites a bound query in place.
	Optimize(bound *plan.Statement) (stats.Stamp, error)
}

// Query is a query that is compiled when first run, and again when its tables change
// much in size. It serves one schema. Its methods raise their errors.
//
// It takes no locks, and so that every connection gets one answer, it works in UTC and on one core.
type Query struct {
	// Bind returns a fresh plan.
	Bind func(env *binder.Env) *plan.Statement

	program   *exec.Program
	stamp     stats.Stamp
	env       exec.Env
	functions function.Context
	host      lockless
	row       []value.Value
}

type lockless struct{ exec.Host }

func (h *lockless) Table(t *catalog.Table) (*table.Table, bool, error) {
	stored, _, err := h.Host.Table(t)
	return stored, false, err
}

// Each visits the rows that a snapshot gives, until visit says false. visit may keep the values but not the slice.
func (q *Query) Each(env *exec.Env, snapshot *table.Snapshot, args []value.Value, visit func(row []value.Value) bool) {
	if q.program == nil || q.stamp.Stale() {
		q.compile(env.Host.(Host))
	}
	q.host.Host, q.env = env.Host, *env
	q.functions.Context, q.functions.Session = env.Context, env.Functions.Session
	q.functions.Start(env.Functions.TransactionTime())
	q.env.Host, q.env.Functions, q.env.Snapshot, q.env.Workers = &q.host, &q.functions, snapshot, 1
	defer q.close()
	eval.Check(q.program.Start(&q.env, args))
	for {
		more, err := q.program.Next()
		if eval.Check(err); !more {
			return
		}
		if q.row = q.program.Row(q.row[:0]); !visit(q.row) {
			return
		}
	}
}

// First returns the first row that a snapshot gives, or nil if there is none.
func (q *Query) First(env *exec.Env, snapshot *table.Snapshot, args []value.Value) (first []value.Value) {
	q.Each(env, snapshot, args, func(row []value.Value) bool {
		first = append([]value.Value{}, row...)
		return false
	})
	return first
}

func (q *Query) compile(host Host) {
	bound := q.Bind(host.StoredEnv())
	stamp, err := host.Optimize(bound)
	eval.Check(err)
	program, err := exec.Compile(bound, exec.Options{})
	eval.Check(err)
	q.program, q.stamp = program, stamp
}

func (q *Query) close() {
	q.program.Close()
	clear(q.row)
	q.env, q.host.Host, q.functions.Context, q.functions.Session = exec.Env{}, nil, nil, nil
}
