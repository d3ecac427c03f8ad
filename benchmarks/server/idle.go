package main

import (
	"fmt"
	"os"
	"runtime"

	"github.com/jackc/pgx/v5"
)

// measureIdle reports how much the server's process grows while it holds connections that have each run a query.
func (b bench) measureIdle() error {
	if runtime.GOOS != "linux" {
		return nil
	}
	s, err := b.startSolidGo(":memory:")
	if err != nil {
		return err
	}
	defer s.stop()
	if err := b.exec(s.url, "CREATE TABLE items AS SELECT n FROM generate_series(1, 1000) n"); err != nil {
		return err
	}
	before, err := residentBytes(s)
	if err != nil {
		return err
	}
	for range b.idle {
		conn, err := pgx.Connect(b.ctx, s.url)
		if err != nil {
			return err
		}
		defer conn.Close(b.ctx)
		if _, err := conn.Exec(b.ctx, "SELECT n FROM items WHERE n > $1 ORDER BY n DESC", 0); err != nil {
			return err
		}
	}
	after, err := residentBytes(s)
	fmt.Fprintf(b.report, "%d idle connections\t%.1f MB\t\t\t100 MB for 1000\n", b.idle, float64(after-before)/1e6)
	return err
}

func residentBytes(s server) (int, error) {
	text, err := os.ReadFile(fmt.Sprintf("/proc/%d/statm", s.Process.Pid))
	if err != nil {
		return 0, err
	}
	var total, resident int
	_, err = fmt.Sscan(string(text), &total, &resident)
	return resident * os.Getpagesize(), err
}
