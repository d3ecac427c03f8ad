package output

import (
	"bufio"
	"io"
	"os"

	"golang.org/x/term"
)

// Redirect sends the results that follow to out, and returns where they went before.
func (p *Printer) Redirect(out io.Writer) (previous io.Writer) {
	previous, p.target, p.out = p.target, out, bufio.NewWriterSize(out, 64<<10)
	return previous
}

// Target is where results go. Nothing is left buffered between them.
func (p *Printer) Target() io.Writer { return p.target }

// terminalWidth is 0 unless results go to a terminal.
func (p *Printer) terminalWidth() int {
	if file, ok := p.target.(*os.File); ok {
		if width, _, err := term.GetSize(int(file.Fd())); err == nil {
			return width
		}
	}
	return 0
}

// width is how many characters a line should have at most, or 0 for any number.
func (p *Printer) width() int {
	if p.Columns > 0 {
		return p.Columns
	}
	return p.terminalWidth()
}

// NullText is what stands for NULL in a table or in CSV. A program that reads a table finds NULL, and a
// person at a terminal something that does not pass for the text 'NULL'.
func (p *Printer) NullText() string {
	switch {
	case p.Null != nil:
		return *p.Null
	case p.Format == CSV:
		return ""
	case p.terminalWidth() > 0:
		return "(null)"
	}
	return "NULL"
}
