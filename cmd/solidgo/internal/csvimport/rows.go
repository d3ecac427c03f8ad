package csvimport

import (
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/solidgo/solidgo/cmd/solidgo/internal/output"
	"github.com/solidgo/solidgo/cmd/solidgo/internal/textfile"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

func (m *importer) open(progress io.Writer) (*textfile.Reader, error) {
	if _, err := m.file.Seek(0, io.SeekStart); err != nil {
		return nil, err
	}
	return textfile.NewCSVReader(io.TeeReader(m.file, progress), m.Encoding)
}

// rowClass tells apart the records that may or may not be rows of the table.
type rowClass uint8

const (
	ordinaryRow    rowClass = iota
	emptyRow                // all its fields are empty
	repeatedHeader          // as where files have been joined
	rowClasses
)

// eachRow calls visit for each record below the header, with as many fields as the table is wide.
// A blank line is a record only where the table has one column.
func (m *importer) eachRow(ctx context.Context, visit func(line int, fields []field, class rowClass) error) error {
	text, err := m.open(m.Progress)
	for i := 1; i < m.firstLine && err == nil; i++ {
		_, err = text.Line()
	}
	if err != nil {
		return err
	}
	r := recordReader{nextLine: text.Line, line: m.firstLine - 1, delimiter: string(m.Delimiter), loose: m.LooseQuotes, padded: m.padded}
	for {
		next, err := r.read()
		switch {
		case ctx.Err() != nil:
			return sqlerr.Canceled(ctx)
		case err == io.EOF:
			return nil
		case err != nil:
			return err
		}
		line, fields, class := next.line, next.fields, ordinaryRow
		switch used := usedWidth(fields); {
		case line == m.firstLine && m.header != nil, slices.Contains(m.SkipLines, line), used == 0 && len(fields) < m.width:
			continue
		case used == 0:
			quoted := countFunc(fields, func(f field) bool { return f.quoted })
			if quoted == 0 || quoted == len(fields) && m.quotesAll {
				class = emptyRow
			}
		case used > m.width:
			return textfile.Errorf(line, "the row has %d fields, and line %d has %d; quote a field that holds %q, or set --delimiter or --skip", used, m.firstLine, m.width, m.Delimiter)
		case len(fields) < m.width && !m.Fill:
			return textfile.Errorf(line, "the row has only %d of %d fields; --fill makes the rest NULL, and --skip-line %d passes over it", len(fields), m.width, line)
		case m.width > 1 && slices.EqualFunc(fields[:used], m.header, func(f field, name string) bool { return trim(f.text) == name }):
			class = repeatedHeader
		}
		for len(fields) < m.width {
			fields = append(fields, field{})
		}
		if err := visit(line, fields, class); err != nil {
			return err
		}
	}
}

// isQuotedBlank reports whether a field has quotes in order to keep its blanks, or to be the empty string.
func (m *importer) isQuotedBlank(f field) bool {
	return f.quoted && !m.quotesAll && (f.text == "" || trim(f.text) != f.text)
}

// occurrences counts the records of one class.
type occurrences struct {
	count     int64
	firstLine int
}

// chooseRows decides which classes of record are rows, once the columns have their types, and says so.
func (m *importer) chooseRows(seen [rowClasses]occurrences) {
	isText := func(c *column) bool { return c.kind == value.Text }
	isRequired := func(c *column) bool { return c.notNull }
	m.isRow = [rowClasses]bool{
		ordinaryRow:    true,
		emptyRow:       m.EmptyRows == "keep" || m.EmptyRows == "" && m.exported && !slices.ContainsFunc(m.columns, isRequired),
		repeatedHeader: m.exported && countFunc(m.columns, isText) == len(m.columns),
	}
	if empty := seen[emptyRow]; empty.count > 0 && m.EmptyRows == "" {
		outcome := "passed over; --empty-rows keep imports such rows"
		if m.isRow[emptyRow] {
			outcome = "imported as NULLs; --empty-rows skip passes over such rows"
		}
		m.Note(fmt.Sprintf("%s, from line %d on, %s", output.Count(empty.count, "empty row"), empty.firstLine, outcome))
	}
	if repeats := seen[repeatedHeader]; repeats.count > 0 {
		outcome := "is passed over"
		if m.isRow[repeatedHeader] {
			outcome = fmt.Sprintf("is taken as a row, as all columns are text; --skip-line %d passes over it", repeats.firstLine)
		}
		m.Note(fmt.Sprintf("line %d repeats the header, and %s (%s in all)", repeats.firstLine, outcome, output.Count(repeats.count, "such line")))
	}
}
