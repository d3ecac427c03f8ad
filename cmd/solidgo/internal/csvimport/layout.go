package csvimport

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/solidgo/solidgo/cmd/solidgo/internal/textfile"
)

// layout says where the header and the rows are in the file, and how they are written.
type layout struct {
	firstLine int      // of the header or, without one, of the first row
	header    []string // nil if there is none
	width     int
	padded    bool // blanks stand around the fields, and are no part of them
	// quotesAll says that the first line has quotes that it does not need. Quotes then say
	// nothing about a field, as they would where only the fields that need them have them.
	quotesAll bool
	// exported says that the file looks as the shell or another database writes one: commas, line
	// feeds, no byte-order mark and no title. Unlike a spreadsheet's, each of its lines is a row.
	exported bool
}

const sampleLines = 500

func trim(text string) string {
	return strings.TrimFunc(text, func(r rune) bool { return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' })
}

// usedWidth counts the fields up to the last that is not blank.
func usedWidth(fields []field) int {
	n := len(fields)
	for n > 0 && trim(fields[n-1].text) == "" {
		n--
	}
	return n
}

func withoutBlanks(records []record) []record {
	return slices.DeleteFunc(slices.Clone(records), func(r record) bool { return usedWidth(r.fields) == 0 })
}

func (m *importer) findLayout() error {
	s, err := m.readSample()
	if err != nil {
		return err
	}
	// A first line that names the table's columns leaves nothing to guess.
	top := s.parse(cmp.Or(m.Delimiter, ','))
	known := len(top) > 0 && !m.NoHeader && m.namesColumns(top[0]) && (len(top[0].fields) > 1 || len(m.table.Columns) == 1)
	if m.Delimiter == 0 && !known {
		if m.Delimiter, err = s.chooseDelimiter(); err != nil {
			return err
		}
	}
	m.Delimiter = cmp.Or(m.Delimiter, ',')
	all := s.parse(m.Delimiter)
	records, first := withoutBlanks(all), 0
	if known || m.NoHeader && len(records) == 0 {
		records = all
	}
	if len(records) == 0 {
		return errors.New("the file has no rows")
	}
	guessed := m.Skip == nil && !m.NoHeader && !known
	if guessed {
		if first, err = m.findHeader(records); err != nil {
			return err
		}
	}
	head := records[first]
	if m.firstLine, m.width = head.line, len(head.fields); m.NoHeader {
		m.firstLine = s.skipped + 1
	}
	m.quotesAll = slices.ContainsFunc(head.fields, func(f field) bool { return f.quoted && !m.needsQuotes(f.text) })
	if m.exported = s.plain && m.Delimiter == ',' && m.firstLine == 1; m.NoHeader {
		return nil
	}
	if guessed && isData(head.fields) && !m.namesColumns(head) {
		return textfile.Errorf(head.line, "this looks like a row, not a header; pass --no-header if the file has none, --skip %d if this is it, or --delimiter if the fields are cut wrongly", head.line-1)
	}
	if first > 0 {
		m.Note(fmt.Sprintf("line %d is the header, and the lines above it are passed over as a title; --skip N places the header", head.line))
	}
	m.readHeader(head.fields)
	return nil
}

func (m *importer) needsQuotes(text string) bool {
	return text == "" || trim(text) != text || strings.ContainsAny(text, ",;\t\"\r\n"+string(m.Delimiter))
}

func (m *importer) readHeader(names []field) {
	m.width = max(usedWidth(names), 1)
	for _, name := range names[:m.width] {
		if m.table == nil || m.table.columnNamed(name.text) == nil {
			name.text = strings.Join(strings.Fields(trim(name.text)), " ")
		}
		m.header = append(m.header, name.text)
	}
	m.padded = m.Delimiter != ' ' && 2*countFunc(names, isSpaced) > max(m.width-1, 1)
}

// namesColumns reports whether each field of a record is the name of a column of the table.
func (m *importer) namesColumns(r record) bool {
	return m.table != nil && !slices.ContainsFunc(r.fields, func(f field) bool {
		return m.table.columnNamed(f.text) == nil && m.table.columnNamed(trim(f.text)) == nil
	})
}

// sample is the first lines of a file.
type sample struct {
	lines   []string
	skipped int  // the lines before them
	plain   bool // the file has line feeds and no byte-order mark
}

// readSample starts after the lines of --skip, and after the sep= line by which Excel names a delimiter.
func (m *importer) readSample() (s sample, err error) {
	text, err := m.open(io.Discard)
	for err == nil && len(s.lines) < sampleLines {
		var line string
		if line, err = text.Line(); err != nil {
			break
		}
		named, isHint := strings.CutPrefix(strings.Trim(line, "\"\n"), "sep=")
		switch s.plain = text.IsPlain(); {
		case m.Skip != nil && s.skipped < *m.Skip:
			s.skipped++
		case s.lines == nil && isHint && utf8.RuneCountInString(named) == 1:
			if s.skipped++; m.Delimiter == 0 {
				m.Delimiter, _ = utf8.DecodeRuneInString(named)
			}
		default:
			s.lines = append(s.lines, line)
		}
	}
	if err == io.EOF {
		err = nil
	}
	return s, err
}

// parse returns the sample's records. It bears with faults, which reading the rows reports.
func (s sample) parse(delimiter rune) (records []record) {
	r := recordReader{line: s.skipped, delimiter: string(delimiter), loose: true, padded: true}
	r.nextLine = func() (string, error) {
		if r.line-s.skipped >= len(s.lines) {
			return "", io.EOF
		}
		return s.lines[r.line-s.skipped], nil
	}
	for {
		next, err := r.read()
		if next.fields = slices.Clone(next.fields); len(next.fields) > 0 {
			records = append(records, next)
		}
		if err != nil {
			return records
		}
	}
}
