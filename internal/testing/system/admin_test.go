package system

import (
	"context"
	"database/sql"
	"log/slog"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/solidgo/solidgo"
	"github.com/solidgo/solidgo/internal/storage/vfs"
	"github.com/solidgo/solidgo/internal/testing/dbtest"
	"github.com/solidgo/solidgo/internal/testing/must"
)

// recorder keeps what is logged, without times.
type recorder struct {
	mu   sync.Mutex
	text strings.Builder
}

func (r *recorder) Write(b []byte) (int, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.text.Write(b)
}

func (r *recorder) String() string {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.text.String()
}

func (r *recorder) take() string {
	r.mu.Lock()
	defer r.mu.Unlock()
	defer r.text.Reset()
	return r.text.String()
}

func (r *recorder) logger() *slog.Logger {
	return slog.New(slog.NewTextHandler(r, &slog.HandlerOptions{ReplaceAttr: func(_ []string, a slog.Attr) slog.Attr {
		if a.Key == slog.TimeKey || a.Key == slog.LevelKey || a.Key == "duration" || a.Key == "connection" {
			return slog.Attr{}
		}
		return a
	}}))
}

func (r *recorder) expect(t *testing.T, lines ...string) {
	t.Helper()
	if got, want := strings.TrimSpace(r.take()), strings.Join(lines, "\n"); got != want {
		t.Errorf("the log has:\n%s\nwant:\n%s", got, want)
	}
}

func openConfig(t *testing.T, config solidgo.Config) *sql.DB {
	t.Helper()
	connector, err := solidgo.NewConnector(config)
	must.Succeed(t, err)
	db := sql.OpenDB(connector)
	t.Cleanup(func() { must.Succeed(t, db.Close()) })
	return db
}

// answer returns the TEXT of a command that succeeds.
func answer(t *testing.T, q dbtest.Querier, command string) string {
	t.Helper()
	rows, err := q.QueryContext(t.Context(), `ADMIN COMMAND '`+command+`'`)
	must.Succeed(t, err)
	defer rows.Close()
	var lines []string
	for rows.Next() {
		var rc int
		var text string
		if must.Succeed(t, rows.Scan(&rc, &text)); rc != 0 {
			t.Errorf("%s: RC %d, %s", command, rc, text)
		}
		lines = append(lines, text)
	}
	must.Succeed(t, rows.Err())
	return strings.Join(lines, "\n")
}

func expectMatch(t *testing.T, got, pattern string) {
	t.Helper()
	if !regexp.MustCompile(pattern).MatchString(got) {
		t.Errorf("%q does not match %q", got, pattern)
	}
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("%s never happened", what)
		}
	}
}

