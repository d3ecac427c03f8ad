package bulk

import (
	"bytes"
	"io"
	"strings"

	"github.com/solidgo/solidgo/internal/session/notice"
	"github.com/solidgo/solidgo/internal/sql/dialect"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
	"github.com/solidgo/solidgo/internal/value/codec"
)

const byteOrderMark = "\ufeff"

// textRows reads the text format or CSV.
type textRows struct {
	*loader
	lines   *lineReader
	decoded []byte
	line    string // empty unless it has been read whole
	fields  []field
	skipped int64 // under ON_ERROR ignore
}

func (t *textRows) place(column int) (int64, string) {
	if column >= 0 {
		return t.lines.number, t.fields[column].text
	}
	return t.lines.number, t.line
}

func (t *textRows) read(row []value.Value) error {
	if t.header && t.lines.number == 0 {
		if err := t.readHeader(); err != nil {
			return err
		}
	}
	for {
		err := t.readLine()
		if err == io.EOF && t.skipped > 0 && t.verbosity != "silent" {
			t.session.Control.Notices.Raise(notice.Ordinary, sqlerr.Success, "rows skipped due to data type incompatibility: %d", t.skipped)
		}
		if err == nil {
			err = t.convert(row)
		}
		if t.failed == 0 || !t.ignoreErrors {
			return t.hint(err)
		}
		if t.skipped++; t.rejectLimit > 0 && t.skipped > t.rejectLimit {
			return sqlerr.New(sqlerr.InvalidText, "skipped more than REJECT_LIMIT (%d) rows due to data type incompatibility", t.rejectLimit)
		}
		if t.verbosity == "verbose" {
			t.session.Control.Notices.Raise(notice.Ordinary, sqlerr.Success, "skipping row due to data type incompatibility at line %d for column %q: %.100q",
				t.lines.number, t.columns[t.failed-1].Name, t.fields[t.failed-1].text)
		}
		t.failed = 0
	}
}

// hint names the byte-order mark that may be the unseen cause of an error.
func (t *textRows) hint(err error) error {
	if err == nil || err == io.EOF || !strings.HasPrefix(t.line, byteOrderMark) {
		return err
	}
	hinted := *sqlerr.From(err)
	return sqlerr.Hinted(&hinted, "the line begins with a byte-order mark; save the data without one")
}

func (t *textRows) readLine() (err error) {
	t.line = ""
	first := t.lines.number == 0
	if err := t.lines.next(); err != nil {
		return err
	}
	raw := t.lines.line
	if t.charset != nil {
		if t.decoded, err = t.charset.decode(t.decoded[:0], raw); err != nil {
			return err
		}
		raw = t.decoded
	}
	if first && t.csv && !t.session.Dialect.Has(dialect.WireValues) {
		raw = bytes.TrimPrefix(raw, []byte(byteOrderMark))
	}
	line := string(raw)
	if err := value.CheckText(line); err != nil {
		return sqlerr.Hinted(sqlerr.From(err), "save the data as UTF-8, or name its encoding with the option ENCODING")
	}
	if strings.IndexByte(line, 0) >= 0 {
		return sqlerr.Hinted(errNul(), "if the data is UTF-16, save it as UTF-8")
	}
	t.line = line
	return nil
}

func errNul() *sqlerr.Error {
	return sqlerr.New(sqlerr.InvalidEncoding, `invalid byte sequence for encoding "UTF8": 0x00`)
}

func (t *textRows) splitLine() (err error) {
	if t.fields = t.fields[:0]; len(t.columns) > 0 || t.line != "" {
		t.fields, err = t.split(t.fields, t.line, len(t.columns))
	}
	return err
}

func (t *textRows) readHeader() error {
	err := t.readLine()
	if !t.matchHeader || err != nil && err != io.EOF {
		return err
	}
	if err := t.splitLine(); err != nil {
		return err
	}
	if len(t.fields) != len(t.columns) {
		return errFormat("wrong number of fields in header line: expected %d", len(t.columns))
	}
	for i, f := range t.fields {
		if name := t.columns[i].Name; f.null || f.text != name {
			return t.hint(errFormat("column name mismatch in header line field %d: got %.100q, expected %q", i+1, f.text, name))
		}
	}
	return nil
}

func (t *textRows) convert(row []value.Value) (err error) {
	if err := t.splitLine(); err != nil {
		return err
	}
	if len(t.fields) > len(t.columns) {
		return errFormat("extra data after last expected column")
	}
	for i := range t.columns {
		if i == len(t.fields) {
			return errFormat("missing data for column %q", t.columns[i].Name)
		}
		f := &t.fields[i]
		if t.defaultMark != nil {
			row[len(t.columns)+i] = value.NewBool(f.isDefault)
		}
		if f.isDefault || f.null && !t.forceNotNull[i] || !f.null && t.forceNull[i] && f.text == t.null {
			row[i] = value.Value{}
		} else if row[i], err = t.parse(f.text, &t.columns[i].Type); err != nil {
			t.failed = i + 1
			return err
		}
	}
	return nil
}

func (t *textRows) parse(text string, as *value.Type) (value.Value, error) {
	zone := t.session.Settings.Zone
	if strings.IndexByte(text, 0) >= 0 && t.session.Dialect.Has(dialect.NoNulInText) {
		return value.Value{}, errNul()
	}
	// BINARY and VARBINARY are bare hex digits in a dump, and like BYTEA to a client.
	if (as.Kind == value.Bytes || as.Elem == value.Bytes) && strings.Contains(text, `\x`) {
		return codec.Text.Parse([]byte(text), as, zone)
	}
	return value.Parse(text, *as, zone)
}
