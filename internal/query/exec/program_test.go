package exec

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"sync/atomic"
	"testing"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// Each query calls abs tens of thousands of times at least, and is cancelled at the hundredth.
func TestCancellationEndsEveryLoop(t *testing.T) {
	f := newFixture(t)
	f.create("t", fmt.Sprintf(sampleRows, 2*minWorkerRows))
	f.create("u", fmt.Sprintf(sampleRows, 1000))
	f.index("t", false, catalog.IndexKey{Column: 2})
	for _, query := range []string{
		"SELECT id FROM t WHERE abs(id) < 0",
		"SELECT sum(abs(id)) FROM t",
		"SELECT abs(k) FROM t ORDER BY k",
		"SELECT abs(n) FROM (SELECT g, count(*) AS n FROM t GROUP BY id, g) x",
		"SELECT abs(rank() OVER (ORDER BY s)) FROM t",
		"SELECT 1 FROM generate_series(1, 1000000000000) g(i) WHERE abs(i) < 0",
		"SELECT 1 FROM u a, u b, u c WHERE abs(a.id + b.id + c.id) < 0",
		"SELECT 1 FROM u a JOIN t b ON a.g = b.g WHERE abs(a.id + b.id) < 0",
		"WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT abs(n) FROM r) SELECT count(*) FROM r",
		"SELECT count(*) FROM u CONNECT BY abs(LEVEL) < 6",
	} {
		ctx, cancel := context.WithCancel(t.Context())
		var calls atomic.Int64
		s := f.optimize(query)
		spyOn(s, func() {
			if calls.Add(1) >= 100 {
				cancel()
			}
		})
		_, err := f.run(f.compile(s), Env{Context: ctx, Workers: 2, WorkMemory: 256 << 10})
		if cancel(); !errors.Is(err, context.Canceled) || !sqlerr.Is(err, sqlerr.QueryCanceled) || calls.Load() > 2000 {
			t.Errorf("%s: got %v after %d calls", query, err, calls.Load())
		}
	}
}

// drain runs p without keeping its rows.
func (f *fixture) drain(p *Program, env *Env, args []value.Value) {
	err := p.Start(env, args)
	for more := err == nil; more; {
		more, err = p.Next()
	}
	p.Close()
	f.check(err)
}

func TestSmallExecutionsAllocateNothing(t *testing.T) {
	f := newFixture(t)
	f.create("t", fmt.Sprintf(sampleRows, 2000))
	f.index("t", true, catalog.IndexKey{Column: 1})
	for _, query := range []string{
		"SELECT k, f FROM t WHERE id = $1",
		"SELECT k FROM t WHERE id IN ($1, 5, 9)",
		"SELECT k FROM t WHERE id BETWEEN $1 AND $1 + 50 ORDER BY f",
		"SELECT id FROM t WHERE s = 'none' OR k + 1 = $1",
		"SELECT g, count(*), sum(d), max(f) FROM t GROUP BY g",
		"SELECT id FROM t ORDER BY f LIMIT 10",
		"SELECT DISTINCT g FROM t",
		"SELECT count(*) FROM t a JOIN t b ON a.k = b.k WHERE b.id < $1",
	} {
		p, args := f.compile(f.optimize(query)), []value.Value{value.NewInt(42)}
		var env Env
		end := f.complete(&env)
		f.drain(p, &env, args)
		if n := testing.AllocsPerRun(5, func() { f.drain(p, &env, args) }); n > 0 {
			t.Errorf("%s: %v allocations", query, n)
		}
		end()
	}
}

func TestClosedProgramsKeepLittle(t *testing.T) {
	f := newFixture(t)
	f.create("t", fmt.Sprintf(sampleRows, 10000))
	heap := func() int64 {
		var m runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&m)
		return int64(m.HeapAlloc)
	}
	for _, c := range spillers {
		p := f.compile(f.optimize(c.query))
		var env Env
		end, before := f.complete(&env), heap()
		f.drain(p, &env, nil)
		if kept := heap() - before; kept > 150<<10 {
			t.Errorf("%s: keeps %d kB", c.query, kept>>10)
		}
		end()
		runtime.KeepAlive(p)
	}
}

func TestMeasurements(t *testing.T) {
	f := newFixture(t)
	f.create("t", fmt.Sprintf(sampleRows, 50))
	s := f.bind("SELECT (SELECT max(id) FROM t once), (SELECT count(*) FROM t often WHERE often.g = top.g) FROM t top")
	p, err := Compile(s, Options{Analyze: true})
	f.check(err)
	f.lines(p, Env{})
	f.lines(p, Env{})
	loops := map[string]int64{"once": 1, "often": 50, "top": 1}
	plan.WalkNodes(s.Root, func(n plan.Node) {
		if scan, ok := n.(*plan.Scan); ok {
			if m, want := p.Measured(n), loops[scan.Alias]; m.Loops != want || m.Rows != 50*want {
				t.Errorf("%s: %+v", scan.Alias, m)
			}
			delete(loops, scan.Alias)
		}
	})
	if len(loops) > 0 {
		t.Errorf("not found: %v", loops)
	}
}
