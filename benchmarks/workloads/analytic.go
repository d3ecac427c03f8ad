package workloads

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/solidgo/solidgo/benchmarks/harness"
	"github.com/solidgo/solidgo/internal/testing/answer"
)

func init() {
	register(60,
		&harness.Workload{Name: "groupby", Target: 15, Fixture: itemsFixture, Start: startGroupBy},
		&join,
		&harness.Workload{Name: "topn", Target: 2.5, Fixture: itemsFixture, Start: startTopN},
		&harness.Workload{Name: "create_index", Target: 2.5, Fixture: itemsFixture, Start: startCreateIndex})
}

// totals is the count and the sum of each group, the groups being numbered from 0.
type totals []struct {
	count int
	sum   float64
}

func (t totals) add(group int64, amount float64) {
	t[group].count++
	t[group].sum += amount
}

// rows gives a row for each group that is not empty, after the columns that name it.
func (t totals) rows(key func(group int) []string) (rows answer.Rows) {
	for group, total := range t {
		if total.count > 0 {
			rows = append(rows, append(key(group), strconv.Itoa(total.count), formatFloat(total.sum)))
		}
	}
	return rows
}

func formatFloat(f float64) string { return strconv.FormatFloat(f, 'f', -1, 64) }

func startGroupBy(s *harness.Session) (func() error, error) {
	table, groups := itemsAt(s.Rows), make(totals, 1000)
	for id := range int64(table) {
		row := table.row(id + 1)
		groups.add(row.k%1000, row.price)
	}
	want := groups.rows(func(group int) []string { return []string{strconv.Itoa(group)} })
	return queryRound(s, "SELECT k % 1000, COUNT(*), SUM(price) FROM items GROUP BY 1 ORDER BY 1", want), nil
}

func startTopN(s *harness.Session) (func() error, error) {
	table, want := itemsAt(s.Rows), make(answer.Rows, 10)
	for id := range int64(table) {
		row := table.row(id + 1)
		if rank := int(table) - 1 - int(4*row.price); rank < len(want) {
			want[rank] = []string{fmt.Sprint(row.id), fmt.Sprint(row.k), formatFloat(row.price), row.name}
		}
	}
	return queryRound(s, selectItems+" ORDER BY price DESC LIMIT 10", want), nil
}

func startCreateIndex(s *harness.Session) (func() error, error) {
	return func() error {
		if err := s.Time(1, func() error { return execAll(s.DB, "CREATE INDEX items_price ON items (price)") }); err != nil {
			return err
		}
		return s.Check(func() error {
			return errors.Join(
				expect(s.DB, "SELECT COUNT(*) FROM items WHERE price >= 100 AND price < 200", 400),
				expect(s.DB, "SELECT MAX(price) FROM items", float64(itemsAt(s.Rows)-1)/4),
				execAll(s.DB, "DROP INDEX items_price"))
		})
	}, nil
}
