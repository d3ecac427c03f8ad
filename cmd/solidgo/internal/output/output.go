// Package output prints results as an aligned table, CSV or JSON.
package output

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/solidgo/solidgo/internal/query/plan"
	"github.com/solidgo/solidgo/internal/value"
)

// Format is a way to print rows. It is the value of a flag.
type Format string

// The formats.
const (
	Table Format = "table"
	CSV   Format = "csv"
	JSON  Format = "json"
)

func (f *Format) String() string { return string(*f) }

// Type describes the flag's value in the help.
func (*Format) Type() string { return "table|csv|json" }

// Set takes the name of a format.
func (f *Format) Set(name string) error {
	switch chosen := Format(strings.ToLower(name)); chosen {
	case Table, CSV, JSON:
		*f = chosen
		return nil
	}
	return errors.New("the format is table, csv or json")
}

// Options say how results look.
type Options struct {
	Format    Format
	NoHeader  bool
	Raw       bool // CSV shields no formulas
	Expansion Expansion
	Null      *string // nil for what NullText chooses
	Columns   int     // the width that makes a table wide, or 0 for the terminal's
}

// Printer prints one result after another.
type Printer struct {
	Options
	target   io.Writer
	out      *bufio.Writer // keeps its first error, which Print returns
	messages io.Writer
}

// NewPrinter returns a printer that writes results to out and remarks on them to messages.
func NewPrinter(out, messages io.Writer, options Options) *Printer {
	p := &Printer{Options: options, messages: messages}
	p.Redirect(out)
	return p
}

// Result is rows with what it takes to spell them.
type Result struct {
	Columns []plan.Column
	Zone    *time.Location
	// Each calls visit for every row, until it fails.
	Each func(visit func([]value.Value) error) error
}

// Texts makes a result of strings.
func Texts(header []string, rows [][]string) Result {
	columns := make([]plan.Column, len(header))
	for i, name := range header {
		columns[i] = plan.Column{Name: name, Type: value.TypeOf(value.Text)}
	}
	return Result{Columns: columns, Each: func(visit func([]value.Value) error) error {
		values := make([]value.Value, len(header))
		for _, row := range rows {
			for i, text := range row {
				values[i] = value.NewText(text)
			}
			if err := visit(values); err != nil {
				return err
			}
		}
		return nil
	}}
}

// Print prints a result, and counts its rows.
func (p *Printer) Print(result Result) (rows int64, err error) {
	each := result.Each
	result.Each = func(visit func([]value.Value) error) error {
		return each(func(row []value.Value) error {
			rows++
			return visit(row)
		})
	}
	switch p.Format {
	case CSV:
		err = p.printCSV(result)
	case JSON:
		err = p.printJSON(result)
	default:
		err = p.printTable(result)
	}
	if flushErr := p.out.Flush(); err == nil {
		err = flushErr
	}
	return rows, err
}

// Escape spells out the characters that would move a terminal's cursor or reorder its text.
func Escape(text string) string {
	if !strings.ContainsFunc(text, isControl) {
		return text
	}
	var b strings.Builder
	for _, r := range text {
		if isControl(r) {
			b.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}

func isControl(r rune) bool {
	return unicode.IsControl(r) || r > unicode.MaxLatin1 && unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
}

// Count spells a number of things: "1 row", "2 rows".
func Count(n int64, thing string) string {
	if n == 1 {
		return "1 " + thing
	}
	return fmt.Sprintf("%d %ss", n, thing)
}
