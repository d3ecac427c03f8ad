package csvimport

import (
	"slices"
	"strings"

	"github.com/solidgo/solidgo/cmd/solidgo/internal/textfile"
)

// findHeader returns the place of the header among the first records, none of which is blank.
// Lines above it are passed over only if something shows that they are no part of the table.
func (m *importer) findHeader(records []record) (int, error) {
	comments := 0
	for comments < len(records)-1 && isComment(records[comments]) {
		comments++
	}
	first := comments + titleLength(records[comments:])
	header, rows := records[first], records[first+1:]
	if first == 0 || m.namesColumns(header) {
		return first, nil
	}
	above := records[first-1]
	switch isProse := 2*countFunc(header.fields, isSpaced) >= len(header.fields) && len(above.fields) == 1; {
	case first == comments && len(above.fields) == len(header.fields) && isData(header.fields):
		return first - 1, nil // a header that is written as a comment
	case first == comments && usedWidth(above.fields) != usedWidth(header.fields):
	case isData(header.fields): // which the caller reports
	case !isProse && (headsValues(header, rows) || header.line > above.lastLine+1 && m.Delimiter != '|'):
	case first == comments:
		return 0, textfile.Errorf(above.line, "this may be a comment or the header; pass --skip %d if line %d is the header, or --skip %d if this is", header.line-1, header.line, above.line-1)
	default:
		return 0, textfile.Errorf(above.line, "this may be a title or the header; pass --skip %d if line %d is the header, or --skip %d and a --delimiter that the file does not hold if it has one column",
			header.line-1, header.line, above.line-1)
	}
	return first, nil
}

// isComment reports whether a line starts as comments do. A # alone names a column of numbers.
func isComment(r record) bool {
	first := r.fields[0]
	return !first.quoted && (strings.HasPrefix(first.text, "//") || strings.HasPrefix(first.text, "#") && (trim(first.text) != "#" || len(r.fields) == 1))
}

// titleLength counts the lines that may be a title: those of one cell, and those narrower than the table that a blank line sets off from it.
func titleLength(records []record) (length int) {
	width, count := commonWidth(records, usedWidth)
	if count == 0 {
		return 0
	}
	for i, r := range records[:len(records)-1] {
		used := usedWidth(r.fields)
		if used >= width {
			break
		}
		if used == 1 && i == length || records[i+1].line > r.lastLine+1 {
			length = i + 1
		}
	}
	return length
}

func isSpaced(f field) bool { return f.spaced }

func countFunc[T any](items []T, counts func(T) bool) (n int) {
	for _, item := range items {
		if counts(item) {
			n++
		}
	}
	return n
}

// headsValues reports whether a line has a word above a column that is mostly numbers, dates or truth values.
func headsValues(header record, rows []record) bool {
	for i, name := range header.fields {
		values := countFunc(rows, func(r record) bool { return i < len(r.fields) && isValue(trim(r.fields[i].text)) })
		filled := countFunc(rows, func(r record) bool { return i < len(r.fields) && trim(r.fields[i].text) != "" })
		if text := trim(name.text); text != "" && !isValue(text) && 2*values > filled {
			return true
		}
	}
	return false
}

func isValue(text string) bool {
	return isNumber(text) || hasUnit(text) || isDate(text) || slices.Contains([]string{"true", "false"}, strings.ToLower(text))
}

func isDate(text string) bool {
	_, dayFirst := readDate(text, false)
	_, monthFirst := readDate(text, true)
	return dayFirst || monthFirst
}

// isData reports whether a line has what no header has. Years may head columns, but not the first.
func isData(fields []field) bool {
	for i, f := range fields {
		text := trim(f.text)
		number, isNumber := readNumber(text, '.')
		if !isNumber {
			number, isNumber = readNumber(text, ',')
		}
		if isDate(text) || isNumber && (i == 0 || len(number) != len("2000") || strings.Contains(number, ".")) {
			return true
		}
	}
	return false
}
