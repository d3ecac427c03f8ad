package bulk

import (
	"bufio"
	"bytes"
	"io"

	"github.com/solidgo/solidgo/internal/sqlerr"
)

// EndMarker is the line that ends the rows in a script.
const EndMarker = `\.`

const inputBufferBytes = 32 << 10

func errFormat(format string, args ...any) *sqlerr.Error {
	return sqlerr.New(sqlerr.BadCopyFormat, format, args...)
}

func errTooLong(maxBytes int) error {
	return sqlerr.New(sqlerr.ProgramLimitExceeded, "a row of COPY is longer than the limit of %d bytes", maxBytes)
}

// lineReader cuts text or CSV into lines, each of which is a row. It reads no further than it must to find the end of one.
type lineReader struct {
	*syntax
	input    *bufio.Reader
	maxBytes int

	number  int64  // of the last line, counting the breaks inside its quotes
	line    []byte // valid until the next
	ending  string // of the first line, which all must have
	ended   bool
	special [256]bool // the bytes that take more than copying
}

func newLineReader(input io.Reader, s *syntax, maxBytes int) *lineReader {
	r := &lineReader{syntax: s, input: bufio.NewReaderSize(input, inputBufferBytes), maxBytes: maxBytes}
	r.special['\r'], r.special['\n'] = true, true
	if s.csv {
		r.special[s.quote], r.special[s.escape] = true, true
	} else {
		r.special['\\'] = true
	}
	return r
}

// next reads a line, or gives io.EOF.
func (r *lineReader) next() error {
	if r.ended {
		return io.EOF
	}
	r.line = r.line[:0]
	r.number++
	switch err := r.scan(); {
	case err == io.EOF:
		r.ended = true
	case err != nil:
		return err
	}
	if r.csv && string(r.line) == EndMarker {
		r.line, r.ended = r.line[:0], true
	}
	if r.ended && len(r.line) == 0 {
		return io.EOF
	}
	return nil
}

func (r *lineReader) scan() error {
	for quoted := false; ; {
		c, err := r.nextSpecial()
		switch {
		case err != nil:
			return err
		case !quoted && (c == '\n' || c == '\r'):
			return r.endLine(c)
		case !r.csv:
			err = r.afterBackslash()
		case quoted && c == r.escape && c != r.quote:
			r.line = append(r.line, c)
			if c, err = r.input.ReadByte(); err == nil && (c == r.escape || c == r.quote) {
				r.line = append(r.line, c)
			} else if err == nil {
				err = r.input.UnreadByte()
			}
		default:
			if r.line, quoted = append(r.line, c), quoted != (c == r.quote); c == '\n' {
				r.number++
			}
		}
		if err != nil {
			return err
		}
	}
}

// nextSpecial adds ordinary bytes to the line, and takes the one after them.
func (r *lineReader) nextSpecial() (byte, error) {
	for {
		if _, err := r.input.Peek(1); err != nil {
			return 0, err
		}
		buffered, _ := r.input.Peek(r.input.Buffered()) // this and Discard cannot fail on what is buffered
		n := 0
		for n < len(buffered) && !r.special[buffered[n]] {
			n++
		}
		if n > r.maxBytes-len(r.line) {
			return 0, errTooLong(r.maxBytes)
		}
		r.line = append(r.line, buffered[:n]...)
		if _, _ = r.input.Discard(n); n < len(buffered) {
			return r.input.ReadByte()
		}
	}
}

// afterBackslash takes the byte that a backslash of the text format escapes. The end marker gives io.EOF.
func (r *lineReader) afterBackslash() error {
	c, err := r.input.ReadByte()
	if err != nil {
		r.line = append(r.line, '\\')
		return err
	}
	if c != '.' {
		r.line = append(r.line, '\\', c)
		return nil
	}
	if c, err = r.input.ReadByte(); err == nil && c != '\n' && c != '\r' {
		return errFormat("end-of-copy marker corrupt")
	} else if err != nil {
		return err
	}
	return io.EOF
}

// endLine takes the rest of a line's ending.
func (r *lineReader) endLine(c byte) error {
	ending := "\n"
	if c == '\r' {
		ending = "\r"
	}
	if c == '\r' && r.ending != "\r" {
		next, err := r.input.Peek(1)
		if err != nil && err != io.EOF {
			return err
		}
		if bytes.HasPrefix(next, []byte("\n")) {
			ending = "\r\n"
			_, _ = r.input.Discard(1) // it is buffered
		}
	}
	if r.ending == "" || r.ending == ending || r.csv && string(r.line) == EndMarker {
		r.ending = ending
		return nil
	}
	what, escaped := "newline", `\n`
	if c == '\r' {
		what, escaped = "carriage return", `\r`
	}
	if r.csv {
		return sqlerr.Hinted(errFormat("unquoted %s found in data", what), "end all lines alike, and quote a field that holds a %s", what)
	}
	return sqlerr.Hinted(errFormat("literal %s found in data", what), "end all lines alike, and write %s for a %s in a field", escaped, what)
}
