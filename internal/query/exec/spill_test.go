package exec

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

const sampleRows = `SELECT i AS id, NULLIF(i * 7919 %% 2503, 7) AS k, i %% 10 AS g, NULLIF('text ' || i * 31 %% 1999, 'text 5') AS s,
	CAST(i * 13 %% 1009 AS DOUBLE PRECISION) / 4 AS f, CAST(i %% 977 / 8.0 AS NUMERIC(10, 3)) AS d FROM generate_series(1, %d) n(i)`

// spillers outgrow a small work memory. Those that are ordered must keep their order when they do.
var spillers = []struct {
	query   string
	ordered bool
}{
	{"SELECT * FROM t ORDER BY s DESC, g", true},
	{"SELECT * FROM t ORDER BY f LIMIT 3000 OFFSET 5", true},
	{"SELECT DISTINCT k, s FROM t", true},
	{"SELECT DISTINCT ON (k) k, id FROM t ORDER BY k, f DESC", true},
	{"SELECT k, count(*), sum(d), avg(f), min(s), max(id), bool_or(g = 1), count(*) FILTER (WHERE g > 4) FROM t GROUP BY k", false},
	{"SELECT k, g, sum(id), GROUPING(k, g) FROM t GROUP BY CUBE (k, g)", false},
	{"SELECT k, count(DISTINCT g), string_agg(s, ',' ORDER BY f, id) FROM t GROUP BY k", false},
	{"SELECT count(DISTINCT s), sum(DISTINCT id), md5(string_agg(DISTINCT s, '')) FROM t", true},
	{"SELECT g, count(DISTINCT k) FROM t GROUP BY g", false},
	{"SELECT k, s FROM t UNION SELECT id, s FROM t", true},
	{"SELECT k FROM t INTERSECT ALL SELECT id / 2 FROM t INTERSECT ALL SELECT k + 1 FROM t", false},
	{"SELECT s FROM t INTERSECT SELECT s FROM t WHERE g = 3", false},
	{"SELECT k FROM t EXCEPT ALL SELECT id FROM t EXCEPT ALL SELECT k FROM t WHERE g = 2", false},
	{"SELECT k FROM t EXCEPT SELECT id * 2 FROM t", false},
	{"SELECT a.id, b.s FROM t a FULL JOIN t b ON a.k = b.id", false},
	{"SELECT a.id, b.id FROM t a JOIN t b ON a.s = b.s JOIN t c ON c.id = b.k", false},
	{"SELECT id, sum(d) OVER (PARTITION BY g ORDER BY k, id ROWS 40 PRECEDING) FROM t", true},
	{"WITH c AS MATERIALIZED (SELECT * FROM t) SELECT * FROM c UNION ALL SELECT * FROM c", true},
	{"WITH RECURSIVE r AS (SELECT id, s, 0 AS n FROM t UNION ALL SELECT id, s, n + 1 FROM r WHERE n < 2) SELECT * FROM r", true},
	{"SELECT TOP 50 PERCENT * FROM t", true},
}

func TestSpillingChangesNoAnswer(t *testing.T) {
	f := newFixture(t)
	f.create("t", fmt.Sprintf(sampleRows, 6000))
	for _, c := range spillers {
		p := f.compile(f.optimize(c.query))
		f.files.made = 0
		want := f.lines(p, Env{})
		if f.files.made > 0 || len(want) == 0 {
			t.Errorf("%s: %d rows and %d files with ample memory", c.query, len(want), f.files.made)
		}
		got := f.lines(p, Env{WorkMemory: 8 << 10})
		if f.files.made == 0 {
			t.Errorf("%s: did not spill", c.query)
		}
		if !c.ordered {
			got, want = sorted(got), sorted(want)
		}
		expectSame(t, c.query, got, want)
	}
}

func TestFullDiskFailsTheStatementOnly(t *testing.T) {
	f := newFixture(t)
	f.create("t", fmt.Sprintf(sampleRows, 6000))
	for _, c := range spillers {
		p := f.compile(f.optimize(c.query))
		f.files.writeError = sqlerr.New(sqlerr.DiskFull, "disk is full")
		if _, err := f.run(p, Env{WorkMemory: 8 << 10}); !sqlerr.Is(err, sqlerr.DiskFull) {
			t.Errorf("%s: got %v", c.query, err)
		}
		f.files.writeError = nil
		expectSame(t, c.query, f.lines(p, Env{}), f.lines(f.compile(f.optimize(c.query)), Env{}))
	}
}

func TestWhatCannotSpillHasALimit(t *testing.T) {
	f := newFixture(t)
	f.create("t", fmt.Sprintf(sampleRows, 3000))
	for _, query := range []string{
		"SELECT array_agg(s) FROM t",
		"SELECT ARRAY(SELECT s FROM t)",
		"SELECT rank() OVER (ORDER BY s) FROM t",
		"SELECT 1 IN (SELECT id FROM t)",
		"WITH RECURSIVE r(n) AS (SELECT 1 UNION SELECT n + 1 FROM r) SELECT count(*) FROM r",
		"SELECT count(*) FROM (VALUES (1)) v CONNECT BY LEVEL > 0",
	} {
		if _, err := f.run(f.compile(f.bind(query)), Env{MemoryLimit: 32 << 10}); !sqlerr.Is(err, sqlerr.OutOfMemory) {
			t.Errorf("%s: got %v", query, err)
		}
	}
}

func TestSortHintsOverruleWorkMemory(t *testing.T) {
	f := newFixture(t)
	f.create("t", fmt.Sprintf(sampleRows, 3000))
	s := f.bind("SELECT * FROM t ORDER BY s")
	want := f.lines(f.compile(s), Env{})
	s.Hints.InternalSort = true
	if expectSame(t, "internal", f.lines(f.compile(s), Env{WorkMemory: 1}), want); f.files.made > 0 {
		t.Error("an internal sort made a file")
	}
	s.Hints.InternalSort, s.Hints.ExternalSort = false, true
	if expectSame(t, "external", f.lines(f.compile(s), Env{}), want); f.files.made == 0 {
		t.Error("an external sort made no file")
	}
}

func TestSorterIsStable(t *testing.T) {
	f, random := newFixture(t), rand.New(rand.NewPCG(1, 2))
	var s *sorter
	p, err := CompileFrame(nil, 0, Options{}, func(c *Compiler) { s = c.sorter(1) })
	f.check(err)
	for round := range 24 {
		texts := make([]string, random.IntN(4000))
		order := make([]int, len(texts))
		for i := range texts {
			// The shared start runs from none to beyond the reach of the radix sort.
			texts[i], order[i] = strings.Repeat("x", round*4)+fmt.Sprint(random.IntN(1<<(round%12*2))), i
		}
		slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(texts[a], texts[b]) })

		env := Env{WorkMemory: []int64{0, 50_000, 1000}[round%3]}
		end := f.complete(&env)
		f.check(p.Start(&env, nil))
		for i, text := range texts {
			s.add(value.AppendKey(nil, value.NewText(text), 0), []value.Value{value.NewInt(int64(i))})
		}
		s.finish()
		var got []int
		for row, ok := s.next(); ok; row, ok = s.next() {
			got = append(got, int(row[0].Int()))
		}
		p.Close()
		if end(); !slices.Equal(got, order) {
			t.Errorf("round %d: wrong order", round)
		}
	}
}
