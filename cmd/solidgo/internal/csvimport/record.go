package csvimport

import (
	"io"
	"strings"

	"github.com/solidgo/solidgo/cmd/solidgo/internal/textfile"
)

// field is one value of a record, without its quotes.
type field struct {
	text   string
	quoted bool
	spaced bool // a blank stands between it and a delimiter
}

// record is a row of the file, which takes more than one line if a quoted field does.
type record struct {
	line, lastLine int
	fields         []field
}

// recordReader cuts lines into records. Unlike encoding/csv, it tells "" from an
// empty field, keeps the line ends inside quotes as they are, and reports blank lines.
type recordReader struct {
	nextLine  func() (string, error) // gives each line with its line feed, and then io.EOF
	line      int                    // the number of the last line read
	delimiter string
	loose     bool // a quote that is out of place is part of its field
	padded    bool // blanks may stand outside the quotes of a field
	fields    []field
}

const quoteAdvice = "; double the quotes inside a quoted field, or pass --loose-quotes"

// read returns the next record, which is valid until the next call, or io.EOF.
// With an error in the quoting come the fields that were read before it.
func (r *recordReader) read() (record, error) {
	rest, err := r.nextLine()
	if err != nil {
		return record{}, err
	}
	r.line++
	start := r.line
	r.fields = r.fields[:0]
	for more := true; more && err == nil; {
		var f field
		if inside, quoted := strings.CutPrefix(r.skipPadding(rest), `"`); quoted {
			spaced := len(rest) > len(inside)+len(`"`)
			f, rest, err = r.readQuoted(inside, start)
			f.spaced = f.spaced || spaced
		} else if f, rest = r.readBare(rest); !r.loose && strings.Contains(f.text, `"`) {
			err = textfile.Errorf(start, `bare " in a field that is not quoted`+quoteAdvice)
		}
		r.fields = append(r.fields, f)
		rest, more = strings.CutPrefix(rest, r.delimiter)
	}
	return record{start, r.line, r.fields}, err
}

func (r *recordReader) skipPadding(s string) string {
	for r.padded && s != "" && (s[0] == ' ' || s[0] == '\t') && s[:1] != r.delimiter {
		s = s[1:]
	}
	return s
}

// readBare reads up to the delimiter or the end of the line.
func (r *recordReader) readBare(s string) (f field, rest string) {
	if end := strings.Index(s, r.delimiter); end >= 0 {
		f.text, rest = s[:end], s[end:]
	} else {
		f.text = strings.TrimRight(s, "\r\n")
	}
	f.spaced = strings.HasPrefix(f.text, " ") || strings.HasSuffix(f.text, " ")
	return f, rest
}

// readQuoted reads from after the opening quote of a field in the record that starts at a line.
func (r *recordReader) readQuoted(s string, start int) (f field, rest string, err error) {
	var text strings.Builder
	for {
		before, after, found := strings.Cut(s, `"`)
		text.WriteString(before)
		switch rest = r.skipPadding(after); {
		case !found:
			if s, err = r.nextLine(); err == io.EOF {
				err = textfile.Errorf(start, "a quoted field is never closed; double the quotes inside a quoted field")
			}
			if r.line++; err != nil {
				return field{text: text.String(), quoted: true}, "", err
			}
		case strings.HasPrefix(after, `"`):
			text.WriteByte('"')
			s = after[1:]
		case strings.HasPrefix(rest, r.delimiter) || strings.TrimLeft(rest, "\r\n") == "":
			return field{text.String(), true, len(rest) < len(after)}, rest, nil
		case r.loose:
			text.WriteByte('"')
			s = after
		default:
			return f, "", textfile.Errorf(start, `stray " in a quoted field`+quoteAdvice)
		}
	}
}
