package main

import (
	"bytes"
	"context"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

type outcome struct {
	status        int
	out, messages string
}

func solidgoWith(input string, args ...string) outcome {
	var out, messages bytes.Buffer
	status := run(context.Background(), args, strings.NewReader(input), &out, &messages)
	return outcome{status, out.String(), messages.String()}
}

// succeed runs the command and returns its standard output.
func succeed(t *testing.T, args ...string) string {
	t.Helper()
	o := solidgoWith("", args...)
	if o.status != 0 {
		t.Fatalf("solidgo %q: status %d\n%s", args, o.status, o.messages)
	}
	return o.out
}

// fail runs the command, which must fail with each of the texts in its message.
func fail(t *testing.T, args []string, texts ...string) {
	t.Helper()
	o := solidgoWith("", args...)
	if o.status != statusFailed {
		t.Errorf("solidgo %q: status %d, want %d\n%s", args, o.status, statusFailed, o.messages)
	}
	contains(t, o.messages, texts...)
}

func query(t *testing.T, db, sql string) string {
	t.Helper()
	return succeed(t, db, "--format", "csv", "--raw", "--no-header", "-c", sql)
}

func contains(t *testing.T, got string, texts ...string) {
	t.Helper()
	for _, text := range texts {
		if !strings.Contains(got, text) {
			t.Errorf("%q is missing from:\n%s", text, got)
		}
	}
}

func equal(t *testing.T, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("got:\n%s\nwant:\n%s", got, want)
	}
}

func newDatabase(t *testing.T) string {
	return filepath.Join(t.TempDir(), "test.db") + "?durability=relaxed"
}

func newFile(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestUsage(t *testing.T) {
	for _, args := range [][]string{
		{"--nonsense"}, {"a.db", "SELECT 1"}, {"--format", "xml"}, {"dump"}, {"backup", "a.db"}, {"import", "a.db", "-"},
		{"import", "a.db", "a.csv", "--decimal", "x"}, {"import", "a.db", "a.csv", "--delimiter", "ab"}, {"-1", "--keep-going"},
	} {
		if o := solidgoWith("", args...); o.status != statusUsage || !strings.Contains(o.messages, "usage: solidgo") {
			t.Errorf("solidgo %q: status %d\n%s", args, o.status, o.messages)
		}
	}
	contains(t, solidgoWith("", "chek", "a.db").messages, `did you mean "check"?`)
	contains(t, solidgoWith("", "a.db", "SELECT 1").messages, "-c runs SQL")
	contains(t, succeed(t, "--help"), "dump", "import", "backup", "check")
	contains(t, succeed(t, "--version"), "solidgo version ")
}

// TestFlagsAndCommandsStay lists what scripts may rely on. A later release adds to it, and takes nothing away.
func TestFlagsAndCommandsStay(t *testing.T) {
	manual, err := os.ReadFile("../../docs/shell.md")
	if err != nil {
		t.Fatal(err)
	}
	for command, want := range map[string]string{
		"": "-c --command --dialect --encoding -x --expanded -f --file --format -h --help --keep-going --no-header -P --pset --raw --read-only " +
			"-v --set -1 --single-transaction --timing -U --user --version",
		"import": "--date-order --decimal --delimiter --empty-rows --encoding --fill -h --help --loose-quotes --no-header --null " +
			"--skip --skip-column --skip-line --text -U --user",
		"dump":   "-h --help --schema-only -U --user",
		"backup": "-h --help -U --user",
		"check":  "-h --help -U --user",
	} {
		var flags []string
		for _, listed := range regexp.MustCompile(`(?m)^ +(?:(-\w), )?(--[\w-]+)`).FindAllStringSubmatch(succeed(t, strings.Fields(command+" --help")...), -1) {
			flags = append(flags, strings.Fields(listed[1]+" "+listed[2])...)
		}
		equal(t, strings.Join(flags, " "), want)
		contains(t, string(manual), flags...)
	}
	empty := newFile(t, "empty.sql", "")
	for _, command := range []string{
		`\d`, `\dt`, `\dv`, `\di`, `\ds`, `\df`, `\dT`, `\dn`, `\du`, `\l`, `\format csv`, `\timing on`,
		`\i ` + empty, `\ir ` + empty, `\c dba`, `\echo x`, `\?`, `\q`,
		`\dm`, `\conninfo`, `\x`, `\t`, `\pset`, `\o`, `\set`, `\unset x`, `\qecho x`, `\warn x`, `\p`, `\r`, `\copy (SELECT 1) to stdout`,
	} {
		succeed(t, "-c", command)
		contains(t, string(manual), "`"+strings.Fields(command)[0])
	}
}

func TestLogin(t *testing.T) {
	db := newDatabase(t)
	succeed(t, db, "-c", "CREATE TABLE t (open INT, hidden INT); CREATE TABLE private (x INT); CREATE USER ann PASSWORD 'a'; GRANT SELECT (open) ON t TO ann; ALTER USER dba PASSWORD 'd'")
	t.Setenv(passwordVariable, "")
	fail(t, []string{db, "-c", "SELECT 1"}, "28P01", passwordVariable)
	t.Setenv(passwordVariable, "d")
	equal(t, query(t, db, "SELECT current_user"), "dba\n")
	t.Setenv(passwordVariable, "a")
	shown := succeed(t, db, "-U", "ann", "-c", `\d`, "-c", `\d t`)
	if !strings.Contains(shown, "open") || strings.Contains(shown, "hidden") || strings.Contains(shown, "private") {
		t.Errorf("ann is shown:\n%s", shown)
	}
	fail(t, []string{db, "-U", "ann", "-c", `\d private`}, "42501")
	fail(t, []string{"dump", db, "-U", "ann"}, "42501")
}

func TestBackupAndCheck(t *testing.T) {
	db, backup := newDatabase(t), filepath.Join(t.TempDir(), "backup.db")
	for _, args := range [][]string{{"check", db}, {"dump", db}, {"backup", db, backup}} {
		fail(t, args, "test.db")
	}
	succeed(t, db, "-c", "CREATE TABLE t AS SELECT n, 'needle' AS word FROM generate_series(1, 100) n")
	succeed(t, "backup", db, backup)
	equal(t, succeed(t, "check", backup), "ok\n")
	equal(t, query(t, backup, "SELECT count(*) FROM t"), "100\n")

	data, err := os.ReadFile(backup)
	if err != nil {
		t.Fatal(err)
	}
	fail(t, []string{"check", newFile(t, "damaged.db", strings.ReplaceAll(string(data), "needle", "noodle"))}, "XX001")
}

// cancelOnWrite ends a context when the first result is printed.
type cancelOnWrite func()

func (cancel cancelOnWrite) Write(p []byte) (int, error) {
	cancel()
	return len(p), nil
}

func TestInterruptStopsAScriptThatWaitsForInput(t *testing.T) {
	db := newDatabase(t)
	ctx, cancel := context.WithCancel(t.Context())
	in, feed := io.Pipe()
	defer feed.Close()
	go io.WriteString(feed, "CREATE TABLE t (x INT); BEGIN; INSERT INTO t VALUES (1); SELECT 1;\n")
	if status := run(ctx, []string{db}, in, cancelOnWrite(cancel), io.Discard); status != statusInterrupted {
		t.Errorf("status %d", status)
	}
	equal(t, query(t, db, "SELECT count(*) FROM t"), "0\n")
}
