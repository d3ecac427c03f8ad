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
	pass     variables
}

// engineName is what skipif and onlyif lines call SolidGo.
const engineName = "postgresql"

type parser struct {
	lines   []string
	records []record
	halted  bool
	// These apply to the next record.
	skip, blocks bool
}

// parse returns the records that apply, up to any halt, with loops unrolled.
func parse(text string) ([]record, error) {
	p := parser{lines: strings.Split(strings.ReplaceAll(text, "\r\n", "\n"), "\n")}
	err := p.parse(0, len(p.lines), nil)
	return p.records, err
}

func (p *parser) parse(first, limit int, pass variables) (err error) {
	for i := first; i < limit && !p.halted; i++ {
		words := strings.Fields(pass.expand(p.lines[i : i+1])[0])
		if len(words) == 0 || strings.HasPrefix(words[0], "#") {
			continue
		}
		r := record{line: i + 1, words: words, blocks: p.blocks, pass: pass}
		switch words[0] {
		case "foreach", "when":
			if i, err = p.block(i, limit, words, pass); err != nil {
				return err
			}
			continue
		case "skipif", "onlyif":
			if len(words) < 2 {
				return fmt.Errorf("line %d: %s names no engine", r.line, words[0])
			}
			p.skip = p.skip || (words[1] == engineName) == (words[0] == "skipif")
			continue
		case "blocks":
			p.blocks = true
			continue
		case "hash-threshold":
			continue
		case "halt":
			p.halted, p.skip = !p.skip, true
		case "statement", "query":
			body := pass.expand(paragraph(p.lines[i+1 : limit]))
			i += len(body)
			if divider := slices.Index(body, "----"); divider >= 0 {
				body, r.expected = body[:divider], body[divider+1:]
			}
			r.sql = strings.Join(slices.DeleteFunc(body, func(line string) bool { return strings.HasPrefix(line, "#") }), "\n")
			if r.sql == "" {
				return fmt.Errorf("line %d: %s has no SQL", r.line, words[0])
			}
		case "connection", "disconnect", "resume", "reopen", "crash":
		default:
			return fmt.Errorf("line %d: unknown record %q", r.line, words[0])
		}
		if !p.skip {
			p.records = append(p.records, r)
		}
		p.skip, p.blocks = false, false
	}
	return nil
}

// paragraph returns the lines before the first blank one.
func paragraph(lines []string) []string {
	if end := slices.IndexFunc(lines, func(line string) bool { return strings.TrimSpace(line) == "" }); end >= 0 {
		return lines[:end]
	}
	return lines
}
