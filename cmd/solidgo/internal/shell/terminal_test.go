package shell

import (
	"io"
	"net"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/peterh/liner"

	"github.com/solidgo/solidgo"
	"github.com/solidgo/solidgo/cmd/solidgo/internal/client"
	"github.com/solidgo/solidgo/cmd/solidgo/internal/output"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/testing/must"
	"github.com/solidgo/solidgo/solidserver"
)

// onBothConnections runs a test with a database in this process, and with one behind a server.
func onBothConnections(t *testing.T, d dialect.Dialect, test func(t *testing.T, s *Shell, screen *strings.Builder)) {
	with := func(t *testing.T, conn client.Conn, err error) {
		must.Succeed(t, err)
		screen := new(strings.Builder)
		s := &Shell{Conn: conn, Out: screen, Messages: screen, Printer: output.NewPrinter(screen, screen, output.Options{Format: output.CSV})}
		defer s.Close()
		test(t, s, screen)
	}
	config := solidgo.Config{Path: ":memory:", Dialect: solidgo.Dialect(d)}
	t.Run("embedded", func(t *testing.T) {
		conn, err := client.Open(t.Context(), config)
		with(t, conn, err)
	})
	t.Run("remote", func(t *testing.T) {
		connector, err := solidgo.NewConnector(config)
		must.Succeed(t, err)
		defer connector.Close()
		server, err := solidserver.New(connector, solidserver.Config{AdminPassword: "p"})
		must.Succeed(t, err)
		defer server.Close()
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		must.Succeed(t, err)
		go server.Serve(listener)
		conn, err := client.Dial(t.Context(), "postgres://dba:p@"+listener.Addr().String(), client.Login{Dialect: d.String()})
		with(t, conn, err)
	})
}

// typist answers each prompt with the next of its lines, and then with Ctrl-D.
type typist struct {
	screen io.Writer
	lines  []string
}

func (*typist) AppendHistory(string) {}

func (*typist) Suspend(work func() error) error { return work() }

func (ty *typist) Prompt(prompt string) (string, error) {
	if len(ty.lines) == 0 {
		return "", io.EOF
	}
	line := ty.lines[0]
	ty.lines = ty.lines[1:]
	if io.WriteString(ty.screen, prompt+line+"\n"); line == "^C" {
		return "", liner.ErrPromptAborted
	}
	return line, nil
}

func TestSession(t *testing.T) {
	const session = `solidgo=> CREATE TABLE t (s TEXT);
OK
solidgo=> INSERT INTO t -- one row
solidgo-> VALUES ('a
solidgo'> b');
1 row inserted
solidgo=> DROP TABLE t
solidgo-> ^C
solidgo=> CREATE USER ann
solidgo-> IDENTIFIED BY xyzzy;
OK
solidgo=> SELECT 1 / 0; DROP TABLE t;
error: division by zero (SQLSTATE 22012)
solidgo=> BEGIN; SELECT count(*) FROM t;
OK
count
1
(1 row)
solidgo=*> DELETE FROM t
`
	const kept = "CREATE TABLE t (s TEXT);\nINSERT INTO t VALUES (E'a\\nb');\nSELECT 1 / 0; DROP TABLE t;\nBEGIN; SELECT count(*) FROM t;\n"
	replay(t, dialect.Solid, session+"\nnote: the open transaction is rolled back\n", kept)
}

// replay types what follows each prompt of a session, and compares the screen and the history.
func replay(t *testing.T, d dialect.Dialect, session, kept string) {
	onBothConnections(t, d, func(t *testing.T, s *Shell, screen *strings.Builder) {
		ty := &typist{screen: screen}
		for line := range strings.Lines(session) {
			if _, typed, isInput := strings.Cut(line, "> "); isInput {
				ty.lines = append(ty.lines, strings.TrimSuffix(typed, "\n"))
			}
		}
		path := filepath.Join(t.TempDir(), "history")
		must.Succeed(t, (&terminal{Shell: s, editor: ty, history: history{path}}).loop(t.Context()))
		if _, got, _ := strings.Cut(screen.String(), "\n"); got != session {
			t.Errorf("the screen shows:\n%s", got)
		}
		if got, err := os.ReadFile(path); err != nil || string(got) != kept {
			t.Errorf("the history has (%v):\n%s", err, got)
		}
	})
}

