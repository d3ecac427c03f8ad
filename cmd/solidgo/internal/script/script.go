// Package script cuts lines of input into statements, backslash commands and the rows of COPY.
package script

import (
	"io"
	"strings"
	"unicode/utf8"

	"github.com/solidgo/solidgo/internal/sql/parser"
)

// Item is a statement without its semicolon, or a backslash command.
type Item struct {
	Text         string
	Line, Column int // where it starts, from 1
}

// IsCommand reports whether the item is for the shell, not the engine.
func (i Item) IsCommand() bool { return isCommand(i.Text) }

// isCommand also takes SQLite's dot commands, which start no statement, so that they are refused without a semicolon.
func isCommand(text string) bool { return strings.HasPrefix(text, `\`) || strings.HasPrefix(text, ".") }

// Need says what the next line is wanted for.
type Need uint8

// The needs.
const (
	Start Need = iota
	Continuation
	Row
)

// Reader reads no more than the next item takes, so a script may be of any size.
type Reader struct {
	// NextLine returns a line with its line feed, or io.EOF.
	NextLine func(Need) (string, error)
	Grammar  parser.Grammar
	// Typed input is never read ahead.
	Typed bool

	pending       string
	lines, column int // passed before pending
	ended         bool
	unfinished    int // the bytes of pending that came before the latest command
}

// longStatementBytes is the size past which a statement is no longer scanned again for each line.
const longStatementBytes = 16 << 10

// Next returns the next item, or io.EOF.
func (r *Reader) Next() (Item, error) {
	for {
		r.advance(len(r.pending) - len(strings.TrimLeft(r.pending, " \t\r\n;\ufeff")))
		scanner := parser.NewScanner(r.pending)
		first := scanner.Next()
		need := Continuation
		switch {
		case first.Kind == parser.EOF:
			if r.advance(len(r.pending)); r.ended {
				return Item{}, io.EOF
			}
			need = Start
		case first.Pos > 0:
			r.advance(first.Pos)
			continue
		case isCommand(r.pending):
			line, _, _ := strings.Cut(r.pending, "\n")
			return r.take(strings.TrimSpace(line), len(line)), nil
		default:
			statement, end, complete := r.Grammar.Cut(r.pending)
			if at := findCommand(r.Grammar, r.pending[:end]); at >= 0 {
				return r.takeCommand(at), nil
			}
			if r.ended || complete && !r.mayHaveElse(first, r.pending[end:]) {
				return r.take(statement.Text, end), nil
			}
		}
		if err := r.readMore(need); err != nil {
			r.advance(len(r.pending))
			return Item{}, err
		}
	}
}

func (r *Reader) mayHaveElse(first parser.Token, rest string) bool {
	if r.Typed || first.Kind != parser.Word || first.Text != "if" {
		return false
	}
	scanner := parser.NewScanner(rest)
	next := scanner.Next().Kind
	return next == parser.EOF || next == parser.Unterminated
}

// readMore adds a line. It doubles a long statement, to keep the time for cutting it linear.
func (r *Reader) readMore(need Need) error {
	var text strings.Builder
	text.WriteString(r.pending)
	for {
		line, err := r.NextLine(need)
		if r.ended = err == io.EOF; err != nil && !r.ended {
			return err
		}
		text.WriteString(line)
		if r.ended || r.Typed || len(r.pending) < longStatementBytes || text.Len() >= 2*len(r.pending) {
			r.pending = text.String()
			return nil
		}
	}
}

func (r *Reader) take(text string, end int) Item {
	item := Item{text, r.lines + 1, r.column + 1}
	r.advance(end)
	return item
}

func (r *Reader) advance(n int) {
	passed := r.pending[:n]
	if i := strings.LastIndexByte(passed, '\n'); i >= 0 {
		r.lines, r.column, passed = r.lines+strings.Count(passed, "\n"), 0, passed[i+1:]
	}
	r.pending, r.column, r.unfinished = r.pending[n:], r.column+utf8.RuneCountInString(passed), 0
}

// Discard drops what is left of the lines read so far.
func (r *Reader) Discard() { r.advance(len(r.pending)) }

// Row returns the next whole line without its end, and its number. It passes over the rest of the line of COPY itself.
func (r *Reader) Row() (text string, line int, err error) {
	if r.column > 0 {
		r.advance(strings.IndexByte(r.pending, '\n') + 1)
	}
	if r.pending == "" {
		if r.ended {
			return "", r.lines, io.EOF
		}
		if r.pending, err = r.NextLine(Row); err != nil {
			r.pending = ""
			return "", r.lines, err
		}
	}
	text, r.pending, _ = strings.Cut(r.pending, "\n")
	r.lines++
	return strings.TrimSuffix(text, "\r"), r.lines, nil
}
