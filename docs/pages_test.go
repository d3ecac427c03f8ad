package docs_test

import (
	"database/sql"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	_ "github.com/solidgo/solidgo"
	"github.com/solidgo/solidgo/internal/testing/must"
)

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	must.Succeed(t, err)
	return strings.ReplaceAll(string(text), "\r\n", "\n")
}

func pages(t *testing.T) []string {
	manual, err := filepath.Glob("*.md")
	must.Succeed(t, err)
	return append(manual, "../README.md", "../CONTRIBUTING.md")
}

// examples returns the code blocks of a page that are marked with a language.
func examples(t *testing.T, page, language string) (blocks []string) {
	for _, match := range regexp.MustCompile("(?ms)^```"+language+"\n(.*?)^```").FindAllStringSubmatch(read(t, page), -1) {
		blocks = append(blocks, match[1])
	}
	return blocks
}

// sqlOf returns the tables that a page takes for granted, which are in testdata, and then its SQL examples.
func sqlOf(t *testing.T, page string) []string {
	given, err := os.ReadFile(filepath.Join("testdata", strings.TrimSuffix(filepath.Base(page), ".md")+".sql"))
	if !errors.Is(err, fs.ErrNotExist) {
		must.Succeed(t, err)
	}
	return append([]string{string(given)}, examples(t, page, "sql")...)
}

func load(t *testing.T, dsn string, scripts []string) *sql.DB {
	t.Helper()
	db, err := sql.Open("solidgo", dsn)
	must.Succeed(t, err)
	t.Cleanup(func() { must.Succeed(t, db.Close()) })
	for _, script := range scripts {
		if _, err := db.ExecContext(t.Context(), script); err != nil {
			t.Fatalf("%v\n%s", err, script)
		}
	}
	return db
}

func TestSQLExamplesRun(t *testing.T) {
	for _, page := range pages(t) {
		t.Run(filepath.Base(page), func(t *testing.T) { load(t, ":memory:", sqlOf(t, page)) })
	}
}

// TestNoExampleEscapes makes sure that the other tests know every block. An unmarked one is grammar, and so does not parse.
func TestNoExampleEscapes(t *testing.T) {
	db := load(t, ":memory:", nil)
	for _, page := range pages(t) {
		text := read(t, page)
		for _, block := range regexp.MustCompile("(?ms)^```(\\w*)\n(.*?)^```\n").FindAllStringSubmatch(text, -1) {
			text = strings.Replace(text, block[0], "", 1)
			switch language, code := block[1], block[2]; language {
			case "go", "sql", "sh", "yaml", "text":
			case "":
				if _, err := db.Prepare(code); err == nil || strings.Contains(code, "err :=") {
					t.Errorf("%s does not mark the language of:\n%s", page, code)
				}
			default:
				t.Errorf("%s has a block of %s, which no test knows", page, language)
			}
		}
		if stray := regexp.MustCompile("(?m)^.*(```|~~~).*|\n\n    .*").FindString(text); stray != "" {
			t.Errorf("%s has code outside a plain fence: %s", page, stray)
		}
	}
}

func TestShownOutputIsReal(t *testing.T) {
	for page, query := range map[string]string{
		"optimizer.md":   examples(t, "optimizer.md", "sql")[0],
		"sql-queries.md": "SELECT nmae FROM staff",
		"procedures.md":  "CREATE PROCEDURE book_all\nBEGIN\n  CALL book('brass', 9);\n  CALL book('brass', 9);\nEND; CALL book_all",
	} {
		got := ""
		rows, err := load(t, ":memory:", sqlOf(t, page)).Query(query)
		for err == nil && rows.Next() {
			var line string
			err = rows.Scan(&line)
			got += line + "\n"
		}
		if err != nil {
			got = err.Error() + "\n"
		}
		if !slices.Contains(examples(t, page, "text"), got) {
			t.Errorf("%s does not show:\n%s", page, got)
		}
	}
}

// TestGoExamplesAreTested finds the lines of each Go example, in order, in one of the files that run them.
func TestGoExamplesAreTested(t *testing.T) {
	runners := [][]string{codeLines(read(t, "examples_test.go")), codeLines(read(t, "../compat/manual/libraries_test.go"))}
	for _, page := range pages(t) {
		for _, example := range examples(t, page, "go") {
			if !slices.ContainsFunc(runners, func(runner []string) bool { return holdsInOrder(runner, codeLines(example)) }) {
				t.Errorf("no test runs this example of %s:\n%s", page, example)
			}
		}
	}
}

var comment = regexp.MustCompile(`(^|\s)//.*`)

func codeLines(code string) (lines []string) {
	for line := range strings.Lines(code) {
		line = strings.Join(strings.Fields(comment.ReplaceAllString(line, "")), " ")
		if line != "" && line != "..." && !strings.HasPrefix(line, "import ") {
			lines = append(lines, line)
		}
	}
	return lines
}

func holdsInOrder(all, some []string) bool {
	for _, line := range some {
		at := slices.Index(all, line)
		if at < 0 {
			return false
		}
		all = all[at+1:]
	}
	return true
}

func TestLinksLeadSomewhere(t *testing.T) {
	for _, page := range pages(t) {
		prose := regexp.MustCompile("`[^`\n]*`").ReplaceAllString(read(t, page), "")
		for _, link := range regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`).FindAllStringSubmatch(prose, -1) {
			target := page
			if link[1] != "" {
				target = filepath.Join(filepath.Dir(page), link[1])
			}
			if _, err := os.Stat(target); err != nil || link[2] != "" && !slices.Contains(anchors(t, target), link[2]) {
				t.Errorf("%s links to %s#%s, which is not there", page, link[1], link[2])
			}
		}
		if filepath.Dir(page) == "." && !strings.Contains(read(t, "../README.md"), "(docs/"+page+")") {
			t.Errorf("the README does not list %s", page)
		}
	}
}

func anchors(t *testing.T, page string) (all []string) {
	for _, heading := range regexp.MustCompile(`(?m)^#+ (.*)`).FindAllStringSubmatch(read(t, page), -1) {
		words := regexp.MustCompile(`[^\w -]`).ReplaceAllString(strings.ToLower(heading[1]), "")
		all = append(all, strings.ReplaceAll(words, " ", "-"))
	}
	return all
}