func TestStatementTraces(t *testing.T) {
	var log recorder
	db := openConfig(t, solidgo.Config{Path: "memory:traces", Logger: log.logger()})
	dbtest.Exec(t, db, `CREATE TABLE t (n INT PRIMARY KEY); CREATE USER ann IDENTIFIED BY pw; ADMIN COMMAND 'trace on sql'`)
	log.expect(t)
	dbtest.Exec(t, db, `INSERT INTO t VALUES (1), (?)`, 2)
	dbtest.ExpectRows(t, db, "1, 2", `SELECT n FROM t`)
	dbtest.ExpectCode(t, dbtest.ExecError(db, `SELECT 1 / 0`), "22012")
	dbtest.Exec(t, db, `ADMIN COMMAND 'trace off'; ADMIN COMMAND 'monitor on user ann'`)
	ann := dbtest.Open(t, "memory:traces?user=ann&password=pw", `SELECT 2`)
	dbtest.Exec(t, db, `SELECT 3`)
	must.Succeed(t, ann.Close())
	log.expect(t,
		`msg=statement user=dba sql="INSERT INTO t VALUES (1), (?)" rows=2`,
		`msg=statement user=dba sql="SELECT n FROM t" rows=2`,
		`msg=statement user=dba sql="SELECT 1 / 0" rows=0 error="solidgo: division by zero (SQLSTATE 22012)"`,
		`msg=connected user=ann`, `msg=statement user=ann sql="SELECT 2" rows=0`, `msg=disconnected user=ann`)

	conn, path := dbtest.Conn(t, db), filepath.Join(t.TempDir(), "info.txt")
	dbtest.Exec(t, db, `ADMIN COMMAND 'monitor off'`)
	dbtest.Exec(t, conn, `SET SQL INFO ON LEVEL 2`)
	dbtest.Exec(t, conn, `SELECT n FROM t WHERE n = 1`)
	dbtest.Exec(t, db, `SELECT 4`)
	expectMatch(t, log.take(), `^msg=plan user=dba plan=.*t_pkey.*\nmsg=statement .* WHERE n = 1" rows=0\n$`)
	dbtest.Exec(t, conn, `SET SQL INFO ON FILE '`+path+`' LEVEL 1`)
	dbtest.Exec(t, conn, `SELECT 5`)
	dbtest.Exec(t, conn, `SET SQL INFO OFF`)
	dbtest.Exec(t, conn, `SELECT 6`)
	written, err := os.ReadFile(path)
	must.Succeed(t, err)
	expectMatch(t, string(written), `statement sql="SELECT 5" duration=\S+ rows=0\n$`)
	log.expect(t)
}

func TestRoutineTraces(t *testing.T) {
	var log recorder
	db := openConfig(t, solidgo.Config{Path: ":memory:", Logger: log.logger()})
	dbtest.Exec(t, db, `CREATE TABLE t (n INT); CREATE USER ann IDENTIFIED BY pw;
		CREATE TRIGGER loud ON t AFTER INSERT BEGIN WRITETRACE('row ' || new.n); END;
		CREATE PROCEDURE triple(i INT) RETURNS (j INT)
		BEGIN
		  j := 3 * i;
		  WRITETRACE(j);
		END;
		ADMIN COMMAND 'usertrace on user ann procedure triple'; CALL triple(1); INSERT INTO t VALUES (1)`)
	log.expect(t)
	dbtest.Exec(t, db, `ADMIN COMMAND 'utrc on user DBA table T'; INSERT INTO t VALUES (2); ADMIN COMMAND 'utrc off user dba table t'; INSERT INTO t VALUES (3);
		ADMIN COMMAND 'utrc on user dba trigger loud'; INSERT INTO t VALUES (4);
		ADMIN COMMAND 'proctrace on user dba procedure triple'; CALL triple(2); ADMIN COMMAND 'ptrc off user dba procedure triple'; CALL triple(3)`)
	const step = `msg=proctrace user=dba procedure=triple text=`
	log.expect(t, `msg=usertrace user=dba trigger=loud text="row 2"`, `msg=usertrace user=dba trigger=loud text="row 4"`,
		step+`"start of procedure \"triple\""`, step+`"i := 2"`, step+`"0003: j := 3 * i;"`, step+`"j := 6"`,
		step+`"0004: WRITETRACE(j);"`, step+`"0005: END"`, step+`"end of procedure \"triple\""`)
}

