package system

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime"
	"sync"
	"testing"

	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/testing/dbtest"
	"github.com/solidgo/solidgo/internal/testing/must"
)

// The workload's rows count their own writes, so a history gives the order of each
// row's versions: 0 is a row not yet inserted. Its predicates ask for a version of at
// least n, so a row that one does not find was read before that version was written.
const (
	historyRounds  = 60
	historyWorkers = 4
	shelfRows      = 4 // each round works on a new shelf, in each of two tables
)

type rowVersion struct{ table, id, version int }

// observed is what one committed transaction saw and did.
type observed struct {
	read, wrote []rowVersion
	missed      []rowVersion // versions that a predicate would have found
}

func (o *observed) readItem(tx *sql.Tx, table, id int) error {
	row := rowVersion{table: table, id: id}
	err := tx.QueryRow(fmt.Sprintf("SELECT version FROM t%d WHERE id = ?", table), id).Scan(&row.version)
	if errors.Is(err, sql.ErrNoRows) {
		o.missed = append(o.missed, rowVersion{table, id, 1})
		return nil
	}
	o.read = append(o.read, row)
	return err
}

func (o *observed) readPredicate(tx *sql.Tx, table, shelf, least int, indexed bool) error {
	column := "shelf"
	if !indexed {
		column = "abs(shelf)"
	}
	rows, err := tx.Query(fmt.Sprintf("SELECT id, version FROM t%d WHERE %s = ? AND version >= ?", table, column), shelf, least)
	if err != nil {
		return err
	}
	defer rows.Close()
	var found [shelfRows]bool
	for rows.Next() {
		row := rowVersion{table: table}
		if err := rows.Scan(&row.id, &row.version); err != nil {
			return err
		}
		found[row.id%shelfRows], o.read = true, append(o.read, row)
	}
	for i := range found {
		if !found[i] {
			o.missed = append(o.missed, rowVersion{table, shelf*shelfRows + i, least})
		}
	}
	return rows.Err()
}

func (o *observed) write(tx *sql.Tx, table, id int) error {
	row := rowVersion{table: table, id: id}
	err := tx.QueryRow(fmt.Sprintf(`INSERT INTO t%d AS t VALUES (?, ?, 1)
		ON CONFLICT (id) DO UPDATE SET version = t.version + 1 RETURNING version`, table), id, id/shelfRows).Scan(&row.version)
	o.wrote = append(o.wrote, row)
	return err
}

// step does one random thing on a shelf.
func (o *observed) step(tx *sql.Tx, random *rand.Rand, shelf int, writes bool) error {
	table, id := random.IntN(2), shelf*shelfRows+random.IntN(shelfRows)
	switch runtime.Gosched(); {
	case writes:
		return o.write(tx, table, id)
	case random.IntN(2) == 0:
		return o.readItem(tx, table, id)
	}
	return o.readPredicate(tx, table, shelf, 1+random.IntN(2), random.IntN(4) > 0)
}

// runRound overlaps the workers' first transactions, by having all read before any
// writes. Their later ones interleave as they happen to.
func runRound(t *testing.T, db *sql.DB, level sql.IsolationLevel, shelf int) (history []observed) {
	var mu sync.Mutex
	var haveRead, done sync.WaitGroup
	haveRead.Add(historyWorkers)
	for worker := range historyWorkers {
		done.Go(func() {
			random := rand.New(rand.NewPCG(uint64(shelf), uint64(worker)))
			for turn := range 3 {
				readOnly := turn > 0 && random.IntN(5) == 0
				tx, err := db.BeginTx(context.Background(), &sql.TxOptions{Isolation: level, ReadOnly: readOnly})
				var o observed
				for i := range 4 {
					if turn == 0 && i == 2 {
						haveRead.Done()
						haveRead.Wait()
					}
					if err == nil {
						err = o.step(tx, random, shelf, !readOnly && (turn > 0 || i >= 2) && random.IntN(2) == 0)
					}
				}
				if err == nil {
					err = tx.Commit()
				} else if tx != nil {
					tx.Rollback()
				}
				if err == nil {
					mu.Lock()
					history = append(history, o)
					mu.Unlock()
				} else if !sqlerr.Is(err, sqlerr.SerializationFailure) && !sqlerr.Is(err, sqlerr.DeadlockDetected) {
					t.Errorf("round %d: %v", shelf, err)
				}
			}
		})
	}
	done.Wait()
	return history
}

