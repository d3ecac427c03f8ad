package system

import (
	"context"
	"strings"
	"testing"

	"github.com/solidgo/solidgo/internal/testing/must"
	"github.com/solidgo/solidgo/solidtest"
)

func TestSetSQLSteersSortsAndUnions(t *testing.T) {
	ctx := context.Background()
	conn, err := solidtest.New(t).Conn(ctx)
	must.Succeed(t, err)
	defer conn.Close()
	_, err = conn.ExecContext(ctx, `CREATE TABLE crate (id INT PRIMARY KEY, a INT UNIQUE, b INT UNIQUE);
		INSERT INTO crate SELECT i, i, i FROM generate_series(1, 3000) i; SET SQL JOINPATHSPAN 5`)
	must.Succeed(t, err)
	run := func(setting, query string) string {
		_, err := conn.ExecContext(ctx, "SET SQL "+setting)
		must.Succeed(t, err)
		rows, err := conn.QueryContext(ctx, query)
		must.Succeed(t, err)
		var all strings.Builder
		for rows.Next() {
			var line string
			must.Succeed(t, rows.Scan(&line))
			all.WriteString(line + "\n")
		}
		must.Succeed(t, rows.Err())
		return all.String()
	}

	for setting, union := range map[string]bool{"DEFAULT": true, "YES": true, "NO": false, "YES COUNT 2": true, "YES COUNT 1": false} {
		plan := run("CONVERTORSTOUNIONS "+setting, "EXPLAIN SELECT * FROM crate WHERE id = 1 OR a = 2 OR b = 3")
		if strings.Contains(plan, "crate_a_key") != union {
			t.Errorf("CONVERTORSTOUNIONS %s gave:\n%s", setting, plan)
		}
	}
	for _, query := range []string{"SELECT id FROM crate ORDER BY a % 7, -b", "SELECT id FROM crate ORDER BY a % 7, -b LIMIT 40"} {
		want := run("SORTARRAYSIZE DEFAULT", query)
		for _, rows := range []string{"1", "50"} {
			if run("SORTARRAYSIZE "+rows, query) != want {
				t.Errorf("%s gives other rows in runs of %s", query, rows)
			}
		}
	}
}
