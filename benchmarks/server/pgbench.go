package main

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"

	"github.com/jackc/pgx/v5"
)

var ratePattern = regexp.MustCompile(`(?m)^tps = ([\d.]+)`)

func (b bench) pgbench(s server, args ...string) (string, error) {
	return output(exec.CommandContext(b.ctx, filepath.Join(b.postgresBin, "pgbench"), append(args, s.url)...))
}

// comparePgbench has the two servers take turns. Both sync each commit.
func (b bench) comparePgbench() error {
	solid, err := b.startSolidGo(filepath.Join(b.folder, "pgbench.db"))
	if err != nil {
		return err
	}
	defer solid.stop()
	postgres, err := b.startPostgres()
	if err != nil {
		return err
	}
	defer postgres.stop()
	servers := []server{solid, postgres}
	for _, s := range servers {
		if _, err := b.pgbench(s, "--initialize", "--init-steps=dtGvp", "--scale", strconv.Itoa(b.scale)); err != nil {
			return err
		}
	}
	fmt.Fprintln(b.report, "Measure\tSolidGo\tPostgreSQL\tRatio\tTarget")
	for _, script := range []string{"select-only", "tpcb-like"} {
		for _, mode := range []string{"simple", "extended", "prepared"} {
			var rates [2][]float64
			for range 1 + b.rounds {
				for i, s := range servers {
					rate, err := b.rate(s, script, mode)
					if rates[i] = append(rates[i], rate); err != nil {
						return err
					}
				}
			}
			ours, theirs := median(rates[0][1:]), median(rates[1][1:])
			fmt.Fprintf(b.report, "pgbench %s, %s\t%.0f/s\t%.0f/s\t%.2f\t1.5\n", script, mode, ours, theirs, ours/theirs)
		}
	}
	return b.checkBalances(solid)
}

func (b bench) rate(s server, script, mode string) (float64, error) {
	text, err := b.pgbench(s, "--no-vacuum", "--builtin", script, "--protocol", mode, "--jobs", "2",
		"--client", strconv.Itoa(b.clients), "--time", strconv.Itoa(int(b.duration.Seconds())))
	if err != nil {
		return 0, err
	}
	match := ratePattern.FindStringSubmatch(text)
	if match == nil {
		return 0, fmt.Errorf("pgbench reported no rate:\n%s", text)
	}
	return strconv.ParseFloat(match[1], 64)
}

// checkBalances fails unless every transaction of TPC-B was applied whole.
func (b bench) checkBalances(s server) error {
	conn, err := pgx.Connect(b.ctx, s.url)
	if err != nil {
		return err
	}
	defer conn.Close(b.ctx)
	var accounts, tellers, branches, history int64
	err = conn.QueryRow(b.ctx, `SELECT (SELECT sum(abalance) FROM pgbench_accounts), (SELECT sum(tbalance) FROM pgbench_tellers),
		(SELECT sum(bbalance) FROM pgbench_branches), (SELECT sum(delta) FROM pgbench_history)`).Scan(&accounts, &tellers, &branches, &history)
	if err == nil && (accounts != history || tellers != history || branches != history) {
		return fmt.Errorf("the balances are %d, %d and %d, and the history sums to %d", accounts, tellers, branches, history)
	}
	return err
}
