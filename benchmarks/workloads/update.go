package workloads

import "github.com/solidgo/solidgo/benchmarks/harness"

var updatePoint = harness.Workload{Name: "update_point", Target: 6, Fixture: itemsFixture, Floor: noRows, Start: startUpdatePoint}

func init() { register(40, &updatePoint) }

func startUpdatePoint(s *harness.Session) (func() error, error) {
	table, random, ops := itemsAt(s.Rows), newRandom(), s.Ops.Of(20_000)
	// Weighting each price by its id shows an update that went to the wrong row.
	const weighted, weights = "SELECT SUM(price * (id % 97 + 1)) FROM items", 97
	var want float64
	for id := int64(1); id <= int64(table); id++ {
		want += table.row(id).price * float64(id%weights+1)
	}
	update, err := s.DB.Prepare("UPDATE items SET price = price + 1 WHERE id = ?")
	return func() error {
		err := s.Time(ops, func() error {
			return inParallel(1, ops, func(_, _ int) error {
				id := table.randomID(random)
				want += float64(id%weights + 1)
				_, err := update.Exec(id)
				return err
			})
		})
		if err != nil {
			return err
		}
		return s.Check(func() error { return expect(s.DB, weighted, want) })
	}, err
}