// dependencies says which transactions must follow each, by kind of dependency.
type dependencies struct{ flow, item, predicate [][]int }

func dependenciesOf(t *testing.T, history []observed) dependencies {
	writers := make(map[rowVersion]int)
	for i, o := range history {
		for _, row := range o.wrote {
			if _, twice := writers[row]; twice {
				t.Errorf("lost update: %+v was written twice", row)
			}
			writers[row] = i
		}
	}
	n := len(history)
	d := dependencies{make([][]int, n), make([][]int, n), make([][]int, n)}
	for i, o := range history {
		follows := func(row rowVersion) {
			if writer, committed := writers[row]; committed {
				d.flow[writer] = append(d.flow[writer], i)
			} else if row.version > 0 {
				t.Errorf("%+v was seen but never committed", row)
			}
		}
		precedes := func(edges [][]int, row rowVersion) {
			if writer, committed := writers[row]; committed {
				edges[i] = append(edges[i], writer)
			}
		}
		for _, row := range o.wrote {
			follows(rowVersion{row.table, row.id, row.version - 1})
		}
		for _, row := range o.read {
			follows(row)
			precedes(d.item, rowVersion{row.table, row.id, row.version + 1})
		}
		for _, row := range o.missed {
			precedes(d.predicate, row)
		}
	}
	return d
}

// hasCycle searches the union of some graphs, ignoring a transaction's edges to itself.
func hasCycle(graphs ...[][]int) bool {
	entered, left := make([]bool, len(graphs[0])), make([]bool, len(graphs[0]))
	var visit func(int) bool
	visit = func(i int) bool {
		if entered[i] {
			return !left[i]
		}
		entered[i] = true
		for _, graph := range graphs {
			for _, next := range graph[i] {
				if next != i && visit(next) {
					return true
				}
			}
		}
		left[i] = true
		return false
	}
	for i := range entered {
		if visit(i) {
			return true
		}
	}
	return false
}

func TestHistoryCycles(t *testing.T) {
	for _, c := range []struct {
		level          sql.IsolationLevel
		first, second  string
		item, anyCycle bool // whether write skew on items, and a cycle of any kind, must turn up
	}{
		{sql.LevelSerializable, "OPTIMISTIC", "OPTIMISTIC", false, false},
		{sql.LevelSerializable, "PESSIMISTIC", "PESSIMISTIC", false, false},
		{sql.LevelSerializable, "OPTIMISTIC", "PESSIMISTIC", false, false},
		{sql.LevelRepeatableRead, "OPTIMISTIC", "OPTIMISTIC", true, true},
		{sql.LevelRepeatableRead, "PESSIMISTIC", "PESSIMISTIC", false, true},
	} {
		t.Run(fmt.Sprint(c.level, " ", c.first, " ", c.second), func(t *testing.T) {
			db := dbtest.Open(t, ":memory:")
			db.SetMaxIdleConns(historyWorkers)
			for i, mode := range []string{c.first, c.second} {
				dbtest.Exec(t, db, fmt.Sprintf(`CREATE TABLE t%d (id INT PRIMARY KEY, shelf INT, version INT);
					CREATE INDEX ON t%[1]d (shelf, version); ALTER TABLE t%[1]d SET %s`, i, mode))
			}
			var history []observed
			for shelf := range historyRounds {
				// Half of the shelf is there to be updated, and half is left to be inserted.
				var stocked observed
				tx, err := db.Begin()
				must.Succeed(t, err)
				for i := range shelfRows {
					must.Succeed(t, stocked.write(tx, i%2, shelf*shelfRows+i/2))
				}
				must.Succeed(t, tx.Commit())
				history = append(append(history, stocked), runRound(t, db, c.level, shelf)...)
			}
			if len(history) < 3*historyRounds {
				t.Errorf("only %d transactions committed", len(history))
			}
			d := dependenciesOf(t, history)
			if hasCycle(d.flow) {
				t.Error("information flows in a circle")
			}
			if got := hasCycle(d.flow, d.item); got != c.item {
				t.Errorf("a cycle through items: %v, want %v", got, c.item)
			}
			if got := hasCycle(d.flow, d.item, d.predicate); got != c.anyCycle {
				t.Errorf("a cycle through items or predicates: %v, want %v", got, c.anyCycle)
			}
		})
	}
}
