package workloads

import (
	"database/sql"
	"errors"
	"fmt"

	"github.com/solidgo/solidgo/benchmarks/harness"
)

const migratedTables = 20

func init() {
	register(70, &harness.Workload{Name: "open_migrate", Target: 2, Floor: noRows, Start: startMigrate})
}

func startMigrate(s *harness.Session) (func() error, error) {
	var schema []string
	for i := range migratedTables {
		schema = append(schema,
			fmt.Sprintf("CREATE TABLE t%d (id INTEGER PRIMARY KEY, owner INTEGER NOT NULL, name VARCHAR(100) NOT NULL, score DOUBLE PRECISION, created TIMESTAMP)", i),
			fmt.Sprintf("CREATE INDEX t%d_owner ON t%[1]d (owner)", i))
	}
	migrate := func(use func(*sql.DB) error) error {
		db, err := s.OpenMemory()
		if err != nil {
			return err
		}
		if err = execAll(db, schema...); err == nil && use != nil {
			err = use(db)
		}
		return errors.Join(err, db.Close())
	}
	ops := s.Ops.Of(300)
	return func() error {
		if err := s.Time(ops, func() error { return inParallel(1, ops, func(_, _ int) error { return migrate(nil) }) }); err != nil {
			return err
		}
		return s.Check(func() error { return migrate(useMigrated) })
	}, nil
}

func useMigrated(db *sql.DB) (err error) {
	for i := range migratedTables {
		err = errors.Join(err,
			execAll(db, fmt.Sprintf("INSERT INTO t%d (id, owner, name) VALUES (1, 7, 'first')", i)),
			expect(db, fmt.Sprintf("SELECT name FROM t%d WHERE owner = 7", i), "first"))
	}
	return err
}
