// Package textfile reads text as people save it. It is the one place that decodes scripts and CSV files.
package textfile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/transform"
)

// headBytes is how much of a file's start tells its encoding.
const headBytes = 4 << 10

// Error is a fault at a line of a file.
type Error struct {
	Line int
	Err  error
}

func (e *Error) Error() string { return fmt.Sprintf("line %d: %v", e.Line, e.Err) }
func (e *Error) Unwrap() error { return e.Err }

// Errorf returns an Error with a message.
func Errorf(line int, format string, args ...any) error {
	return &Error{line, fmt.Errorf(format, args...)}
}

// Reader gives the lines of a file in UTF-8, each ending in a line feed.
//
// The first line end sets the convention. In a file of line feeds a carriage return is
// data, so a dump keeps those in its names and routines.
type Reader struct {
	in       *bufio.Reader
	encoding string // as the user or the file named it; empty for UTF-8
	crlf     bool
	plain    bool
	line     int
	unread   string // of the current line, for Read
}

// NewReader decodes in. A byte-order mark overrides the named encoding; with neither, the text must be UTF-8.
func NewReader(in io.Reader, encodingName string) (*Reader, error) {
	return newReader(in, encodingName, func(head []byte) int { return bytes.IndexAny(head, "\r\n") })
}

// NewCSVReader is NewReader for a file in which a line end between double quotes sets no convention.
func NewCSVReader(in io.Reader, encodingName string) (*Reader, error) {
	return newReader(in, encodingName, func(head []byte) int {
		quoted := false
		for i, c := range head {
			if quoted = quoted != (c == '"'); !quoted && (c == '\r' || c == '\n') {
				return i
			}
		}
		if len(head) == headBytes {
			return -1
		}
		return bytes.IndexAny(head, "\r\n") // a quote is out of place
	})
}

func newReader(in io.Reader, encodingName string, firstLineEnd func(head []byte) int) (*Reader, error) {
	raw := bufio.NewReaderSize(in, 64<<10)
	head, err := peek(raw)
	if err != nil {
		return nil, err
	}
	encoding, name, err := chooseEncoding(head, encodingName)
	if err != nil {
		return nil, err
	}
	r := &Reader{in: raw, encoding: name, plain: encoding == nil && !bytes.HasPrefix(head, []byte("\ufeff"))}
	if encoding != nil {
		r.in = bufio.NewReaderSize(transform.NewReader(raw, encoding.NewDecoder()), 64<<10)
		if head, err = peek(r.in); err != nil {
			return nil, err
		}
	}
	switch i := firstLineEnd(head); {
	case i < 0 || head[i] == '\n' || i == len(head)-1:
	case head[i+1] == '\n' || bytes.HasPrefix(head[i:], []byte("\r\r\n")):
		r.crlf, r.plain = true, false
	case bytes.Count(head, []byte("\r")) > max(1, bytes.Count(head, []byte("\n"))):
		r.in, r.plain = bufio.NewReader(lineFeeds{r.in}), false
	}
	return r, nil
}

// IsPlain reports whether the file is UTF-8 with line feeds and no byte-order mark.
func (r *Reader) IsPlain() bool { return r.plain }

// lineFeeds reads a file whose lines end in a carriage return alone.
type lineFeeds struct{ in io.Reader }

func (l lineFeeds) Read(p []byte) (int, error) {
	n, err := l.in.Read(p)
	copy(p, bytes.ReplaceAll(p[:n], []byte("\r"), []byte("\n")))
	return n, err
}

// peek returns what one read gives, so that a program that feeds statements one by one is not kept waiting.
func peek(in *bufio.Reader) ([]byte, error) {
	if _, err := in.Peek(4); err != nil && err != io.EOF {
		return nil, err
	}
	return in.Peek(min(in.Buffered(), headBytes))
}

// Line returns the next line, or io.EOF.
func (r *Reader) Line() (string, error) {
	line, err := r.in.ReadString('\n')
	if errors.Is(err, io.EOF) {
		// DOS programs end a file with Ctrl-Z.
		if line = strings.TrimSuffix(line, "\x1a"); line == "" {
			return "", io.EOF
		}
		line += "\n"
	} else if err != nil {
		return "", err
	}
	if r.line++; r.line == 1 {
		line = strings.TrimLeft(line, "\ufeff")
	}
	if r.crlf && strings.HasSuffix(line, "\r\n") {
		line = strings.TrimRight(line, "\r\n") + "\n"
	}
	return line, r.check(line)
}

func (r *Reader) check(line string) error {
	switch {
	case r.encoding == "" && !utf8.ValidString(line):
		return Errorf(r.line, "the text is not UTF-8; name its encoding, such as --encoding windows-1252")
	case r.encoding != "" && !strings.HasPrefix(r.encoding, "utf") && strings.ContainsRune(line, utf8.RuneError):
		return Errorf(r.line, "the text is not valid in %s; name the right encoding with --encoding", r.encoding)
	}
	return nil
}

// Read gives the lines as a stream.
func (r *Reader) Read(p []byte) (n int, err error) {
	if r.unread == "" {
		if r.unread, err = r.Line(); err != nil {
			r.unread = ""
			return 0, err
		}
	}
	n = copy(p, r.unread)
	r.unread = r.unread[n:]
	return n, nil
}

// Verify reads a whole file to find any fault in its encoding, and goes back to its start.
func Verify(file io.ReadSeeker, encodingName string) error {
	r, err := NewReader(file, encodingName)
	for err == nil {
		_, err = r.Line()
	}
	if err == io.EOF {
		_, err = file.Seek(0, io.SeekStart)
	}
	return err
}