func TestFailedTransaction(t *testing.T) {
	replay(t, dialect.Postgres, `solidgo=> BEGIN;
OK
solidgo=*> SELECT 1 / 0
solidgo-*> \g
error: division by zero (SQLSTATE 22012)
solidgo=!> \c postgres://dba:xyzzy@127.0.0.1:1
error: a new connection would roll back the open transaction; end that first
solidgo=!> COMMIT;
The transaction had failed, and is rolled back.
solidgo=> \x
expanded is on

`, "BEGIN;\nSELECT 1 / 0 \\g\nCOMMIT;\n\\x\n")
}

func TestEditor(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("its editor is a command of sh")
	}
	t.Setenv("PSQL_EDITOR", `edit() { if grep -q old "$1"; then text=$(sed s/old/new/ "$1"); echo "$text" >"$1"; fi; }; edit`)
	replay(t, dialect.Solid, `solidgo=> SELECT 'old' AS a;
a
old
(1 row)
solidgo=> \e
a
new
(1 row)
solidgo=> \e
solidgo=> SELECT 'old' \e
solidgo-> AS b;
b
new
(1 row)

`, "SELECT 'old' AS a;\n\\e\nSELECT 'new' AS a;\n\\e\nSELECT 'old' \\e\nSELECT 'new' AS b;\n")
}

func TestLostConnectionIsReplaced(t *testing.T) {
	onBothConnections(t, dialect.Solid, func(t *testing.T, s *Shell, screen *strings.Builder) {
		ty := &typist{screen, []string{
			"CREATE TABLE t (a INT); BEGIN; INSERT INTO t VALUES (1);", "SELECT pg_terminate_backend(pg_backend_pid()), pg_sleep(60);", "SELECT count(*) FROM t;",
		}}
		must.Succeed(t, (&terminal{Shell: s, editor: ty}).loop(t.Context()))
		if !regexp.MustCompile(`(?s)57P01.*connected anew.*\nsolidgo=> SELECT count.*\ncount\n0\n`).MatchString(screen.String()) {
			t.Errorf("the screen shows:\n%s", screen)
		}
	})
}

func TestCompletion(t *testing.T) { onBothConnections(t, dialect.Solid, testCompletion) }

func testCompletion(t *testing.T, s *Shell, _ *strings.Builder) {
	must.Succeed(t, s.Set("limit", "3"))
	if err := client.Run(t.Context(), s.Conn, `CREATE TABLE orders (total INT, "Toll Fee" INT); CREATE SCHEMA hr; CREATE TABLE hr.żuk (tonnage INT)`); err != nil {
		t.Fatal(err)
	}
	for typed, want := range map[string]string{
		"sele|":                      "select",
		"SELE|":                      "SELECT",
		"select * from or|":          "orders",
		"select * from hr.ż|":        `"żuk"`,
		"select o.to| from orders o": `"Toll Fee",total`,
		`select "tol| from orders`:   `"Toll Fee"`,
		"select ton| from orders":    "",
		"select :li|":                "limit",
		`\pset nu|`:                  "null",
		`\tim|`:                      `\timing`,
		`\d or|`:                     "orders",
	} {
		before, after, _ := strings.Cut(typed, "|")
		_, words, tail := s.Complete(t.Context(), "", before+after, len([]rune(before)))
		if got := strings.Join(words, ","); got != want || tail != after {
			t.Errorf("%s gives %q before %q, want %q", typed, got, tail, want)
		}
	}
}
