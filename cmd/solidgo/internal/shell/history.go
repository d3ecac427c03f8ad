package shell

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/solidgo/solidgo/internal/sql/parser"
)

const historyEntries = 1000

// history is a file with a line for each input. Shells that run side by side append to it.
type history struct{ path string }

// load returns the latest entries, and drops the older from the file once they are as many.
func (h history) load() ([]string, error) {
	if h.path == "" {
		return nil, nil
	}
	data, err := os.ReadFile(h.path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, os.MkdirAll(filepath.Dir(h.path), 0o700)
	}
	entries := slices.Collect(strings.Lines(string(data)))
	latest := entries[max(0, len(entries)-historyEntries):]
	if len(entries) > 2*historyEntries {
		err = os.WriteFile(h.path, []byte(strings.Join(latest, "")), 0o600)
	}
	for i := range latest {
		latest[i] = strings.TrimSuffix(latest[i], "\n")
	}
	return latest, err
}

func (h history) add(entry string) error {
	if h.path == "" || mayHoldPassword(entry) {
		return nil
	}
	file, err := os.OpenFile(h.path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
	if err != nil {
		return err
	}
	_, err = file.WriteString(entry + "\n")
	return cmp.Or(err, file.Close())
}

var stringEscapes = strings.NewReplacer(`\`, `\\`, "'", "''", "\n", `\n`)

// oneLine puts input on one line without changing its meaning: comments at line ends go, and a string gets escapes.
func oneLine(input string) string {
	if input = strings.TrimSpace(input); !strings.Contains(input, "\n") {
		return input
	}
	var line strings.Builder
	scanner, end := parser.NewScanner(input), 0
	for token := scanner.Next(); token.Kind != parser.EOF; token = scanner.Next() {
		gap, text := input[end:token.Pos], input[token.Pos:token.End]
		if strings.Contains(gap, "\n") {
			gap = " "
		}
		if token.Kind == parser.String && strings.Contains(text, "\n") {
			text = "E'" + stringEscapes.Replace(token.Text) + "'"
		}
		line.WriteString(gap + strings.ReplaceAll(text, "\n", " "))
		end = token.End
	}
	return strings.TrimSpace(line.String())
}
