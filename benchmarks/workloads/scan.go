package workloads

import "github.com/solidgo/solidgo/benchmarks/harness"

const rangeRows = 100

var scan = harness.Workload{Name: "scan", Target: 2, Fixture: itemsFixture, Start: startScan,
	Floor: &harness.Reply{Row: cannedItem, Times: itemRows, Scaled: true}}

func init() {
	register(20,
		&harness.Workload{Name: "range", Target: 3, Fixture: itemsFixture, Start: startRange,
			Floor: &harness.Reply{Row: cannedItem, Times: rangeRows}},
		&scan)
}

func startRange(s *harness.Session) (func() error, error) {
	table, random, starts := itemsAt(s.Rows), newRandom(), make([]int64, s.Ops.Of(2_000))
	idOfK := make([]int32, table)
	for id := range int64(table) {
		idOfK[table.row(id+1).k] = int32(id + 1)
	}
	query, err := s.DB.Prepare(selectItems + " WHERE k >= ? AND k < ?")
	return func() error {
		for i := range starts {
			starts[i] = random.Int64N(int64(table) - rangeRows)
		}
		var read digest
		err := s.Time(len(starts), func() error {
			return inParallel(1, len(starts), func(_, i int) error { return read.addAll(query.Query(starts[i], starts[i]+rangeRows)) })
		})
		if err != nil {
			return err
		}
		return s.Check(func() error {
			return table.check(read, len(starts)*rangeRows, func(i int) int64 { return int64(idOfK[int(starts[i/rangeRows])+i%rangeRows]) })
		})
	}, err
}

func startScan(s *harness.Session) (func() error, error) {
	table := itemsAt(s.Rows)
	return func() error {
		var read digest
		if err := s.Time(int(table), func() error { return read.addAll(s.DB.Query(selectItems)) }); err != nil {
			return err
		}
		return s.Check(func() error { return table.check(read, int(table), func(i int) int64 { return int64(i) + 1 }) })
	}, nil
}
