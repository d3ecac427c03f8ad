// Command server compares solidgo serve with PostgreSQL under pgbench, and measures
// what a forked database and an idle connection cost. Both servers stay on loopback.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"slices"
	"text/tabwriter"
	"time"
)

type options struct {
	postgresBin, parent          string
	scale, clients, rounds, idle int
	forks                        int
	duration                     time.Duration
}

func main() {
	var o options
	flag.StringVar(&o.postgresBin, "postgres", newestPostgres(), "`folder` of initdb, postgres and pgbench")
	flag.StringVar(&o.parent, "dir", "", "`folder` for the databases, on the disk to measure (default the temporary one)")
	flag.IntVar(&o.scale, "scale", 10, "pgbench's scale, in 100,000 accounts")
	flag.IntVar(&o.clients, "clients", 8, "pgbench's clients")
	flag.IntVar(&o.rounds, "rounds", 3, "counted rounds, after one that warms up")
	flag.DurationVar(&o.duration, "time", 5*time.Second, "length of a round, in whole seconds")
	flag.IntVar(&o.forks, "forks", 300, "forks to time")
	flag.IntVar(&o.idle, "idle", 1000, "idle connections to hold")
	flag.Parse()
	if err := run(o); err != nil {
		fmt.Fprintln(os.Stderr, "server:", err)
		os.Exit(1)
	}
}

func run(o options) (err error) {
	if min(o.scale, o.clients, o.rounds, o.forks, o.idle) < 1 || o.duration < time.Second || flag.NArg() > 0 {
		return errors.New("it takes only flags, whose numbers are at least 1; -help lists them")
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	folder, err := os.MkdirTemp(o.parent, "server-benchmark")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(folder)) }()
	b := bench{o, ctx, folder, tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)}
	defer b.report.Flush()
	for _, step := range []func() error{b.buildSolidGo, b.comparePgbench, b.measureForks, b.measureIdle} {
		if err := step(); err != nil {
			return err
		}
	}
	return nil
}

// bench is one run.
type bench struct {
	options
	ctx    context.Context
	folder string
	report *tabwriter.Writer
}

func median[T float64 | time.Duration](all []T) T {
	slices.Sort(all)
	return all[len(all)/2]
}
