// Package sqltest runs SQL scripts in the sqllogictest format, extended with named
// connections, blocked steps and expected SQLSTATEs. testdata/README.md describes it.
package sqltest

import (
	"fmt"
	"slices"
	"strings"
)

// record is one step of a script.
type record struct {
	line     int      // of its first word, from 1
	words    []string // of that line
	sql      string
	expected []string
	blocks   bool
}

// engineName is what skipif and onlyif lines call SolidGo.
const engineName = "postgresql"

// parse returns the records that apply, up to any halt.
func parse(text string) ([]record, error) {
	lines := strings.Split(strings.ReplaceAll(text, "\r\n", "\n"), "\n")
	var records []record
	skip, blocks := false, false
	for i := 0; i < len(lines); i++ {
		words := strings.Fields(lines[i])
		if len(words) == 0 || strings.HasPrefix(words[0], "#") {
			continue
		}
		r := record{line: i + 1, words: words, blocks: blocks}
		switch words[0] {
		case "skipif", "onlyif":
			if len(words) < 2 {
				return nil, fmt.Errorf("line %d: %s names no engine", r.line, words[0])
			}
			skip = skip || (words[1] == engineName) == (words[0] == "skipif")
			continue
		case "blocks":
			blocks = true
			continue
		case "hash-threshold":
			continue
		case "halt":
			if !skip {
				return records, nil
			}
		case "statement", "query":
			body := lines[i+1:]
			if end := slices.IndexFunc(body, func(line string) bool { return strings.TrimSpace(line) == "" }); end >= 0 {
				body = body[:end]
			}
			i += len(body)
			if divider := slices.Index(body, "----"); divider >= 0 {
				body, r.expected = body[:divider], body[divider+1:]
			}
			r.sql = strings.Join(slices.DeleteFunc(body, func(line string) bool { return strings.HasPrefix(line, "#") }), "\n")
			if r.sql == "" {
				return nil, fmt.Errorf("line %d: %s has no SQL", r.line, words[0])
			}
		case "connection", "disconnect", "resume", "reopen", "crash":
		default:
			return nil, fmt.Errorf("line %d: unknown record %q", r.line, words[0])
		}
		if !skip {
			records = append(records, r)
		}
		skip, blocks = false, false
	}
	return records, nil
}
