//go:build unix

package postgres

import (
	"database/sql"
	"path/filepath"
	"testing"

	"github.com/solidgo/solidgo/compat/internal/must"
	"github.com/solidgo/solidgo/internal/testing/answer"
	"github.com/solidgo/solidgo/internal/testing/tpch"
)

func TestTPCH(t *testing.T) {
	t.Parallel()
	const scale = 0.05 // enough for every query to find rows
	postgres := startPostgres(t)
	path := filepath.Join(t.TempDir(), "tpch.db")
	solid, spilling := open(t, "solidgo", path), open(t, "solidgo", path+"?work_memory=64KB")
	must.Succeed(t, tpch.Load(postgres, scale))
	must.Succeed(t, tpch.Load(solid, scale))
	execAll(t, postgres, "ANALYZE")

	for _, query := range tpch.Queries(scale) {
		t.Run(query.Name, func(t *testing.T) {
			want, err := answer.Of(postgres, query.SQL)
			must.Succeed(t, err)
			if len(want) == 0 || want[0][0] == "NULL" {
				t.Fatal("the query finds nothing, so it shows nothing")
			}
			for name, db := range map[string]*sql.DB{"in memory": solid, "spilling": spilling} {
				got, err := answer.Of(db, query.SQL)
				if err == nil {
					err = answer.Compare(got, want, 0)
				}
				if err != nil {
					t.Errorf("%s: %v", name, err)
				}
			}
		})
	}
}
