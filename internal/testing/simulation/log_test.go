package simulation

import (
	"cmp"
	"slices"
	"strings"
	"testing"

	"github.com/solidgo/solidgo/internal/engine"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/storage/vfs"
	"github.com/solidgo/solidgo/internal/testing/must"
)

func logBytes(t *testing.T, disk vfs.FS) (total int) {
	for _, name := range logFiles {
		total += len(readFile(t, disk, name))
	}
	return total
}

// A large transaction has its pieces evicted twice, by a checkpoint and by the closing of the handle,
// and rolls back into them. Wherever the power goes, it must be there whole or not at all.
func TestEvictedPiecesSurviveEachPowerCut(t *testing.T) {
	t.Parallel()
	base := vfs.NewFaulty()
	_, setup := open(t, options(base))
	setup.run(t, "CREATE TABLE big (n INT, s TEXT); CREATE TABLE other (s TEXT); INSERT INTO other VALUES (''); CHECKPOINT")
	for cut, committed := 1, false; !committed; cut++ {
		disk := base.Clone()
		o := options(disk)
		o.CheckpointBytes = 16 << 10
		db, err := engine.Open(o)
		must.Succeed(t, err)
		idle, busy := connect(t, db, engine.SessionOptions{}), connect(t, db, engine.SessionOptions{})
		disk.CutPowerAfter(cut)
		err = cmp.Or(
			idle.exec("BEGIN; INSERT INTO big VALUES (1, repeat('a', 70000)); SAVEPOINT p; INSERT INTO big VALUES (2, repeat('b', 70000))"),
			busy.exec(strings.Repeat("UPDATE other SET s = repeat('x', 100000); CHECKPOINT;", 3)),
			idle.exec("ROLLBACK TO p; INSERT INTO big VALUES (3, repeat('c', 140000))"),
			db.Close(),
			idle.exec("INSERT INTO big VALUES (4, 'd'); COMMIT"))
		committed = err == nil
		_, s := open(t, options(disk.Crash(uint64(cut))))
		must.Succeed(t, s.Check(ctx))
		got, err := s.query("SELECT n, length(s), right(s, 1) FROM big ORDER BY n")
		if err != nil || !slices.Equal(got, []string{"1|70000|a", "3|140000|c", "4|1|d"}) && (committed || got != nil) {
			t.Fatalf("after cut %d: %q, %v", cut, got, err)
		}
	}
}

func TestIdleTransactionDoesNotHoldTheLog(t *testing.T) {
	t.Parallel()
	for _, rows := range []string{"2", "20"} { // the second needs a temporary file
		disk := vfs.NewFaulty()
		o := options(disk)
		o.CheckpointBytes = 128 << 10
		db, busy := open(t, o)
		idle := connect(t, db, engine.SessionOptions{})
		defer idle.Close()
		busy.run(t, "CREATE TABLE big (n INT, s TEXT); CREATE TABLE other AS SELECT '' AS s")
		idle.run(t, "BEGIN; INSERT INTO big SELECT n, repeat(chr(64 + n), 70000) FROM generate_series(1, "+rows+") n")
		if rows == "20" {
			disk.FailNth(vfs.OpOpen, 1) // the next checkpoint is to try again
		}
		busy.run(t, strings.Repeat("UPDATE other SET s = repeat('x', 100000); CHECKPOINT;", 40))
		if size := logBytes(t, disk); size > 512<<10 {
			t.Errorf("beside %s rows the log has %d bytes", rows, size)
		}
		idle.run(t, "COMMIT")
		_, s := open(t, options(disk.Crash(1)))
		s.want(t, "SELECT count(*) FROM big WHERE s = repeat(chr(64 + n), 70000)", rows)
	}
}

func TestFailureToMakeTheLogIsTriedAgain(t *testing.T) {
	t.Parallel()
	for _, first := range []string{
		"INSERT INTO t (s) VALUES ('first')",
		"INSERT INTO t (s) VALUES (repeat('a piece', 20000))",
		"CREATE TABLE u (id SERIAL PRIMARY KEY)",
	} {
		for _, fault := range []struct {
			op vfs.Op
			n  int
		}{{vfs.OpOpen, 1}, {vfs.OpOpen, 2}, {vfs.OpWrite, 1}, {vfs.OpWrite, 2}, {vfs.OpSync, 1}, {vfs.OpSync, 2}, {vfs.OpSyncDir, 1}} {
			disk := vfs.NewFaulty()
			db, s := open(t, options(disk))
			s.run(t, "CREATE TABLE t (id SERIAL PRIMARY KEY, s TEXT)")
			must.Succeed(t, connect(t, db, engine.SessionOptions{}).Close()) // with no handle, that removes the log
			disk.FailNth(fault.op, fault.n)
			wantCode(t, s.exec(first), sqlerr.IOError)
			must.Succeed(t, db.Err())
			s.run(t, first+"; INSERT INTO t (s) VALUES ('kept')")
			_, s = open(t, options(disk.Crash(1)))
			must.Succeed(t, s.Check(ctx))
			s.run(t, "INSERT INTO t (s) VALUES ('kept')")
			s.want(t, "SELECT count(*) FROM t WHERE s = 'kept'", "2")
		}
	}
}

// So many commits come first that only the sync of the log can notice.
func TestBusyWriterNoticesDeletedFiles(t *testing.T) {
	t.Parallel()
	for _, name := range allFiles {
		disk := vfs.NewFaulty()
		db, err := engine.Open(options(disk))
		must.Succeed(t, err)
		s := connect(t, db, engine.SessionOptions{})
		s.run(t, "CREATE TABLE t (n INT)")
		for range 300 {
			s.run(t, "INSERT INTO t VALUES (1)")
		}
		must.Succeed(t, cmp.Or(disk.Remove(name), disk.SyncDir(name)))
		if err = s.exec("INSERT INTO t VALUES (1)"); name == dataFile {
			wantCode(t, err, sqlerr.IOError)
			continue
		}
		must.Succeed(t, err)
		_, s = open(t, options(disk.Crash(1)))
		s.want(t, "SELECT count(*) FROM t", "301")
	}
}

func TestCloseReportsRelaxedCommitsToADeletedFile(t *testing.T) {
	disk := vfs.NewFaulty()
	db, err := engine.Open(options(disk))
	must.Succeed(t, err)
	s := connect(t, db, engine.SessionOptions{Relaxed: true})
	s.run(t, "CREATE TABLE t (n INT)")
	for range 300 {
		s.run(t, "INSERT INTO t VALUES (1)")
	}
	must.Succeed(t, disk.Remove(dataFile))
	s.run(t, "INSERT INTO t VALUES (1)")
	wantCode(t, cmp.Or(s.Close(), db.Close()), sqlerr.IOError)
}
