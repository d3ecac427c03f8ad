package optimizer_test

import (
	"context"
	"database/sql"
	"flag"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/solidgo/solidgo/internal/testing/querygen"
)

var (
	firstSeed = flag.Uint64("seed", 1, "the first seed of TestRandomQueriesAgree")
	seedCount = flag.Uint64("seeds", 2, "how many seeds TestRandomQueriesAgree tries")
)

const (
	queriesPerSeed = 200
	hintStart      = "SELECT --(* vendor(SOLID), product(Engine), option(hint) "
)

// variants are the ways to run a query that must all give what it gives without the optimizer.
var variants = []struct{ name, setting, hint string }{
	{name: "optimized"},
	{name: "no indexes", setting: "SET enable_indexscan = off"},
	{name: "tiny memory", setting: "SET work_memory = '64KB'"},
	{name: "merge joins", hint: "MERGE JOIN, SORT BEFORE GROUP BY"},
	{name: "fixed loops", hint: "LOOP JOIN, JOIN ORDER FIXED"},
}

func TestRandomQueriesAgree(t *testing.T) {
	for seed := *firstSeed; seed < *firstSeed+*seedCount; seed++ {
		t.Run(fmt.Sprint("seed=", seed), func(t *testing.T) {
			t.Parallel()
			compareVariants(t, querygen.New(seed))
		})
	}
}

func compareVariants(t *testing.T, generator *querygen.Generator) {
	db := open(t, append(generator.Tables(), generator.Indexes()...)...)
	plain := connect(t, db, "SET optimizer = off")
	var conns []*sql.Conn
	for _, variant := range variants {
		conns = append(conns, connect(t, db, variant.setting))
	}
	answered := 0
	for range queriesPerSeed {
		query := generator.Query()
		want, err := answer(plain, query)
		if err != nil {
			t.Fatalf("without the optimizer: %v\n%s", err, query.SQL)
		}
		if len(want) > 0 {
			answered++
		}
		for i, variant := range variants {
			hinted := query
			if variant.hint != "" {
				hinted.SQL = strings.Replace(query.SQL, "SELECT ", hintStart+variant.hint+" *)--\n", 1)
			}
			if got, err := answer(conns[i], hinted); err != nil || !slices.Equal(got, want) {
				plan, _ := rowsOf(conns[i], "EXPLAIN "+hinted.SQL)
				t.Fatalf("%s: %s\n%s\nerror %v\ngot  %d rows %.300s\nwant %d rows %.300s", variant.name, hinted.SQL,
					strings.Join(plan, "\n"), err, len(got), strings.Join(got, "; "), len(want), strings.Join(want, "; "))
			}
		}
	}
	if answered < queriesPerSeed/3 {
		t.Errorf("only %d of %d queries had any rows to compare", answered, queriesPerSeed)
	}
}

func answer(conn *sql.Conn, query querygen.Query) ([]string, error) {
	var on querier = conn
	if query.Writes {
		tx, err := conn.BeginTx(context.Background(), nil)
		if err != nil {
			return nil, err
		}
		defer tx.Rollback()
		on = tx
	}
	rows, err := rowsOf(on, query.SQL)
	if !query.Ordered {
		slices.Sort(rows)
	}
	return rows, err
}
