package system

import (
	"database/sql"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/solidgo/solidgo/internal/testing/dbtest"
)

const (
	largeRows      = 2_000_000
	largeBodyBytes = 200
)

// BenchmarkLargeTable loads 400 MB in one transaction with a 16 MB cache, reads it back,
// and reports the peak resident memory of each of the two processes.
func BenchmarkLargeTable(b *testing.B) {
	if _, err := peakResidentMB(); err != nil {
		b.Skip("needs Linux's /proc: ", err)
	}
	for b.Loop() {
		dsn := filepath.Join(b.TempDir(), "large.db") + "?cache_size=16MB"
		for _, child := range []string{"load", "read"} {
			output, err := dbtest.ChildCommand(child, dsn).CombinedOutput()
			peak, parseErr := strconv.ParseFloat(string(output), 64)
			if err != nil || parseErr != nil {
				b.Fatalf("%s: %v: %s", child, err, output)
			}
			b.ReportMetric(peak, child+"-peak-MB")
		}
	}
}

func largeBody(id int) string {
	return fmt.Sprintf("%d%s", id, strings.Repeat(".", largeBodyBytes))[:largeBodyBytes]
}

func loadChild(dsn string) error {
	return measuredChild(dsn, func(db *sql.DB) error {
		if _, err := db.Exec("CREATE TABLE large (id INT PRIMARY KEY, body TEXT NOT NULL)"); err != nil {
			return err
		}
		tx, err := db.Begin()
		for id := 0; id < largeRows && err == nil; id++ {
			_, err = tx.Exec("INSERT INTO large VALUES (?, ?)", id, largeBody(id))
		}
		if err != nil {
			return err
		}
		return tx.Commit()
	})
}

func readChild(dsn string) error {
	return measuredChild(dsn, func(db *sql.DB) error {
		rows, err := db.Query("SELECT id, body FROM large ORDER BY id")
		if err != nil {
			return err
		}
		count := 0
		for ; rows.Next(); count++ {
			var id int
			var body string
			if err := rows.Scan(&id, &body); err != nil || id != count || body != largeBody(id) {
				return fmt.Errorf("row %d is %d, %q (%v)", count, id, body, err)
			}
		}
		if count != largeRows {
			return fmt.Errorf("read %d rows (%v)", count, rows.Err())
		}
		return nil
	})
}

func measuredChild(dsn string, work func(*sql.DB) error) error {
	db, err := sql.Open("solidgo", dsn)
	if err == nil {
		err = work(db)
	}
	if err == nil {
		err = db.Close()
	}
	if err != nil {
		return err
	}
	peak, err := peakResidentMB()
	fmt.Print(peak)
	return err
}

func peakResidentMB() (int, error) {
	status, err := os.ReadFile("/proc/self/status")
	match := regexp.MustCompile(`VmHWM:\s*(\d+) kB`).FindSubmatch(status)
	if match == nil {
		return 0, fmt.Errorf("no peak memory in the process's status (%v)", err)
	}
	kilobytes, err := strconv.Atoi(string(match[1]))
	return kilobytes >> 10, err
}
