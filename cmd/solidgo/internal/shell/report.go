package shell

import (
	"context"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"github.com/jedib0t/go-pretty/v6/text"

	"github.com/solidgo/solidgo/cmd/solidgo/internal/output"
	"github.com/solidgo/solidgo/cmd/solidgo/internal/script"
	"github.com/solidgo/solidgo/cmd/solidgo/internal/textfile"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// Report describes an error that belongs to the named file, or to none.
func Report(w io.Writer, name string, err error) { describeError(w, name, script.Item{}, err) }

func describeError(w io.Writer, name string, item script.Item, err error) {
	line, column := item.Line, 0
	var inFile *textfile.Error
	if errors.As(err, &inFile) {
		line, err = inFile.Line, inFile.Err
	}
	message, excerpt := err.Error(), ""
	var details [][2]string
	var e *sqlerr.Error
	if errors.As(err, &e) {
		message = strings.TrimSuffix(e.Message, ": "+context.Canceled.Error()) + " (SQLSTATE " + e.Code + ")"
		details = [][2]string{{"detail", e.Detail}, {"where", e.Where}, {"hint", e.Hint}}
		if meant := equivalent(item.Text); meant != "" && sqlerr.IsOfClass(e, sqlerr.SyntaxError) {
			details[2][1] = "use " + meant
		}
		if e.Line > 0 && item.Text != "" && !item.IsCommand() {
			if line, column = item.Line+e.Line-1, e.Column; e.Line == 1 {
				column += item.Column - 1
			}
			excerpt = pointAt(item.Text, e.Line, e.Column)
		}
	}
	// What a script prints is often logged, and what a variable holds was not typed with the statement.
	if mayHoldPassword(item.Text) {
		excerpt = ""
	}
	fmt.Fprintf(w, "%s\n%s", output.Escape(hidePasswords(placeOf(name, line, column)+"error: "+message)), excerpt)
	printDetails(w, details)
}

// placeOf spells as much of a place in a file as is known, to go before a message.
func placeOf(name string, line, column int) string {
	switch {
	case name == "":
		return ""
	case column > 0:
		return fmt.Sprintf("%s:%d:%d: ", name, line, column)
	case line > 0:
		return fmt.Sprintf("%s:%d: ", name, line)
	}
	return name + ": "
}

// printDetails prints each label that has a text.
func printDetails(w io.Writer, details [][2]string) {
	for _, detail := range details {
		if detail[1] != "" {
			fmt.Fprintf(w, "%s: %s\n", detail[0], output.Escape(hidePasswords(detail[1])))
		}
	}
}

// excerptRunes is how much of a long line is shown on each side of the caret.
const excerptRunes = 36

// pointAt returns a line of a statement, and a caret under one of its characters.
func pointAt(statement string, line, column int) string {
	lines := strings.Split(statement, "\n")
	if line > len(lines) {
		return ""
	}
	runes := []rune(strings.ReplaceAll(strings.TrimSuffix(lines[line-1], "\r"), "\t", " "))
	at := min(column-1, len(runes))
	before, after := string(runes[:at]), string(runes[at:])
	if len(runes) > 2*excerptRunes {
		if at > excerptRunes {
			before = "..." + string(runes[at-excerptRunes:at])
		}
		if len(runes) > at+excerptRunes {
			after = string(runes[at:at+excerptRunes]) + "..."
		}
	}
	before = output.Escape(before)
	return "  " + before + output.Escape(after) + "\n  " + strings.Repeat(" ", text.StringWidthWithoutEscSequences(before)) + "^\n"
}

// secrets matches input that may hold a password. It goes by words and not by the grammar,
// as a mistyped statement holds the password just the same.
var secrets = regexp.MustCompile(`(?i)pass?w(or)?d|\bidentified\b|\b(create|alter)\s+(user|role)\b|://[^/]*:.*@`)

func mayHoldPassword(statement string) bool { return secrets.MatchString(statement) }

var passwordInURL = regexp.MustCompile(`(?i)(postgres(?:ql)?:/+[^:/@]*:).*(@)|([?&](?:ssl)?password=)[^&"]+`)

// hidePasswords takes those of URLs out of a message, which may quote an argument that was out of place.
func hidePasswords(message string) string {
	return passwordInURL.ReplaceAllString(message, "${1}${3}***${2}")
}