func TestPasswordsAreNeverShown(t *testing.T) {
	var log recorder
	db := openConfig(t, solidgo.Config{Path: "memory:secrets", Logger: log.logger()})
	dbtest.Exec(t, db, `ADMIN COMMAND 'trace on sql info 4'; ADMIN COMMAND 'monitor on';`+awaitCall)
	failed := listen(t, t.Context(), db, "sys_event_sacfailed")
	dbtest.Exec(t, db, `CREATE USER ann IDENTIFIED BY hunter2`)
	dbtest.Exec(t, db, `alter user ann password 'hunter2'`)
	dbtest.Exec(t, db, `CREATE PROCEDURE enrol(name TEXT, word TEXT = 'hunter2') BEGIN
		EXEC SQL EXECDIRECT 'CREATE USER ' || name || ' IDENTIFIED BY ' || word; END;
		CREATE PROCEDURE outer_call BEGIN CALL enrol('cy', 'hunter2'); END`)
	dbtest.Exec(t, db, `ADMIN COMMAND 'proctrace on user dba procedure enrol'; ADMIN COMMAND 'proctrace on user dba procedure outer_call'`)
	dbtest.Exec(t, db, `CALL enrol('bob', 'hunter2'); CALL outer_call`)
	dbtest.Exec(t, db, `EXEC enrol 2468013579`)
	dbtest.ExpectCode(t, dbtest.ExecError(db, `SET password=hunter2`), "42704")
	dbtest.Exec(t, db, `START AFTER COMMIT NONUNIQUE CREATE USER ann IDENTIFIED BY hunter2`)
	_, err, _ := failed()
	must.Succeed(t, err)
	dbtest.ExpectCode(t, dbtest.Open(t, "memory:secrets?user=hunter2&password=hunter2").Ping(), "28P01")
	done := dbtest.StartWaiting(t, t.Context(), db, `CALL await(1); CREATE USER dee IDENTIFIED BY hunter2`)
	report := filepath.Join(t.TempDir(), "report.txt")
	shown := answer(t, db, "sqllist top 5") + answer(t, db, "report "+report)
	expectMatch(t, shown, `^dba id=\d+ time=\S+ CALL await \[withheld\]`)
	dbtest.Exec(t, db, `POST EVENT never`)
	must.Succeed(t, <-done)
	written, err := os.ReadFile(report)
	must.Succeed(t, err)
	expectMatch(t, string(written), `(?s)Running: CALL await .*background job failed.*login failed`)
	expectMatch(t, log.String(), `(?s)CREATE USER ann \[withheld\].*text="word \[withheld\]"`)
	if all := shown + string(written) + log.String(); strings.Contains(all, "hunter2") || strings.Contains(all, "2468013579") {
		t.Errorf("a password is in:\n%s", all)
	}
}

type panickingHandler struct{ slog.Handler }

func (panickingHandler) Enabled(context.Context, slog.Level) bool  { return true }
func (panickingHandler) Handle(context.Context, slog.Record) error { panic("no log today") }

func TestPanickingHandlerFailsNothing(t *testing.T) {
	db := openConfig(t, solidgo.Config{Path: ":memory:", Logger: slog.New(panickingHandler{})})
	failed := listen(t, t.Context(), db, "sys_event_sacfailed")
	dbtest.Exec(t, db, `ADMIN COMMAND 'trace on'`)
	dbtest.Exec(t, db, `START AFTER COMMIT NONUNIQUE SELECT 1 / 0`)
	_, err, _ := failed()
	must.Succeed(t, err)
	expectMatch(t, answer(t, db, "messages warnings 1"), `WARN background job failed .*division by zero`)
}

func TestBackgroundFailuresAreLogged(t *testing.T) {
	var log recorder
	disk := vfs.NewFaulty()
	connector, err := solidgo.NewConnector(solidgo.Config{Path: "test.db", Logger: log.logger()})
	must.Succeed(t, err)
	dbtest.OnFS(connector, disk, 4<<10)
	db := sql.OpenDB(connector)
	defer db.Close()
	dbtest.Exec(t, db, `ADMIN COMMAND 'checkpointing off'; CREATE TABLE t AS SELECT n FROM generate_series(1, 5000) n`)
	dbtest.ExpectRows(t, db, "0 0", `ADMIN COMMAND 'pmon -r checkpoints'`)
	disk.FailNth(vfs.OpWrite, 1)
	dbtest.Exec(t, db, `ADMIN COMMAND 'checkpointing on'`)
	eventually(t, "the failure of a checkpoint", func() bool { return strings.Contains(log.String(), `msg="checkpoint failed"`) })
	disk.CutPowerAfter(1)
	if dbtest.ExecError(db, `INSERT INTO t VALUES (0)`) == nil {
		t.Error("a commit succeeded without a disk")
	}
	eventually(t, "the failure of the log", func() bool { return strings.Contains(log.String(), "stopped accepting writes") })
	expectMatch(t, answer(t, db, "messages errors"), `ERROR checkpoint failed`)
}

