package workloads

import (
	"database/sql"
	"errors"
	"fmt"
	"runtime"

	"github.com/solidgo/solidgo"
	"github.com/solidgo/solidgo/benchmarks/harness"
)

func init() {
	register(310, &harness.Workload{Name: "fork", Alone: true, Start: startFork,
		Limits: []harness.Limit{{Name: "fork and connect, ms", Most: 1, Value: func(r harness.Results) float64 {
			return r.Of("fork", harness.SolidGo).Seconds * 1000
		}}}})
}

func heapMegabytes() float64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc) / (1 << 20)
}

// startFork keeps 1,000 forks of a 100 MB template alive at once, and writes a row in each.
func startFork(s *harness.Session) (func() error, error) {
	connector, err := solidgo.NewConnector(solidgo.Config{Path: ":memory:"})
	if err != nil {
		return nil, err
	}
	template := sql.OpenDB(connector)
	if err := loadWide(template, s.Rows.Of(100*wideRowsPerMegabyte)); err != nil {
		return nil, err
	}
	before := heapMegabytes()
	return func() (err error) {
		var forks []*sql.DB
		defer func() {
			for _, fork := range forks {
				err = errors.Join(err, fork.Close())
			}
		}()
		count := s.Ops.Of(1_000)
		err = s.Time(count, func() error {
			return inParallel(1, count, func(_, i int) error {
				fork, err := connector.Fork()
				if err != nil {
					return err
				}
				forks = append(forks, sql.OpenDB(fork))
				return forks[i].Ping()
			})
		})
		if err != nil {
			return err
		}
		s.Record("template MB", before)
		s.Record("all forks MB", heapMegabytes()-before)
		return s.Check(func() error {
			for i, fork := range forks {
				if err := execAll(fork, fmt.Sprintf("UPDATE wide SET version = version + %d WHERE id = 1", i+1)); err != nil {
					return err
				}
			}
			s.Record("after a write each, MB", heapMegabytes()-before)
			const version = "SELECT version FROM wide WHERE id = 1"
			for i, fork := range forks {
				if err := expect(fork, version, i+1); err != nil {
					return err
				}
			}
			return expect(template, version, 0)
		})
	}, nil
}
