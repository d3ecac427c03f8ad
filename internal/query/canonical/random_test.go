package canonical_test

import (
	"database/sql"
	"fmt"
	"strings"
	"testing"

	"github.com/solidgo/solidgo/internal/testing/answer"
	"github.com/solidgo/solidgo/internal/testing/dbtest"
	"github.com/solidgo/solidgo/internal/testing/must"
	"github.com/solidgo/solidgo/internal/testing/querygen"
)

// The definition of a view must give the view's rows, in either style, and must have been spelled anew.
func TestViewDefinitionsMeanTheSame(t *testing.T) {
	const seeds, queriesPerSeed = 4, 50
	for seed := range uint64(seeds) {
		g := querygen.New(seed)
		db := dbtest.Open(t, ":memory:?dialect="+[]string{"solid", "postgres"}[seed%2], g.Tables()...)
		for range queriesPerSeed {
			if query := g.Query(); !query.Writes {
				compareDefinitions(t, db, query)
			}
		}
	}
}

func compareDefinitions(t *testing.T, db *sql.DB, query querygen.Query) {
	rowsOf := func(text string) answer.Rows {
		rows, err := answer.Of(db, text)
		if err != nil {
			t.Fatalf("%s\n%s\n%v", query.SQL, text, err)
		}
		if !query.Ordered {
			rows.Sort()
		}
		return rows
	}
	want := rowsOf(query.SQL)
	if len(want) == 0 {
		return
	}
	columns := make([]string, len(want[0]))
	for i := range columns {
		columns[i] = fmt.Sprint("out", i)
	}
	dbtest.Exec(t, db, "DROP VIEW IF EXISTS v; CREATE VIEW v ("+strings.Join(columns, ", ")+") AS "+query.SQL)
	for _, pretty := range []bool{false, true} {
		var definition string
		must.Succeed(t, db.QueryRow("SELECT pg_get_viewdef('v', $1)", pretty).Scan(&definition))
		if !strings.Contains(definition, " AS out0") {
			t.Errorf("%s\nwas left as it was written", query.SQL)
		} else if err := answer.Compare(rowsOf(definition), want, 0); err != nil {
			t.Errorf("%s\n%s\n%v", query.SQL, definition, err)
		}
	}
}
