package workloads

import (
	"database/sql"
	"errors"
	"fmt"
	"sync"

	"github.com/solidgo/solidgo/benchmarks/harness"
	"github.com/solidgo/solidgo/internal/testing/answer"
)

func execAll(db *sql.DB, statements ...string) error {
	for _, statement := range statements {
		if _, err := db.Exec(statement); err != nil {
			return fmt.Errorf("%s: %w", statement, err)
		}
	}
	return nil
}

// fill runs a prepared insert for each id from 1 to rows, in one transaction.
func fill(db *sql.DB, insert string, rows int, run func(insert *sql.Stmt, id int64) (sql.Result, error)) error {
	tx, err := db.Begin()
	if err != nil {
		return err
	}
	defer tx.Rollback()
	prepared, err := tx.Prepare(insert)
	if err != nil {
		return err
	}
	for id := range int64(rows) {
		if _, err := run(prepared, id+1); err != nil {
			return err
		}
	}
	return tx.Commit()
}

// inParallel shares the operations from 0 up to ops among goroutines, in turn.
func inParallel(goroutines, ops int, do func(goroutine, op int) error) error {
	errs := make([]error, goroutines)
	var group sync.WaitGroup
	for g := range goroutines {
		group.Go(func() {
			for op := g; op < ops; op += goroutines {
				if err := do(g, op); err != nil {
					errs[g] = err
					return
				}
			}
		})
	}
	group.Wait()
	return errors.Join(errs...)
}

// expect checks the single value that a query returns.
func expect[T comparable](db *sql.DB, query string, want T) error {
	var got T
	if err := db.QueryRow(query).Scan(&got); err != nil {
		return fmt.Errorf("%s: %w", query, err)
	}
	if got != want {
		return fmt.Errorf("%s: got %v, want %v", query, got, want)
	}
	return nil
}

// queryRound returns a round that times one query, which must return the given rows.
func queryRound(s *harness.Session, query string, want answer.Rows) func() error {
	return func() error {
		var got answer.Rows
		err := s.Time(1, func() (err error) {
			got, err = answer.Of(s.DB, query)
			return err
		})
		if err != nil {
			return err
		}
		return s.Check(func() error { return answer.Compare(got, want, 0) })
	}
}
