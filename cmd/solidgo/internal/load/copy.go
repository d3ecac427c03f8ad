package load

import (
	"context"
	"io"
	"strconv"
	"strings"

	"github.com/solidgo/solidgo/cmd/solidgo/internal/client"
	"github.com/solidgo/solidgo/cmd/solidgo/internal/textfile"
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/statement/ddl"
	"github.com/solidgo/solidgo/internal/value"
)

// EndOfRows is the line that follows the rows of a COPY.
const EndOfRows = `\.`

const nullField = `\N`

// Copy carries out COPY FROM STDIN, all or nothing. next returns each row with its line number, and then io.EOF.
func Copy(ctx context.Context, conn *client.Embedded, node *ast.CopyFrom, next func() (string, int, error)) (rows int64, err error) {
	view, err := conn.View()
	if err != nil {
		return 0, err
	}
	t, err := FindTable(view, node.Table)
	if err != nil {
		return 0, err
	}
	columns := StoredColumns(t)
	if node.Columns != nil {
		columns = make([]*catalog.Column, len(node.Columns))
		for i, name := range node.Columns {
			if columns[i], err = ddl.FindColumn(t, name); err != nil {
				return 0, err
			}
		}
	}
	loader := New(conn, view, t, columns)
	err = client.Atomically(ctx, conn, func() error {
		var fields []value.Value
		for {
			text, line, err := next()
			if err == io.EOF {
				return loader.Flush(ctx)
			} else if err != nil {
				return err
			}
			if len(columns) > 0 || text != "" {
				fields = splitRow(fields[:0], text)
			}
			if len(fields) != len(columns) {
				return textfile.Errorf(line, "COPY takes %d fields separated by tabs, and the row has %d", len(columns), len(fields))
			}
			if err := loader.Add(ctx, line, fields); err != nil {
				return err
			}
		}
	})
	return loader.Rows, err
}

func splitRow(fields []value.Value, text string) []value.Value {
	start := 0
	for i := 0; i <= len(text); i++ {
		switch {
		case i == len(text) || text[i] == '\t':
			var v value.Value
			if field := text[start:i]; field != nullField {
				v = value.NewText(unescape(field))
			}
			fields, start = append(fields, v), i+1
		case text[i] == '\\' && i+1 < len(text):
			i++
		}
	}
	return fields
}

// The characters that a backslash and a letter stand for.
const escapeLetters, escapedBytes = `bfnrtv\`, "\b\f\n\r\t\v\\"

func unescape(field string) string {
	if !strings.Contains(field, `\`) {
		return field
	}
	text := make([]byte, 0, len(field))
	for i := 0; i < len(field); i++ {
		c := field[i]
		if c == '\\' && i+1 < len(field) {
			i++
			c = field[i]
			if letter := strings.IndexByte(escapeLetters, c); letter >= 0 {
				c = escapedBytes[letter]
			} else if n, digits := leadingNumber(field[i:], 8, 3); digits > 0 {
				c, i = n, i+digits-1
			} else if n, digits := leadingNumber(field[i+1:], 16, 2); c == 'x' && digits > 0 {
				c, i = n, i+digits
			}
		}
		text = append(text, c)
	}
	return string(text)
}

func leadingNumber(text string, base, maxDigits int) (n byte, digits int) {
	for digits = min(maxDigits, len(text)); digits > 0; digits-- {
		if n, err := strconv.ParseUint(text[:digits], base, 16); err == nil {
			return byte(n), digits
		}
	}
	return 0, 0
}

// AppendRow appends a row as COPY reads it, with no control character left in its fields.
func AppendRow(line []byte, row []value.Value, columns []*catalog.Column) []byte {
	for i, column := range columns {
		if i > 0 {
			line = append(line, '\t')
		}
		if row[i].IsNull() {
			line = append(line, nullField...)
			continue
		}
		for _, c := range []byte(value.Format(row[i], column.Type, nil)) {
			if c >= ' ' && c != '\\' {
				line = append(line, c)
			} else if letter := strings.IndexByte(escapedBytes, c); letter >= 0 {
				line = append(line, '\\', escapeLetters[letter])
			} else {
				line = append(line, '\\', '0', '0'+c>>3, '0'+c&7)
			}
		}
	}
	return append(line, '\n')
}
