package sqltest

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// variables are the values of one pass through the loops around a record.
type variables map[string]string

// expand replaces each ${name}.
func (v variables) expand(lines []string) []string {
	if len(v) == 0 {
		return lines
	}
	lines = slices.Clone(lines)
	for i := range lines {
		for name, text := range v {
			lines[i] = strings.ReplaceAll(lines[i], "${"+name+"}", text)
		}
	}
	return lines
}

func (v variables) String() string {
	var pairs []string
	for _, name := range slices.Sorted(maps.Keys(v)) {
		pairs = append(pairs, name+"="+v[name])
	}
	return strings.Join(pairs, ", ")
}

// block parses the foreach or when that starts at line first, and returns the line that closes it.
func (p *parser) block(first, limit int, words []string, outer variables) (last int, err error) {
	last = first
	for depth := 1; depth > 0; {
		if last++; last == limit {
			return 0, fmt.Errorf("line %d: %s has no end%[2]s", first+1, words[0])
		}
		if line := p.lines[last]; line == "end"+words[0] {
			depth--
		} else if strings.HasPrefix(line, words[0]+" ") {
			depth++
		}
	}
	if words[0] == "foreach" {
		return last, p.loop(first, last, outer)
	}
	if len(words) < 3 || outer[words[1]] == "" {
		return 0, fmt.Errorf("line %d: when needs a variable of a foreach, and values", first+1)
	}
	if slices.Contains(words[2:], outer[words[1]]) {
		err = p.parse(first+1, last, outer)
	}
	return last, err
}

func (p *parser) loop(first, last int, outer variables) error {
	names := cells(strings.TrimPrefix(p.lines[first], "foreach"))
	rows := paragraph(p.lines[first+1 : last])
	if len(rows) == 0 {
		return fmt.Errorf("line %d: foreach has no rows", first+1)
	}
	for i, row := range outer.expand(rows) {
		values := cells(row)
		if len(values) != len(names) {
			return fmt.Errorf("line %d: %d values for %d variables", first+2+i, len(values), len(names))
		}
		inner := variables{}
		maps.Copy(inner, outer)
		for j, name := range names {
			inner[name] = values[j]
		}
		if err := p.parse(first+1+len(rows), last, inner); err != nil {
			return err
		}
	}
	return nil
}

func cells(row string) []string {
	values := strings.Split(row, "|")
	for i := range values {
		values[i] = strings.TrimSpace(values[i])
	}
	return values
}
