package simulation

import (
	"fmt"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/solidgo/solidgo/internal/storage/vfs"
	"github.com/solidgo/solidgo/internal/testing/must"
)

// TestPowerCutAfterScript cuts the power at the end of each script, with any transaction still open.
func TestPowerCutAfterScript(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ name, script, query, want string }{
		{"a key too long for an index whose drop is undone", `
			CREATE TABLE t (s TEXT); CREATE INDEX i ON t (s); INSERT INTO t VALUES ('short');
			BEGIN; DROP INDEX i; UPDATE t SET s = repeat('x', 3000); UPDATE t SET s = 'again'; CHECKPOINT`,
			"SELECT s FROM t WHERE s = 'short'", "short"},
		{"a committed draw", "CREATE SEQUENCE s; SELECT nextval('s'); SELECT nextval('s')", "SELECT nextval('s')", "3"},
		{"a savepoint inside a piece of the log, across a checkpoint", `
			CREATE TABLE t (n INT PRIMARY KEY, s TEXT);
			BEGIN; INSERT INTO t VALUES (1, repeat('a', 50000)); SAVEPOINT p;
			INSERT INTO t SELECT n, repeat('b', 50000) FROM generate_series(2, 9) n; CHECKPOINT;
			ROLLBACK TO p; CHECKPOINT; INSERT INTO t VALUES (2, 'c'); COMMIT`,
			"SELECT n, length(s) FROM t ORDER BY n", "1|50000;2|1"},
	} {
		t.Run(c.name, func(t *testing.T) {
			disk := vfs.NewFaulty()
			_, s := open(t, options(disk))
			s.run(t, c.script)
			for seed := range uint64(10) {
				_, s := open(t, options(disk.Crash(seed)))
				must.Succeed(t, s.Check(ctx))
				s.want(t, c.query, c.want)
			}
		})
	}
}

func TestReadOnlyBackupBesideTemporaryWrites(t *testing.T) {
	t.Parallel()
	disk := vfs.NewFaulty()
	_, s := open(t, options(disk))
	s.run(t, "CREATE GLOBAL TEMPORARY TABLE mine (n INT); CREATE TABLE t AS SELECT 1 AS n")
	o := options(disk.Clone())
	o.ReadOnly = true
	db, s := open(t, o)
	s.run(t, "INSERT INTO mine SELECT n FROM generate_series(1, 2000) n")
	var stop atomic.Bool
	var writer sync.WaitGroup
	defer writer.Wait()
	defer stop.Store(true)
	writer.Go(func() {
		for !stop.Load() {
			if err := s.exec("UPDATE mine SET n = n + 1"); err != nil {
				t.Error(err)
				return
			}
		}
	})
	for i := range 20 {
		backup := options(o.FS)
		backup.Path = fmt.Sprint("backup", i)
		must.Succeed(t, db.Backup(ctx, backup.Path))
		_, restored := open(t, backup)
		must.Succeed(t, restored.Check(ctx))
		restored.want(t, "SELECT n FROM t", "1")
	}
}
