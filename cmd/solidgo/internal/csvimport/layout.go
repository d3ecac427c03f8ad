package csvimport

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/solidgo/solidgo/cmd/solidgo/internal/textfile"
)

// layout says where the header and the rows are in the file, and how wide they are.
type layout struct {
	firstLine int      // of the header or, without one, of the first row
	header    []string // nil if there is none
	width     int
	padded    bool // blanks stand around the fields, and are no part of them
}

const (
	sampleLines   = 500
	maxTitleLines = 20
	delimiters    = ",;\t|"
)

type record struct {
	line   int
	fields []string
}

func trim(text string) string {
	return strings.TrimFunc(text, func(r rune) bool { return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' })
}

// usedWidth counts the fields up to the last that is not blank.
func usedWidth(fields []string) int {
	n := len(fields)
	for n > 0 && trim(fields[n-1]) == "" {
		n--
	}
	return n
}

func (m *importer) findLayout() error {
	lines, skipped, err := m.readSample()
	if err != nil {
		return err
	}
	if m.Delimiter == 0 {
		if m.Delimiter, err = chooseDelimiter(lines, skipped); err != nil {
			return err
		}
	}
	records := parseSample(lines, skipped, m.Delimiter)
	if len(records) == 0 {
		return errors.New("the file has no rows")
	}
	first := 0
	if m.Skip == nil && !m.NoHeader {
		first = findHeader(records)
	}
	top := records[first]
	if m.firstLine, m.width = top.line, len(top.fields); m.NoHeader {
		return nil
	}
	if m.Skip == nil && isData(top.fields) {
		return textfile.Errorf(top.line, "this looks like a row, not a header; pass --no-header if the file has none, --skip %d if this is it, or --delimiter if the fields are cut wrongly", top.line-1)
	}
	if first > 0 {
		m.Note(fmt.Sprintf("line %d is the header, and the lines above it are passed over as a title; --skip N places the header", top.line))
	}
	m.width = usedWidth(top.fields)
	for _, name := range top.fields[:m.width] {
		m.header = append(m.header, strings.Join(strings.Fields(trim(name)), " "))
	}
	m.padded = m.isPadded(lines[top.line-skipped-1])
	return nil
}

// isPadded reports whether blanks stand next to most delimiters of the header.
func (m *importer) isPadded(header string) bool {
	d := string(m.Delimiter)
	return m.Delimiter != ' ' && 2*max(strings.Count(header, d+" "), strings.Count(header, " "+d)) > max(m.width-1, 1)
}

// readSample returns the first lines after those of --skip, and after the sep= line by which Excel names a delimiter.
func (m *importer) readSample() (lines []string, skipped int, err error) {
	text, err := m.open(io.Discard)
	for err == nil && len(lines) < sampleLines {
		var line string
		if line, err = text.Line(); err != nil {
			break
		}
		named, isHint := strings.CutPrefix(strings.Trim(line, "\"\n"), "sep=")
		switch {
		case m.Skip != nil && skipped < *m.Skip:
			skipped++
		case lines == nil && isHint && utf8.RuneCountInString(named) == 1:
			if skipped++; m.Delimiter == 0 {
				m.Delimiter, _ = utf8.DecodeRuneInString(named)
			}
		default:
			lines = append(lines, line)
		}
	}
	if err == io.EOF {
		err = nil
	}
	return lines, skipped, err
}

// parseSample returns the records that are not blank. It bears with faults, which reading the rows reports.
func parseSample(lines []string, skipped int, delimiter rune) (records []record) {
	r := csv.NewReader(strings.NewReader(strings.Join(lines, "")))
	r.Comma, r.FieldsPerRecord, r.LazyQuotes, r.TrimLeadingSpace = delimiter, -1, true, !unicode.IsSpace(delimiter)
	for {
		fields, err := r.Read()
		if err != nil {
			return records
		}
		if line, _ := r.FieldPos(0); usedWidth(fields) > 0 {
			records = append(records, record{skipped + line, fields})
		}
	}
}

// commonWidth returns the width that most records have, of those above one, and how many have it.
func commonWidth(records []record, widthOf func([]string) int) (width, count int) {
	counts := make(map[int]int)
	for _, r := range records {
		n := widthOf(r.fields)
		if counts[n]++; n > 1 && (counts[n] > count || counts[n] == count && n > width) {
			width, count = n, counts[n]
		}
	}
	return width, count
}

// chooseDelimiter takes the one that cuts the most lines into the same number of fields, starting the earliest.
func chooseDelimiter(lines []string, skipped int) (rune, error) {
	best, rival, bestScore, bestWidth, bestLine := ',', rune(0), 0, 0, 0
	for _, delimiter := range delimiters {
		records := parseSample(lines, skipped, delimiter)
		start := slices.IndexFunc(records, func(r record) bool { return len(r.fields) > 1 })
		width, _ := commonWidth(records, func(fields []string) int { return len(fields) })
		score := 0
		for _, r := range records {
			// A quote left in a field is a sign that the line was cut in the wrong place.
			if len(r.fields) > 1 && !slices.ContainsFunc(r.fields, func(f string) bool { return strings.HasSuffix(f, `"`) && strings.Count(f, `"`)%2 == 1 }) {
				if score++; len(r.fields) == width {
					score++
				}
			}
		}
		switch {
		case start < 0 || start > 0 && score <= max(2, len(records)-start) || start > maxTitleLines: // a column of text that holds the character here and there
		case score > bestScore || score == bestScore && width > bestWidth:
			best, rival, bestScore, bestWidth, bestLine = delimiter, 0, score, width, records[start].line
		case score == bestScore && width == bestWidth:
			rival = delimiter
		}
	}
	if rival != 0 {
		return 0, textfile.Errorf(bestLine, "both %q and %q could separate the fields; choose with --delimiter", best, rival)
	}
	return best, nil
}

// findHeader passes over a title: lines of one cell, and lines narrower than the table that a blank line sets off from it.
func findHeader(records []record) (first int) {
	width, count := commonWidth(records, usedWidth)
	if count == 0 {
		return 0
	}
	for i, r := range records[:len(records)-1] {
		used := usedWidth(r.fields)
		if used >= width {
			break
		}
		setOff := records[i+1].line > r.line+1+strings.Count(strings.Join(r.fields, ""), "\n")
		if used == 1 && i == first || setOff {
			first = i + 1
		}
	}
	return first
}

// isData reports whether a line has what no header has. Years may head columns, but not the first.
func isData(fields []string) bool {
	for i, field := range fields {
		text := trim(field)
		number, isNumber := readNumber(text, '.')
		if !isNumber {
			number, isNumber = readNumber(text, ',')
		}
		_, isDate := readDate(text, false)
		_, isOtherDate := readDate(text, true)
		if isDate || isOtherDate || isNumber && (i == 0 || len(number) != len("2000")) || isNumber && strings.Contains(number, ".") {
			return true
		}
	}
	return false
}
