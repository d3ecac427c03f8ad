package csvimport

import (
	"bufio"
	"cmp"
	"context"
	"io"
	"regexp"
	"slices"
	"sort"
	"strings"

	"github.com/solidgo/solidgo/cmd/solidgo/internal/client"
	"github.com/solidgo/solidgo/cmd/solidgo/internal/textfile"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement/bulk"
)

// insert is the second pass over the file, which gives its rows to COPY.
func (m *importer) insert(ctx context.Context, conn client.Conn, table string) (int64, error) {
	names := make([]string, len(m.columns))
	for i, c := range m.columns {
		names[i] = c.name
	}
	data, feed := io.Pipe()
	written := make(chan lineMap)
	go func() {
		lines, err := m.writeRows(ctx, feed)
		feed.CloseWithError(err)
		written <- lines
	}()
	rows, err := conn.CopyIn(ctx, "COPY "+table+" ("+columnList(names)+") FROM STDIN", func() io.Reader { return data })
	data.Close()
	lines := <-written
	switch e, isSQL := err.(*sqlerr.Error); {
	case isSQL && e.Code == sqlerr.ForeignKeyViolation && e.Where == "":
		err = m.atMissingKey(ctx, e)
	case isSQL:
		err = client.AtLine(sqlerr.Unpositioned(err), lines.lineOf)
	}
	return rows, err
}

var missingKey = regexp.MustCompile(`(?s)^Key \((.*?)\)=\((.*)\) is not present`)

// atMissingKey looks for the line of the key that a violation names, as COPY checks foreign keys after its last row.
func (m *importer) atMissingKey(ctx context.Context, violation *sqlerr.Error) error {
	key := missingKey.FindStringSubmatch(violation.Detail)
	if key == nil {
		return violation
	}
	var columns []*column
	for name := range strings.SplitSeq(key[1], ", ") {
		i := slices.IndexFunc(m.columns, func(c *column) bool { return c.name == name || ast.QuoteIdent(c.name) == name })
		if i < 0 {
			return violation
		}
		columns = append(columns, m.columns[i])
	}
	texts := make([]string, len(columns))
	return cmp.Or(m.eachRow(ctx, func(line int, fields []field, class rowClass) error {
		if !m.isRow[class] {
			return nil
		}
		for i, c := range columns {
			v, err := m.convert(c, fields[c.field])
			if err != nil || v.IsNull() {
				return nil
			}
			texts[i] = v.Text()
		}
		if strings.Join(texts, ", ") == key[2] {
			return &textfile.Error{Line: line, Err: violation}
		}
		return nil
	}), error(violation))
}

// writeRows writes COPY's text format. The rows before a faulty one are written, since one of them may be at fault too.
func (m *importer) writeRows(ctx context.Context, to io.Writer) (lines lineMap, err error) {
	out, rows := bufio.NewWriterSize(to, 64<<10), 0
	var row []byte
	err = m.eachRow(ctx, func(line int, fields []field, class rowClass) error {
		if !m.isRow[class] {
			return nil
		}
		row = row[:0]
		for _, c := range m.columns {
			switch v, err := m.convert(c, fields[c.field]); {
			case err != nil:
				return textfile.Errorf(line, "column %q: %w", c.name, err)
			case v.IsNull():
				row = append(row, "\\N\t"...)
			default:
				row = append(bulk.AppendField(row, []byte(v.Text())), '\t')
			}
		}
		rows++
		lines.add(rows, line)
		_, err := out.Write(append(row[:len(row)-1], '\n'))
		return err
	})
	return lines, cmp.Or(err, out.Flush())
}

// lineMap gives the line of the file at which each row starts. It has an entry only where a row is not on the line after the last.
type lineMap []struct{ row, line int }

func (l *lineMap) add(row, line int) {
	if n := len(*l); n == 0 || (*l)[n-1].line-(*l)[n-1].row != line-row {
		*l = append(*l, struct{ row, line int }{row, line})
	}
}

func (l lineMap) lineOf(row int) int {
	i := sort.Search(len(l), func(i int) bool { return l[i].row > row }) - 1
	if i < 0 {
		return 0
	}
	return l[i].line + row - l[i].row
}
