package shell

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/peterh/liner"

	"github.com/solidgo/solidgo"
	"github.com/solidgo/solidgo/cmd/solidgo/internal/client"
	"github.com/solidgo/solidgo/cmd/solidgo/internal/output"
)

func newShell(t *testing.T, screen io.Writer) *Shell {
	conn, err := client.Open(t.Context(), solidgo.Config{Path: ":memory:"})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { conn.Close() })
	return &Shell{Conn: conn, Out: screen, Messages: screen, Printer: output.NewPrinter(screen, screen, output.Options{Format: output.CSV})}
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
	var screen strings.Builder
	ty := &typist{screen: &screen}
	for line := range strings.Lines(session) {
		if _, typed, isInput := strings.Cut(line, "> "); isInput {
			ty.lines = append(ty.lines, strings.TrimSuffix(typed, "\n"))
		}
	}
	path := filepath.Join(t.TempDir(), "history")
	if err := (&terminal{Shell: newShell(t, &screen), editor: ty, history: history{path}}).loop(t.Context()); err != nil {
		t.Fatal(err)
	}
	if _, got, _ := strings.Cut(screen.String(), "\n"); got != session+"\nnote: the open transaction is rolled back\n" {
		t.Errorf("the screen shows:\n%s", got)
	}
	const kept = "CREATE TABLE t (s TEXT);\nINSERT INTO t VALUES (E'a\\nb');\nSELECT 1 / 0; DROP TABLE t;\nBEGIN; SELECT count(*) FROM t;\n"
	if got, err := os.ReadFile(path); err != nil || string(got) != kept {
		t.Errorf("the history has (%v):\n%s", err, got)
	}
}

func TestCompletion(t *testing.T) {
	s := newShell(t, io.Discard)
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
