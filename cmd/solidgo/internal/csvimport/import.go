// Package csvimport reads a CSV file into a table. It goes through the file twice: once
// to learn how each column is spelled, and once to insert. What the file leaves
// ambiguous is an error that names the flag to set.
package csvimport

import (
	"context"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/solidgo/solidgo/cmd/solidgo/internal/client"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// Options are what the user says of a file. What is left zero is found from the file.
type Options struct {
	Encoding    string
	Delimiter   rune
	Decimal     string   // "." or ","
	DateOrder   string   // "dmy" or "mdy"
	Skip        *int     // lines above the header
	SkipLines   []int    // rows to pass over, by their first line
	SkipColumns []string // columns to pass over, by their names in the header or as column_N
	NoHeader    bool
	Null        []string // spellings of NULL, besides the empty field
	Text        []string // columns of a new table that are text whatever they hold
	Fill        bool     // a short row ends in NULLs
	LooseQuotes bool
	EmptyRows   string // "keep" or "skip": what becomes of a row whose fields are all empty

	// Note is told of what was decided or passed over.
	Note func(text string)
	// Progress is given the file's bytes as they are read, Passes times over.
	Progress io.Writer
}

// Passes is how often a file is read.
const Passes = 2

type importer struct {
	Options
	file  io.ReadSeeker
	table *table // nil if it is to be made
	layout
	columns      []*column
	isRow        [rowClasses]bool
	hasBareEmpty bool // some empty field has no quotes, so one that has them is not NULL
}

// Import reads a file into a table, which it makes if there is none. It imports all rows or none.
func Import(ctx context.Context, conn client.Conn, file io.ReadSeeker, name ast.Name, options Options) (rows int64, err error) {
	m := &importer{Options: options, file: file}
	t, err := findTable(ctx, conn, name)
	if err != nil {
		return 0, err
	}
	m.table = t
	if err := m.findLayout(); err != nil {
		return 0, err
	}
	fields, err := m.keptFields()
	switch {
	case err != nil:
	case t != nil:
		err = m.matchColumns(t, fields)
	default:
		err = m.nameColumns(fields)
	}
	if err == nil && len(m.columns) == 0 {
		err = errors.New("no column of the file is left to import")
	}
	if err == nil {
		err = m.survey(ctx)
	}
	if err != nil {
		return 0, err
	}
	err = client.Atomically(ctx, conn, func() (err error) {
		target := spell(name)
		if t != nil {
			target = t.qualifiedName()
		} else if err := client.Run(ctx, conn, m.createTable(name)); err != nil {
			return sqlerr.Unpositioned(err)
		}
		rows, err = m.insert(ctx, conn, target)
		return err
	})
	if err == nil && t == nil {
		m.Note(m.createTable(name))
	}
	return rows, err
}

var totalLabel = regexp.MustCompile(`(?i)^((grand )?totals?|sum|summe|gesamt|totale|totaal|razem|suma|итого|合計|合计):?$`)

// survey is the first pass over the file. It decides each column's type and format.
func (m *importer) survey(ctx context.Context) error {
	var last cell
	var seen [rowClasses]occurrences
	err := m.eachRow(ctx, func(line int, fields []field, class rowClass) error {
		if seen[class].count++; seen[class].count == 1 {
			seen[class].firstLine = line
		}
		if class != ordinaryRow {
			return nil
		}
		last = cell{line, trim(fields[0].text)}
		for _, c := range m.columns {
			f := fields[c.field]
			m.hasBareEmpty = m.hasBareEmpty || f.text == "" && !f.quoted
			if text := trim(f.text); c.inferred && m.isQuotedBlank(f) {
				c.inferred = false // only text has blanks to keep
			} else if !m.isNull(text) {
				c.see(line, text)
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	if totalLabel.MatchString(last.text) {
		m.Note(fmt.Sprintf("line %[1]d looks like a total, and is taken as a row; --skip-line %[1]d passes over it", last.line))
	}
	if err := m.inferColumns(); err != nil {
		return err
	}
	m.chooseRows(seen)
	return nil
}

func (m *importer) isNull(trimmed string) bool {
	return trimmed == "" || slices.Contains(m.Null, trimmed)
}

func (m *importer) createTable(name ast.Name) string {
	columns := make([]string, len(m.columns))
	for i, c := range m.columns {
		columns[i] = ast.QuoteIdent(c.name) + " " + c.kind.String()
	}
	return "CREATE TABLE " + spell(name) + " (" + strings.Join(columns, ", ") + ")"
}

// convert respells a field as a literal of its column's type.
func (m *importer) convert(c *column, f field) (value.Value, error) {
	text := trim(f.text)
	if m.padded && !f.quoted {
		f.text = text
	}
	isEmptyString := f.text == "" && f.quoted && (!m.quotesAll || m.hasBareEmpty)
	switch {
	case slices.Contains(m.Null, text):
		return value.Value{}, nil
	case c.kind == value.Text && (f.text != "" || isEmptyString || c.notNull),
		c.kind == value.Bytes && isEmptyString,
		c.kind == value.JSON && text != "" && strings.Trim(f.text, " \t\r\n") == text,
		c.kind == value.Enum && (f.text != "" || isEmptyString) && slices.Contains(c.labels, f.text):
		return value.NewText(f.text), nil
	case text == "":
		return value.Value{}, nil
	}
	literal, err := c.literal(text)
	return value.NewText(literal), err
}
