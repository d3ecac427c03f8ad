package harness

import (
	"context"
	"database/sql"
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"runtime/pprof"
	"slices"
	"time"

	"github.com/solidgo/solidgo/internal/testing/answer"
)

// Session is one engine at work on one workload.
type Session struct {
	DB     *sql.DB
	Engine string
	// Rows scales the data, as it did for the fixture. Ops scales how often a round repeats its operation.
	Rows, Ops Scale

	folder string
	tuning tuning
	parts  []string
	round  roundReport
}

// roundReport is what a worker sends back after a round.
type roundReport struct {
	Timings []timing
	Figures map[string]float64
	Answers map[string]answer.Rows
	Err     string
}

type timing struct {
	Part                 string
	Ops, Seconds, Allocs float64
}

// Time measures work that consists of so many operations.
func (s *Session) Time(ops int, work func() error) error { return s.TimePart("", ops, work) }

// TimePart measures one of several named parts of a round. The workload's time is their geometric mean.
func (s *Session) TimePart(part string, ops int, work func() error) (err error) {
	var before, after runtime.MemStats
	var elapsed time.Duration
	runtime.ReadMemStats(&before)
	pprof.Do(context.Background(), pprof.Labels("part", "timed "+part), func(context.Context) {
		start := time.Now()
		err = work()
		elapsed = time.Since(start)
	})
	runtime.ReadMemStats(&after)
	s.round.Timings = append(s.round.Timings, timing{part, float64(ops), elapsed.Seconds(), float64(after.Mallocs - before.Mallocs)})
	return err
}

// Wants reports whether the run includes a part.
func (s *Session) Wants(part string) bool { return len(s.parts) == 0 || slices.Contains(s.parts, part) }

// Check runs a check of answers, except on the driver that does nothing.
func (s *Session) Check(check func() error) (err error) {
	if s.Engine != Floor {
		pprof.Do(context.Background(), pprof.Labels("part", "check"), func(context.Context) { err = check() })
	}
	return err
}

// Agree submits an answer that must be the same in every round and for every engine.
func (s *Session) Agree(name string, rows answer.Rows) { s.round.Answers[name] = rows }

// Record reports a figure other than the time. Its name ends with its unit.
func (s *Session) Record(name string, figure float64) { s.round.Figures[name] = figure }

// OpenMemory opens a new database in memory.
func (s *Session) OpenMemory() (*sql.DB, error) { return open(s.Engine, inMemory, s.tuning) }

// Restart closes the database and opens it again. It returns the size of its files in between.
func (s *Session) Restart() (fileBytes int64, err error) {
	if err := s.DB.Close(); err != nil {
		return 0, err
	}
	fileBytes, err = folderBytes(s.folder)
	return fileBytes, errors.Join(err, s.open())
}

// Erase replaces the database with an empty one.
func (s *Session) Erase() error {
	if err := errors.Join(s.DB.Close(), os.RemoveAll(s.folder), os.Mkdir(s.folder, 0o700)); err != nil {
		return err
	}
	return s.open()
}

func (s *Session) open() (err error) {
	s.DB, err = open(s.Engine, databasePath(s.folder), s.tuning)
	return err
}

func databasePath(folder string) string { return filepath.Join(folder, "bench.db") }

func folderBytes(folder string) (total int64, err error) {
	entries, err := os.ReadDir(folder)
	for _, entry := range entries {
		info, err := entry.Info()
		if err != nil {
			return 0, err
		}
		total += info.Size()
	}
	return total, err
}
