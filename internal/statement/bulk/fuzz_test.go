package bulk

import (
	"bytes"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf8"

	"github.com/solidgo/solidgo/internal/query/function"
	"github.com/solidgo/solidgo/internal/session"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

var syntaxes = []syntax{
	{delimiter: '\t', null: `\N`},
	{delimiter: '|', null: `\N`},
	{csv: true, delimiter: ',', quote: '"', escape: '"'},
	{csv: true, delimiter: ';', quote: '\'', escape: '\\', null: "NULL"},
}

func readAll(s *syntax, input io.Reader) (rows [][]field, err error) {
	for lines := newLineReader(input, s, 1<<20); ; {
		if err := lines.next(); err == io.EOF {
			return rows, nil
		} else if err != nil {
			return nil, err
		}
		fields, err := s.split(nil, string(lines.line), len(lines.line)+1)
		if err != nil {
			return nil, err
		}
		rows = append(rows, fields)
	}
}

// FuzzLines holds that the rows do not depend on how the input is cut up, and that writing them gives the same rows again.
func FuzzLines(f *testing.F) {
	for i := range syntaxes {
		for _, seed := range []string{"1\ta\\tb\\101\\x4\n\\N\t\\\n\n\\.\n", "a,\"b\"\"\r\n\",\r\n\"\\.\"\r\n", "'a\\'';NULL;'NULL'\r|\\|\r", "\"", "\\"} {
			f.Add(uint8(i), seed)
		}
	}
	f.Fuzz(func(t *testing.T, which uint8, data string) {
		s, same := &syntaxes[int(which)%len(syntaxes)], slices.Equal[[]field]
		rows, err := readAll(s, strings.NewReader(data))
		piecemeal, otherErr := readAll(s, iotest.OneByteReader(strings.NewReader(data)))
		if !slices.EqualFunc(rows, piecemeal, same) || (err == nil) != (otherErr == nil) {
			t.Fatalf("whole it gave %v, %v; byte by byte %v, %v", rows, err, piecemeal, otherErr)
		}
		if !utf8.ValidString(data) {
			return
		}
		var written []byte
		for _, row := range rows {
			for _, f := range row {
				if f.null {
					written = append(written, s.null...)
				} else {
					written = s.appendField(written, []byte(f.text), false, len(row) == 1)
				}
				written = append(written, s.delimiter)
			}
			written[len(written)-1] = '\n'
		}
		if again, err := readAll(s, bytes.NewReader(written)); err != nil || !slices.EqualFunc(rows, again, same) {
			t.Fatalf("%v was written as %q, and read as %v, %v", rows, written, again, err)
		}
	})
}

// FuzzBinary holds that any input ends in rows, or in an error about the data or its size.
func FuzzBinary(f *testing.F) {
	f.Add([]byte("\x00\x02\x00\x00\x00\x04\x00\x00\x00\x07\xff\xff\xff\xff" + binaryTrailer))
	f.Add([]byte("\x00\x02\x7f\xff\xff\xff"))
	f.Fuzz(func(t *testing.T, data []byte) {
		rows := newBinaryRows(&loader{
			session: new(session.State), input: strings.NewReader(binaryHeader + string(data)),
			columns: []function.Column{{Type: value.TypeOf(value.Int)}, {Type: value.TypeOf(value.Text)}},
		}, 1<<20)
		var err error
		for row := make([]value.Value, 2); err == nil; {
			err = rows.read(row)
		}
		if err != io.EOF && !sqlerr.IsOfClass(err, sqlerr.DataException) && !sqlerr.Is(err, sqlerr.ProgramLimitExceeded) && !sqlerr.Is(err, sqlerr.ProtocolViolation) {
			t.Fatal(err)
		}
	})
}
