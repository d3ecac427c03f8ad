//go:build unix

package clients

import (
	"strings"
	"testing"
)

// With a fixed seed each client makes the same changes on both servers, in whatever order they commit.
func TestPgbenchKeepsTheSameBooks(t *testing.T) {
	agree(t, func(t *testing.T, db database) string {
		db.tool(t, "pgbench", "--initialize", "--foreign-keys", "--quiet")
		for _, mode := range []string{"simple", "extended", "prepared"} {
			for _, script := range []string{"--builtin=tpcb-like", "--builtin=select-only"} {
				db.bench(t, "--protocol="+mode, script)
			}
		}
		db.bench(t, "--protocol=prepared", "--file=pipeline.pgbench")
		return db.psql(t, `
			SELECT count(*), sum(abalance), sum(aid::bigint * abalance), max(octet_length(filler)) FROM pgbench_accounts;
			SELECT tid, tbalance FROM pgbench_tellers ORDER BY tid;
			SELECT bid, bbalance FROM pgbench_branches;
			SELECT count(*), sum(delta) FROM pgbench_history;
			\d pgbench_accounts`)
	})
}

func (db database) bench(t *testing.T, args ...string) {
	t.Helper()
	report := db.tool(t, "pgbench", append(args, "--client=4", "--transactions=50", "--random-seed=7")...)
	if !strings.Contains(report, "actually processed: 200/200") || strings.Contains(report, "error") {
		t.Fatalf("pgbench %v on %s:\n%s", args, db.server.name, report)
	}
}
