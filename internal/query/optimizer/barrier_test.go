package optimizer

import (
	"slices"
	"strings"
	"testing"

	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/query/explain"
	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/query/stats"
	"github.com/solidgo/solidgo/internal/store/table"
)

func TestOnlyHarmlessConditionsPassABarrier(t *testing.T) {
	store := table.OpenMemory()
	defer store.Close()
	stmt := &plan.Statement{}
	secret := &plan.Ref{Slot: stmt.Slots.Add(plan.SlotInfo{Type: text}), T: text}
	hidden := &catalog.Table{Header: catalog.Header{Name: "hidden"}, Columns: []catalog.Column{{ID: 1, Name: "secret", Type: text}}}
	stmt.Root = &plan.Filter{
		Input: &plan.Barrier{Input: &plan.Scan{Table: hidden, Columns: []plan.Slot{secret.Slot}}},
		Condition: &plan.And{Terms: []plan.Expr{
			// The error of this cast would quote the value.
			&plan.Compare{Op: plan.Equal, Left: &plan.Cast{Operand: secret, T: bigint, Explicit: true}, Right: intExpr(1)},
			&plan.IsNull{Operand: secret, Negated: true},
		}},
	}
	if err := Optimize(stmt, Env{Stats: stats.NewCache(store)}); err != nil {
		t.Fatal(err)
	}
	want := []string{"Filter secret::bigint = 1", "└─ Barrier", "   └─ Full Scan hidden where secret IS NOT NULL"}
	if got := explain.Tree(stmt, nil, explain.Format{NoEstimates: true}); !slices.Equal(got, want) {
		t.Errorf("got\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}
