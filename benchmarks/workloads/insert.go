package workloads

import (
	"database/sql"
	"errors"
	"fmt"

	"github.com/solidgo/solidgo/benchmarks/harness"
)

const fileFigure = "file MB"

var (
	noRows      = &harness.Reply{}
	insertBatch = harness.Workload{Name: "insert_batch", Target: 2, Floor: noRows, Start: startInsertBatch,
		Limits: []harness.Limit{{Name: "file over SQLite's", Most: 1.5, Value: func(r harness.Results) float64 {
			return r.OverPeers("insert_batch", func(r harness.Result) float64 { return r.Figure(fileFigure) })
		}}}}
)

func init() {
	register(30, &insertBatch,
		&harness.Workload{Name: "insert_auto_relaxed", Target: 6, Fixture: itemsFixture, Floor: noRows, Start: preparedInserts(1, 20_000)},
		&harness.Workload{Name: "insert_auto_strict", Target: 1.2, Fixture: itemsFixture, Floor: noRows, Strict: true, Start: preparedInserts(1, 2_000)},
		&harness.Workload{Name: "insert_auto_strict_16", Target: 5, Fixture: itemsFixture, Floor: noRows, Strict: true, Start: preparedInserts(16, 4_000)})
	register(110, &harness.Workload{Name: "insert_literal", Fixture: itemsFixture, Floor: noRows,
		Start: func(s *harness.Session) (func() error, error) {
			return insertRound(s, 1, 10_000, func(table items, id int64) (sql.Result, error) {
				row := table.row(id)
				return s.DB.Exec(fmt.Sprintf("INSERT INTO items (id, k, price, name) VALUES (%d, %d, %.2f, '%s')", row.id, row.k, row.price, row.name))
			}), nil
		}})
}

func startInsertBatch(s *harness.Session) (func() error, error) {
	table := itemsAt(s.Rows)
	return func() error {
		if err := s.Erase(); err != nil {
			return err
		}
		if err := execAll(s.DB, itemsSchema...); err != nil {
			return err
		}
		if err := s.Time(int(table), func() error { return table.load(s.DB) }); err != nil {
			return err
		}
		return s.Check(func() error {
			fileBytes, err := s.Restart()
			if err != nil {
				return err
			}
			s.Record(fileFigure, float64(fileBytes)/(1<<20))
			return errors.Join(table.checkStored(s.DB, 1, int(table)), expect(s.DB, "SELECT COUNT(*) FROM items WHERE k < 100", 100))
		})
	}, nil
}

func preparedInserts(goroutines, ops int) func(*harness.Session) (func() error, error) {
	return func(s *harness.Session) (func() error, error) {
		insert, err := s.DB.Prepare(insertItem)
		return insertRound(s, goroutines, ops, func(table items, id int64) (sql.Result, error) { return table.insert(insert, id) }), err
	}
}

// insertRound appends rows to the table, each in its own commit.
func insertRound(s *harness.Session, goroutines, ops int, insert func(table items, id int64) (sql.Result, error)) func() error {
	table, ops := itemsAt(s.Rows), s.Ops.Of(ops)
	next := int64(table) + 1
	return func() error {
		first := next
		next += int64(ops)
		err := s.Time(ops, func() error {
			return inParallel(goroutines, ops, func(_, i int) error {
				_, err := insert(table, first+int64(i))
				return err
			})
		})
		if err != nil {
			return err
		}
		return s.Check(func() error { return table.checkStored(s.DB, first, ops) })
	}
}
