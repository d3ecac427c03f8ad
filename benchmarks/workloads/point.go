package workloads

import (
	"database/sql"
	"strconv"

	"github.com/solidgo/solidgo/benchmarks/harness"
)

const (
	pointQuery      = selectItems + " WHERE id = ?"
	parallelReaders = 8
)

var (
	oneItem = &harness.Reply{Row: cannedItem, Times: 1}
	point   = harness.Workload{Name: "point", Target: 4, Fixture: itemsFixture, Floor: oneItem, Start: preparedLookups(1),
		Limits: []harness.Limit{{Name: "allocations over the floor", Most: 5, Value: func(r harness.Results) float64 {
			return r.Of("point", harness.SolidGo).Allocs - r.Of("point", harness.Floor).Allocs
		}}}}
)

func init() {
	register(10, &point,
		&harness.Workload{Name: "point_adhoc", Target: 4, Fixture: itemsFixture, Floor: oneItem,
			Start: func(s *harness.Session) (func() error, error) {
				return lookupRound(s, 1, func(id int64) *sql.Row { return s.DB.QueryRow(pointQuery, id) }), nil
			}})
	register(100,
		&harness.Workload{Name: "point_parallel", Fixture: itemsFixture, Floor: oneItem, Readers: parallelReaders,
			Start: preparedLookups(parallelReaders)},
		&harness.Workload{Name: "point_literal", Fixture: itemsFixture, Floor: oneItem,
			Start: func(s *harness.Session) (func() error, error) {
				return lookupRound(s, 1, func(id int64) *sql.Row {
					return s.DB.QueryRow(selectItems + " WHERE id = " + strconv.FormatInt(id, 10))
				}), nil
			}})
}

func preparedLookups(goroutines int) func(*harness.Session) (func() error, error) {
	return func(s *harness.Session) (func() error, error) {
		lookup, err := s.DB.Prepare(pointQuery)
		return lookupRound(s, goroutines, func(id int64) *sql.Row { return lookup.QueryRow(id) }), err
	}
}

func lookupRound(s *harness.Session, goroutines int, lookup func(id int64) *sql.Row) func() error {
	table, random, ids := itemsAt(s.Rows), newRandom(), make([]int64, s.Ops.Of(50_000))
	warm := false
	return func() error {
		if !warm {
			// The lookups alone would leave many pages out of the cache.
			warm = true
			if err := s.Check(func() error { return table.checkStored(s.DB, 1, int(table)) }); err != nil {
				return err
			}
		}
		for i := range ids {
			ids[i] = table.randomID(random)
		}
		readers := make([]struct {
			row  item
			read digest
			_    [64]byte // keeps readers off each other's cache lines
		}, goroutines)
		err := s.Time(len(ids), func() error {
			return inParallel(goroutines, len(ids), func(g, i int) error {
				row := &readers[g].row
				err := lookup(ids[i]).Scan(&row.id, &row.k, &row.price, &row.name)
				readers[g].read.add(row)
				return err
			})
		})
		if err != nil {
			return err
		}
		var read digest
		for i := range readers {
			read += readers[i].read
		}
		return s.Check(func() error { return table.check(read, len(ids), func(i int) int64 { return ids[i] }) })
	}
}
