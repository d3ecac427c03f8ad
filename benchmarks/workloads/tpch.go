package workloads

import (
	"database/sql"
	"errors"
	"fmt"
	"slices"

	"github.com/solidgo/solidgo/benchmarks/harness"
	"github.com/solidgo/solidgo/internal/testing/answer"
	"github.com/solidgo/solidgo/internal/testing/tpch"
)

func init() {
	register(80, &harness.Workload{Name: "tpch", Target: 2.5, Start: startTPCH,
		Fixture: &harness.Fixture{Name: "tpch", Load: func(db *sql.DB, rows harness.Scale) error { return tpch.Load(db, tpchScale(rows)) }},
		Limits:  []harness.Limit{{Name: "worst query over SQLite's", Most: 2, Value: func(r harness.Results) float64 { return r.WorstPart("tpch") }}}})
}

func tpchScale(rows harness.Scale) float64 { return float64(rows) / 10 }

func startTPCH(s *harness.Session) (func() error, error) {
	queries := slices.DeleteFunc(tpch.Queries(tpchScale(s.Rows)), func(q tpch.Query) bool { return !s.Wants(q.Name) })
	if len(queries) == 0 {
		return nil, errors.New("no query is selected: the parts are q01 to q22")
	}
	return func() error {
		for _, query := range queries {
			var rows answer.Rows
			err := s.TimePart(query.Name, 1, func() (err error) {
				rows, err = answer.Of(s.DB, query.SQL)
				return err
			})
			if err != nil {
				return fmt.Errorf("%s: %w", query.Name, err)
			}
			s.Agree(query.Name, rows)
		}
		return nil
	}, nil
}
