package system

import (
	"bufio"
	"bytes"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"strconv"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/solidgo/solidgo"
	"github.com/solidgo/solidgo/internal/storage/vfs"
	"github.com/solidgo/solidgo/internal/testing/dbtest"
	"github.com/solidgo/solidgo/internal/testing/must"
)

const (
	tellers  = 16
	accounts = 40

	bankSchema = `
		CREATE TABLE account (id INT PRIMARY KEY, balance NUMERIC(12,2) NOT NULL);
		CREATE INDEX ON account (balance);
		CREATE TABLE transfer (
			id BIGSERIAL PRIMARY KEY, payer INT REFERENCES account, payee INT REFERENCES account,
			amount NUMERIC(12,2) NOT NULL, memo TEXT);
		INSERT INTO account SELECT n, 1000 FROM generate_series(0, 39) n`
)

// transferUntilError moves money from many goroutines, and acknowledges each commit with its transfer's id.
func transferUntilError(db *sql.DB, seed uint64, acknowledge func(id int64)) error {
	db.SetMaxIdleConns(tellers)
	failures := make([]error, tellers)
	var group sync.WaitGroup
	for teller := range tellers {
		group.Go(func() {
			random := rand.New(rand.NewPCG(seed, uint64(teller)))
			for failures[teller] == nil {
				var id int64
				if id, failures[teller] = transfer(db, random); failures[teller] == nil {
					acknowledge(id)
				}
			}
			db.Close() // stops the others
		})
	}
	group.Wait()
	return errors.Join(failures...)
}

func transfer(db *sql.DB, random *rand.Rand) (id int64, err error) {
	tx, err := db.Begin()
	if err != nil {
		return 0, err
	}
	defer tx.Rollback()
	// Updating the lower id first rules deadlocks out, so any error is the engine's.
	payer := random.IntN(accounts - 1)
	payee := payer + 1 + random.IntN(accounts-1-payer)
	amount := float64(random.IntN(20000)-10000) / 100
	memoBytes := []int{0, 10, 10, 100, 100, 10000}[random.IntN(6)]
	if _, err = tx.Exec("UPDATE account SET balance = balance - ? WHERE id = ?", amount, payer); err == nil {
		err = tx.QueryRow("INSERT INTO transfer (payer, payee, amount, memo) VALUES (?, ?, ?, repeat('m', ?)) RETURNING id",
			payer, payee, amount, memoBytes).Scan(&id)
	}
	if err == nil {
		_, err = tx.Exec("UPDATE account SET balance = balance + ? WHERE id = ?", amount, payee)
	}
	if err != nil {
		return 0, err
	}
	return id, tx.Commit()
}

// audit checks that the acknowledged transfers are there, that every transfer is whole, and that the storage is sound.
func audit(t *testing.T, db *sql.DB, connector *solidgo.Connector, acknowledged []int64) {
	t.Helper()
	dbtest.ExpectRows(t, db, strconv.Itoa(len(acknowledged)), "SELECT count(*) FROM transfer WHERE id = ANY(?)", acknowledged)
	dbtest.ExpectRows(t, db, strconv.Itoa(accounts), `
		SELECT count(*) FROM account a WHERE balance = 1000
			- (SELECT coalesce(sum(amount), 0) FROM transfer WHERE payer = a.id)
			+ (SELECT coalesce(sum(amount), 0) FROM transfer WHERE payee = a.id)`)
	if must.Succeed(t, dbtest.Check(connector)); t.Failed() {
		t.FailNow()
	}
}

func transferChild(dsn string) error {
	db, err := sql.Open("solidgo", dsn)
	if err != nil {
		return err
	}
	return transferUntilError(db, rand.Uint64(), func(id int64) { fmt.Println(id) })
}

func TestKilledProcessLosesNothing(t *testing.T) {
	t.Parallel()
	path := filepath.Join(t.TempDir(), "bank.db")
	must.Succeed(t, dbtest.Open(t, path, bankSchema).Close())
	random := rand.New(rand.NewPCG(1, 1))
	var acknowledged []int64
	for kill := range 50 {
		child := dbtest.ChildCommand("transfer", path+"?cache_size=1MB&durability="+[]string{"strict", "relaxed"}[kill%2])
		var complaints bytes.Buffer
		child.Stderr = &complaints
		output, err := child.StdoutPipe()
		must.Succeed(t, err)
		must.Succeed(t, child.Start())
		last := len(acknowledged) + 1 + random.IntN(150)
		for lines := bufio.NewScanner(output); lines.Scan(); {
			id, err := strconv.ParseInt(lines.Text(), 10, 64)
			if acknowledged = append(acknowledged, id); err != nil || len(acknowledged) == last {
				must.Succeed(t, errors.Join(child.Process.Kill(), err))
			}
		}
		if err := child.Wait(); len(acknowledged) < last || complaints.Len() > 0 {
			t.Fatalf("kill %d: the process ended by itself (%v): %s", kill, err, &complaints)
		}
		// Some rounds only read, which leaves the next process to recover.
		config := solidgo.Config{Path: path}
		if kill%3 != 0 {
			config.Mode = solidgo.ReadOnly
		}
		connector, err := solidgo.NewConnector(config)
		must.Succeed(t, err)
		db := sql.OpenDB(connector)
		audit(t, db, connector, acknowledged)
		must.Succeed(t, db.Close())
	}
}

func TestPowerCutLosesNothing(t *testing.T) {
	t.Parallel()
	for _, durability := range []solidgo.Durability{solidgo.Strict, solidgo.Relaxed} {
		const checkpointBytes = 64 << 10
		disk, config := vfs.NewFaulty(), solidgo.Config{Durability: durability, CacheBytes: 1 << 20}
		db, _, err := dbtest.OpenOnDisk(disk, config, checkpointBytes)
		must.Succeed(t, errors.Join(err, dbtest.ExecError(db, bankSchema), db.Close()))

		random := rand.New(rand.NewPCG(2, uint64(durability)))
		var acknowledged []int64
		var mu sync.Mutex
		var commits atomic.Int64
		for cut := range uint64(50) {
			disk.CutPowerAfter(1 + random.IntN(150))
			db, _, err = dbtest.OpenOnDisk(disk, config, checkpointBytes)
			must.Succeed(t, err)
			err = transferUntilError(db, cut, func(id int64) {
				if commits.Add(1); durability == solidgo.Strict {
					mu.Lock()
					defer mu.Unlock()
					acknowledged = append(acknowledged, id)
				}
			})
			if !disk.PoweredOff() {
				t.Fatalf("cut %d: failed with the power on: %v", cut, err)
			}
			disk = disk.Crash(cut)
			db, connector, err := dbtest.OpenOnDisk(disk.Clone(), config, 0)
			must.Succeed(t, errors.Join(err, db.PingContext(context.Background())))
			audit(t, db, connector, acknowledged)
			must.Succeed(t, db.Close())
		}
		if commits.Load() < 500 {
			t.Errorf("only %d commits were put at risk", commits.Load())
		}
	}
}
