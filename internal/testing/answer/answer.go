// Package answer reads the rows of a query from any database/sql driver as text, so
// that what two engines return can be compared.
package answer

import (
	"database/sql"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Rows is the result of a query.
type Rows [][]string

// Querier is a database, a connection's transaction or anything else that runs queries.
type Querier interface {
	Query(query string, args ...any) (*sql.Rows, error)
}

// Of runs a query and reads all of its rows.
func Of(db Querier, query string) (Rows, error) {
	rows, err := db.Query(query)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	columns, err := rows.Columns()
	if err != nil {
		return nil, err
	}
	var all Rows
	targets := make([]any, len(columns))
	for rows.Next() {
		row := make([]string, len(columns))
		for i := range row {
			targets[i] = (*cell)(&row[i])
		}
		if err := rows.Scan(targets...); err != nil {
			return nil, err
		}
		all = append(all, row)
	}
	return all, rows.Err()
}

type cell string

// Scan implements sql.Scanner.
func (c *cell) Scan(src any) error {
	switch v := src.(type) {
	case nil:
		*c = "NULL"
	case []byte:
		*c = cell(v)
	case float64:
		*c = cell(strconv.FormatFloat(v, 'f', -1, 64))
	case time.Time:
		*c = cell(v.UTC().Format(time.RFC3339Nano))
	default:
		*c = cell(fmt.Sprint(v))
	}
	return nil
}

// Sort orders the rows, for a query whose order is not part of its answer.
func (r Rows) Sort() { slices.SortFunc(r, slices.Compare) }

// Compare returns an error that shows the first difference, if there is one. Numbers may
// differ by the fraction tolerance; if that is 0, they must be spelled alike.
func Compare(got, want Rows, tolerance float64) error {
	same := func(a, b string) bool {
		if a == b || tolerance == 0 {
			return a == b
		}
		x, errX := strconv.ParseFloat(a, 64)
		y, errY := strconv.ParseFloat(b, 64)
		return errX == nil && errY == nil && math.Abs(x-y) <= tolerance*math.Abs(y)
	}
	for i := range max(len(got), len(want)) {
		if i >= min(len(got), len(want)) || !slices.EqualFunc(got[i], want[i], same) {
			return fmt.Errorf("row %d is %s, want %s (got %d rows, want %d)", i+1, got.describe(i), want.describe(i), len(got), len(want))
		}
	}
	return nil
}

func (r Rows) describe(i int) string {
	if i >= len(r) {
		return "absent"
	}
	return "(" + strings.Join(r[i], ", ") + ")"
}
