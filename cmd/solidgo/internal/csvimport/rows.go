package csvimport

import (
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"unicode"

	"github.com/solidgo/solidgo/cmd/solidgo/internal/textfile"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

func (m *importer) open(progress io.Writer) (*textfile.Reader, error) {
	if _, err := m.file.Seek(0, io.SeekStart); err != nil {
		return nil, err
	}
	return textfile.NewReader(io.TeeReader(m.file, progress), m.Encoding)
}

// eachRow calls visit for each row that is not blank, with as many fields as the table is wide.
func (m *importer) eachRow(ctx context.Context, note func(string), visit func(line int, fields []string) error) error {
	text, err := m.open(m.Progress)
	above := m.firstLine - 1
	for i := 0; i < above && err == nil; i++ {
		_, err = text.Line()
	}
	if err != nil {
		return err
	}
	r := csv.NewReader(text)
	r.Comma, r.FieldsPerRecord, r.ReuseRecord = m.Delimiter, -1, true
	r.LazyQuotes, r.TrimLeadingSpace = m.LooseQuotes, m.padded && !unicode.IsSpace(m.Delimiter)
	for {
		fields, err := r.Read()
		var malformed *csv.ParseError
		switch {
		case ctx.Err() != nil:
			return sqlerr.Canceled(ctx)
		case err == io.EOF:
			return nil
		case errors.As(err, &malformed):
			return textfile.Errorf(above+malformed.StartLine, "%w; double the quotes inside a quoted field, or pass --loose-quotes", malformed.Err)
		case err != nil:
			return err
		}
		line, _ := r.FieldPos(0)
		line += above
		switch used := usedWidth(fields); {
		case used == 0, line == m.firstLine && m.header != nil, slices.Contains(m.SkipLines, line):
			continue
		case used > m.width:
			return textfile.Errorf(line, "the row has %d fields, and line %d has %d; quote a field that holds %q, or set --delimiter or --skip", used, m.firstLine, m.width, m.Delimiter)
		case len(fields) < m.width && !m.Fill:
			return textfile.Errorf(line, "the row has only %d of %d fields; --fill makes the rest NULL, and --skip-line %d passes over it", len(fields), m.width, line)
		case m.width > 1 && slices.EqualFunc(fields[:used], m.header, func(field, name string) bool { return trim(field) == name }):
			note(fmt.Sprintf("line %d repeats the header, and is passed over", line))
			continue
		}
		for len(fields) < m.width {
			fields = append(fields, "")
		}
		if err := visit(line, fields); err != nil {
			return err
		}
	}
}
