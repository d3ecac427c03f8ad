package exec

import (
	"fmt"
	"sync/atomic"
	"testing"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// spyOn makes every call of abs in s go through spy first.
func spyOn(s *plan.Statement, spy func()) {
	plan.WalkNodes(s.Root, func(n plan.Node) {
		plan.EachExpr(n, func(e *plan.Expr) {
			plan.Walk(*e, func(e plan.Expr) bool {
				if call, ok := e.(*plan.Call); ok && call.Fn.Name == "abs" {
					original := call.Fn
					call.Fn = &function.Scalar{Args: original.Args, Result: original.Result, Strict: true,
						Eval: func(fc *function.Context, args []value.Value) (value.Value, error) {
							spy()
							return original.Eval(fc, args)
						}}
				}
				return true
			})
		})
	})
}

// workersOf returns how many workers the aggregate or sort nearest the root has made.
func workersOf(it Iterator) int {
	switch it := it.(type) {
	case *project:
		return workersOf(it.Iterator)
	case *limit:
		return workersOf(it.input)
	case *aggregate:
		if it.gather != nil {
			return len(it.gather.workers)
		}
	case *sortNode:
		if it.gather != nil {
			return len(it.gather.workers)
		}
	}
	return 0
}

func TestWorkers(t *testing.T) {
	f := newFixture(t)
	f.create("t", fmt.Sprintf(sampleRows, 3*minWorkerRows+5))
	f.create("u", fmt.Sprintf(sampleRows, 2000))
	f.index("u", true, catalog.IndexKey{Column: 1})

	t.Run("give the rows of one core in their order", func(t *testing.T) {
		for _, query := range []string{
			"SELECT count(*), sum(id), avg(d), min(s), max(f), var_pop(k), md5(string_agg(s, ',')) FROM t",
			"SELECT count(*), sum(f) FROM t WHERE id < 0",
			"SELECT k, count(s), sum(f), max(s) FILTER (WHERE g < $1) FROM t WHERE s LIKE '%1%' GROUP BY k",
			"SELECT s, g, count(*) FROM t GROUP BY ROLLUP (s, g)",
			"SELECT u.g, v.g, sum(t.d) FROM t JOIN u ON u.id = t.k LEFT JOIN u v ON v.s = t.s GROUP BY u.g, v.g",
			"SELECT g, count(*) FROM t WHERE NOT EXISTS (SELECT 1 FROM u WHERE u.k = t.k) GROUP BY g",
			"SELECT id, s FROM t ORDER BY f DESC LIMIT 70",
			"SELECT id FROM t WHERE g <> $1 ORDER BY k NULLS FIRST, s DESC LIMIT 30 OFFSET 3",
			"SELECT id FROM t ORDER BY s DESC NULLS LAST LIMIT 10",
			"SELECT t.id, u.s FROM t JOIN u ON u.id = t.k ORDER BY t.d, u.s LIMIT 10",
		} {
			p := f.compile(f.optimize(query))
			want := f.lines(p, Env{Workers: 1}, value.NewInt(4))
			for _, workers := range []int{2, 3} {
				expectSame(t, query, f.lines(p, Env{Workers: workers}, value.NewInt(4)), want)
			}
			if workersOf(p.root) != 3 {
				t.Errorf("%s: ran on one core", query)
			}
		}
	})

	t.Run("leave to the leader what outgrows their memory", func(t *testing.T) {
		p := f.compile(f.optimize("SELECT k, sum(id) FROM t GROUP BY k"))
		expectSame(t, "groups", sorted(f.lines(p, Env{Workers: 3, WorkMemory: 32 << 10})), sorted(f.lines(p, Env{Workers: 1})))
	})

	t.Run("do not share a table that is built for each row", func(t *testing.T) {
		f.create("few", "SELECT 1 AS n UNION ALL SELECT 2 UNION ALL SELECT 3")
		s := f.bind(`SELECT count(*) FROM t, LATERAL (SELECT 1 FROM few a JOIN (SELECT n + t.g AS n FROM few) b ON a.n = b.n) l`)
		plan.WalkNodes(s.Root, func(n plan.Node) {
			if j, ok := n.(*plan.Join); ok && j.Condition != nil {
				equality := j.Condition.(*plan.Compare)
				j.Method, j.Keys, j.Condition = plan.HashJoin, []plan.JoinKey{{Left: equality.Left, Right: equality.Right}}, nil
			}
		})
		// The second run of the aggregate finds the last table of the first.
		twice := &plan.Values{Rows: [][]plan.Expr{{}, {}}}
		s.Root = &plan.Join{Left: twice, Right: s.Root, Lateral: true}
		expectSame(t, "counts", f.lines(f.compile(s), Env{Workers: 3}), []string{"[29493]", "[29493]"})
	})

	t.Run("do not run volatile functions", func(t *testing.T) {
		p := f.compile(f.optimize("SELECT count(*) FROM t WHERE random() < 2"))
		if f.lines(p, Env{Workers: 3}); workersOf(p.root) != 0 {
			t.Error("ran in parallel")
		}
	})

	t.Run("report an error", func(t *testing.T) {
		p := f.compile(f.optimize("SELECT sum(1 / (id - $1)) FROM t"))
		if _, err := f.run(p, Env{Workers: 3}, value.NewInt(40000)); !sqlerr.Is(err, sqlerr.DivisionByZero) {
			t.Errorf("got %v", err)
		}
		expectSame(t, "the next run", f.lines(p, Env{Workers: 3}, value.NewInt(0)), []string{"[1]"})
	})

	t.Run("turn a panic into an error", func(t *testing.T) {
		s := f.optimize("SELECT sum(abs(id)) FROM t")
		var calls atomic.Int64
		spyOn(s, func() {
			if calls.Add(1) == 100 {
				panic("defect")
			}
		})
		if _, err := f.run(f.compile(s), Env{Workers: 3}); !sqlerr.Is(err, sqlerr.InternalError) {
			t.Errorf("got %v", err)
		}
	})
}
