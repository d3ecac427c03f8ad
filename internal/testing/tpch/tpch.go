// Package tpch is a database and 22 queries modelled on the TPC-H benchmark, for tests and
// comparisons. The data has the specification's sizes and distributions but not its exact
// rows, so results are not comparable with published TPC-H results.
//
// All of the SQL is valid in SolidGo, PostgreSQL and SQLite.
package tpch

import (
	"database/sql"
	"fmt"
	"strings"
)

// Load creates the tables, fills them, and indexes every foreign key. At scale 1 lineitem has
// about six million rows. The same scale always gives the same data.
func Load(db *sql.DB, scale float64) error {
	tx, err := db.Begin()
	if err != nil {
		return err
	}
	defer tx.Rollback()
	exec := func(statement string) {
		if err != nil {
			return
		}
		if _, err = tx.Exec(statement); err != nil {
			err = fmt.Errorf("%.40s: %w", statement, err)
		}
	}
	for _, statement := range tables {
		exec(statement)
	}
	newGenerator(scale, exec).generate()
	for _, statement := range indexes {
		exec(statement)
	}
	if err != nil {
		return err
	}
	return tx.Commit()
}

const rowsPerInsert = 500

// inserter gathers the rows of one table into INSERT statements. They hold literals
// because the engines share no placeholder.
type inserter struct {
	table string
	exec  func(statement string)
	rows  []string
}

func (in *inserter) add(format string, values ...any) {
	if in.rows = append(in.rows, fmt.Sprintf(format, values...)); len(in.rows) == rowsPerInsert {
		in.flush()
	}
}

func (in *inserter) flush() {
	if len(in.rows) > 0 {
		in.exec("INSERT INTO " + in.table + " VALUES (" + strings.Join(in.rows, "), (") + ")")
		in.rows = in.rows[:0]
	}
}
