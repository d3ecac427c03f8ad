package simulation

import (
	"cmp"
	"context"
	"database/sql"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"testing"

	_ "github.com/solidgo/solidgo"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/testing/must"
)

var soakTime = flag.Duration("soak", 0, "how long the soak runs")

const (
	soakWorkers = 8
	soakSchema  = `
		CREATE TABLE account (id INT PRIMARY KEY, balance BIGINT NOT NULL, note TEXT);
		CREATE INDEX ON account (balance);
		INSERT INTO account SELECT n, 0, repeat('n', 500) FROM generate_series(0, 4999) n;
		CREATE TABLE queue (id BIGSERIAL PRIMARY KEY, account INT REFERENCES account, change BIGINT);
		CREATE TRIGGER watch AFTER UPDATE OF balance ON account FOR EACH ROW
		BEGIN INSERT INTO queue (account, change) VALUES (new.id, new.balance - old.balance); END`
)

// soakStep does one random job. None lets the data grow without bound, and many have a text that is new to the caches.
func soakStep(db *sql.DB, random *rand.Rand, worker int) (err error) {
	id := random.IntN(4990)
	switch n := random.IntN(1000); {
	case n < 400:
		_, err = db.Exec(`BEGIN; UPDATE account SET balance = balance - $2 WHERE id = $1;
			SAVEPOINT p; DELETE FROM queue WHERE account = $1; ROLLBACK TO p;
			UPDATE account SET balance = balance + $2 WHERE id = $1 + 7; COMMIT`, id, random.IntN(100))
	case n < 550:
		_, err = db.Exec("UPDATE account SET note = repeat('n', ?) WHERE id = ?", []int{0, 500, 500, 20000}[random.IntN(4)], id%200)
	case n < 900:
		err = db.QueryRow(fmt.Sprintf("SELECT balance + %d FROM account WHERE id = %d", random.Int32(), id)).Scan(new(int64))
	case n < 930:
		_, err = db.Exec("DELETE FROM queue WHERE id < (SELECT max(id) - 1000 FROM queue)")
	case n < 960:
		var total int64
		if err = db.QueryRow("SELECT sum(balance) FROM account").Scan(&total); total != 0 {
			return fmt.Errorf("the balances add up to %d", total)
		}
	case n < 965: // spills, and is left unread
		err = db.QueryRow("SELECT a.id FROM account a JOIN account b USING (id) ORDER BY a.note || b.balance, a.id").Scan(new(int64))
	case n < 967: // large enough for the index's backlog
		_, err = db.Exec("BEGIN; INSERT INTO queue (account, change) SELECT n % 5000, 0 FROM generate_series(1, 4000) n; ROLLBACK")
	case n < 980:
		_, err = db.Exec(fmt.Sprintf(`BEGIN; CREATE TABLE w%[1]d_%[2]d AS SELECT * FROM account WHERE id < 50;
			CREATE INDEX ON w%[1]d_%[2]d (balance); COMMIT; DROP TABLE w%[1]d_%[2]d`, worker, random.Int32()))
	case n < 999:
		err = useTemporaryTable(db)
	default:
		_, err = db.Exec("CHECKPOINT")
	}
	if sqlerr.Is(err, sqlerr.DeadlockDetected) {
		return nil
	}
	return err
}

func useTemporaryTable(db *sql.DB) error {
	c, err := db.Conn(ctx)
	if err != nil {
		return err
	}
	defer c.Close()
	_, err = c.ExecContext(ctx, "CREATE TEMPORARY TABLE IF NOT EXISTS mine AS SELECT id FROM account WHERE id < 100; DISCARD TEMP")
	return err
}

// usage is measured between rounds, with the workers stopped.
type usage struct{ heapKB, residentKB, dataKB, logKB, goroutines, descriptors int }

func measure(t *testing.T, directory string) (u usage) {
	var memory runtime.MemStats
	debug.FreeOSMemory()
	runtime.ReadMemStats(&memory)
	u.heapKB, u.goroutines = int(memory.HeapAlloc>>10), runtime.NumGoroutine()
	for name, size := range map[string]*int{dataFile: &u.dataKB, logFiles[0]: &u.logKB, logFiles[1]: &u.logKB} {
		info, err := os.Stat(filepath.Join(directory, name))
		must.Succeed(t, err)
		*size += int(info.Size() >> 10)
	}
	if runtime.GOOS == "linux" { // where the cache and the log's window lie outside the heap
		sizes, err := os.ReadFile("/proc/self/statm")
		must.Succeed(t, err)
		var mapped, resident int
		_, err = fmt.Sscan(string(sizes), &mapped, &resident)
		must.Succeed(t, err)
		u.residentKB = resident * os.Getpagesize() >> 10
	}
	if runtime.GOOS != "windows" {
		descriptors, err := os.ReadDir("/dev/fd")
		must.Succeed(t, err)
		u.descriptors = len(descriptors)
	}
	return u
}

func peak(rounds []usage) (p usage) {
	for _, u := range rounds {
		p = usage{max(p.heapKB, u.heapKB), max(p.residentKB, u.residentKB), max(p.dataKB, u.dataKB), max(p.logKB, u.logKB),
			max(p.goroutines, u.goroutines), max(p.descriptors, u.descriptors)}
	}
	return p
}

func TestSoak(t *testing.T) {
	if *soakTime == 0 {
		t.Skip("run with -soak 10m")
	}
	const rounds = 20
	directory := t.TempDir()
	var handles [2]*sql.DB
	for i, durability := range []string{"strict", "relaxed"} {
		db, err := sql.Open("solidgo", filepath.Join(directory, dataFile)+"?cache_size=3MB&work_memory=256KB&lock_timeout=10m&durability="+durability)
		must.Succeed(t, err)
		defer func() { must.Succeed(t, db.Close()) }()
		handles[i] = db // it keeps two idle connections, so others come and go
	}
	_, err := handles[0].Exec(soakSchema)
	must.Succeed(t, err)
	var steps atomic.Int64
	var history []usage
	for round := range rounds {
		timer, stop := context.WithTimeout(ctx, *soakTime/rounds)
		var workers sync.WaitGroup
		var failures [soakWorkers]error
		for worker := range soakWorkers {
			workers.Go(func() {
				random := rand.New(rand.NewPCG(uint64(round), uint64(worker)))
				for ; timer.Err() == nil && failures[worker] == nil; steps.Add(1) {
					failures[worker] = soakStep(handles[worker%2], random, worker)
				}
			})
		}
		workers.Wait()
		stop()
		must.Succeed(t, cmp.Or(failures[:]...))
		history = append(history, measure(t, directory))
		t.Logf("round %d, %d steps: %+v", round, steps.Load(), history[round])
	}
	// The first half has filled the caches. The log's size follows the longest gap between checkpoints.
	early, late := peak(history[:rounds/2]), peak(history[rounds/2:])
	const logLimitKB = 3 * 64 << 10
	if late.heapKB > early.heapKB*5/4 || late.residentKB > early.residentKB*5/4 || late.dataKB > early.dataKB*5/4 || late.logKB > logLimitKB ||
		late.goroutines > early.goroutines+1 || late.descriptors > early.descriptors {
		t.Errorf("usage rose from %+v to %+v", early, late)
	}
}