func TestThrowOutEndsARunningStatement(t *testing.T) {
	db := dbtest.Open(t, ":memory:", awaitCall, `CREATE PROCEDURE spin BEGIN DECLARE n INT; UPDATE t SET n = 1; WHILE TRUE LOOP n := 1; END LOOP END`)
	operator := dbtest.Conn(t, db)
	for _, ctx := range []context.Context{context.Background(), t.Context()} {
		for _, text := range []string{
			`CALL await(1)`, `SELECT pg_sleep(1000)`, `CALL spin`, `SET statement_timeout = '1h'; CALL await(1)`,
			`SELECT count(*) FROM generate_series(1, 1000000) a, generate_series(1, 1000000) b WHERE a + b < 0`,
		} {
			done := make(chan error, 1)
			go func() {
				var n int
				done <- db.QueryRowContext(ctx, text).Scan(&n)
			}()
			var running []string
			eventually(t, text, func() bool {
				running = regexp.MustCompile(`^dba id=(\d+) time\S+ (.*)$`).FindStringSubmatch(answer(t, operator, "sqllist"))
				return running != nil && running[2] == text
			})
			dbtest.ExpectRows(t, operator, "0 1 connection thrown out", `ADMIN COMMAND 'throwout `+running[1]+`'`)
			dbtest.ExpectCode(t, <-done, "57P01")
			dbtest.ExpectRows(t, db, "0", `SELECT n FROM t FOR UPDATE NOWAIT`)
		}
	}
}

func TestCommandsShowRealFigures(t *testing.T) {
	folder := t.TempDir()
	path, samples := filepath.Join(folder, "app.db"), filepath.Join(folder, "samples.csv")
	db := dbtest.Conn(t, dbtest.Open(t, path, `CREATE TABLE t AS SELECT n FROM generate_series(1, 9000) n`))
	answer(t, db, "makecp")
	eventually(t, "the checkpoint", func() bool { return answer(t, db, "info cptime") != "" })
	answer(t, db, "par general.backupdirectory="+folder)
	answer(t, db, "backup -s")
	info, err := os.Stat(path)
	must.Succeed(t, err)
	var id string
	must.Succeed(t, db.QueryRowContext(t.Context(), `SELECT CAST(pg_backend_pid() AS TEXT)`).Scan(&id))
	for command, pattern := range map[string]string{
		"?":           `(?m)^backup \(bak\) \[-s\]`,
		"version":     `^SolidGo \S+, go1`,
		"pid":         `^` + strconv.Itoa(os.Getpid()) + `$`,
		"userid":      `^` + id + `$`,
		"info dbsize": `^` + strconv.FormatInt(info.Size(), 10) + `$`,
		"info":        `(?m)^bcktime: 2\d+-`,
		"filespec":    `app\.db: \d+ bytes, \d+% full$`,
		"memory":      `^Page cache: [1-9]\d* of 268435456 bytes\nGo runtime, whole process: [1-9]`,
		"status":      `Connections: 1 open, 1 logins, 0 failed`,
		"backuplist":  `SUCCESS .*app\.2\.db$`,
		"messages 1":  `^[^\n]* INFO backup completed[^\n]*$`,
		"pmon sql":    `^sql_calls: [\d.]+/s$`,
		"ec all":      `(?m)^XX001 data corrupted$`,
		"ul -l dba":   `(?s)^dba id=` + id + ` type=client .*Transaction: none.*Catalog: dba.*Lock timeout: 30s`,
	} {
		expectMatch(t, answer(t, db, command), pattern)
	}
	answer(t, db, `pmon diff start "`+samples+`" 1`)
	eventually(t, "sampling", func() bool {
		written, _ := os.ReadFile(samples)
		return regexp.MustCompile(`^time_ms,cache.*\n\d+,.*\n`).Match(written)
	})
}
